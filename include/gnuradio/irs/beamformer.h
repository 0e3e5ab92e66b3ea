// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/irs/files.h>
#include <gnuradio/irs/packets.h>
#include <gnuradio/irs/status.h>
#include <gnuradio/irs/timing.h>

namespace gr::irs {

struct BeamformerSettings {
    std::optional<double> tone_hz = {}; //!< measure only the tone at this offset
    double full_scale = 0.0;            //!< report clipping at this level; 0: do not
    bool stop_when_done = true;      //!< end the flowgraph when the run is done or fails
    std::uint64_t interim_every = 0; //!< probes between interim results; 0: none
    //! Look for the tone up to this far from `tone_hz`, and follow it; 0: do not. Above
    //! 1 GHz, a cheap radio needs default_tone_search_hz().
    double tone_search_hz = 100e3;
    //! Save each run's result, as save_report() does. Later runs go to the next free
    //! name, such as beam-2.json.
    std::string save_path = {};
    bool overwrite = false; //!< else a `save_path` that exists is refused by make()
    Setup setup = {};       //!< to record in that file
    //! The sample rate of each receiver, if they differ from that of the Timing.
    std::vector<double> rates_hz = {};
    //! Record the first run in this file, for replay(). `overwrite` applies.
    std::string record_path = {};
    std::string radio = {};  //!< to note there, such as radio_source::granted()
    OwnPackets packets = {}; //!< measure only these, and not a neighbour's
};

/*!
 * \brief Aims a surface: power_meter, probe_sync, estimator and probe_sequencer in one.
 *
 * Give it the received samples, connect `probe` to a sink and the sink's `applied` back.
 * There is an input for each of the search's `receivers`, with a clock map of its own,
 * and each is split into the search's `bands`. The ports `start`, `finish`, `interim`,
 * `measurement`, `result` and `error` are optional, and are those of the blocks inside.
 */
class IRS_API beamformer : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<beamformer>;

    static sptr make(const SearchSettings& search,
                     const Timing& timing,
                     const BeamformerSettings& settings = {});

    //! Adds an earlier measurement to the first run, to resume it. Call it before the
    //! start.
    virtual void tell(const Configuration& configuration, double power) = 0;
    //! The same with the powers as Search::tell() takes them.
    virtual void tell_each(const Configuration& configuration,
                           const std::vector<double>& powers) = 0;

    //! What it searches for, with the `lookahead` that it uses.
    virtual const SearchSettings& settings() const = 0;

    virtual void restart() = 0; //!< as a message on `start`
    virtual void finish() = 0;  //!< as a message on `finish`
    virtual Status status() const = 0;
};

} // namespace gr::irs
