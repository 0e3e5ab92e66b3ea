// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/recording.h"

#include <gnuradio/block.h>
#include <gnuradio/irs/beamformer.h>

namespace gr::irs {

//! Base of a block that can add what it is told to a recording.
class Recordable
{
public:
    //! Before the flowgraph starts.
    void record_to(std::shared_ptr<RecordingWriter> writer)
    {
        d_writer = std::move(writer);
    }

protected:
    bool recording() const { return d_writer != nullptr; }
    void record(const Recorded& recorded) const;
    //! Only the first run is recorded.
    void end_recording();

private:
    std::shared_ptr<RecordingWriter> d_writer;
};

//! Has `blocks`, each a Recordable, write to the `record_path` of `settings`, if it has
//! one.
void start_recording(const std::vector<block_sptr>& blocks,
                     RecordedSettings recorded,
                     const BeamformerSettings& settings);

} // namespace gr::irs
