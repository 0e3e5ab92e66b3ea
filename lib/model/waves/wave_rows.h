// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/observation.h"
#include "model/waves/scan.h"

namespace gr::irs::model {

//! The first observations of a log, as the search for one wave takes them: scaled, and
//! without missing powers or probes that nearly repeat an earlier one.
class WaveRows
{
public:
    //! Fewer cannot test a wave's eight parameters.
    static constexpr std::size_t least = 12;
    static constexpr std::size_t most = 256;

    //! The log's first `least` powers set the scale.
    explicit WaveRows(const LogView& log);

    //! Looks at the next observation, if there is one and full() is false.
    bool advance(const LogView& log);
    bool full() const;

    const std::vector<WaveScan::Row>& rows() const { return d_rows; }
    //! False if the rows are too few or their powers all the same.
    bool informative() const;
    bool two_states() const { return d_responses.size() == 2; }
    std::size_t seen() const { return d_seen; }

    double power_unit() const { return d_power_unit; }
    //! A path of amplitude 1 to the rows has this amplitude in the log.
    double path_unit() const { return d_response_unit * std::sqrt(d_power_unit); }

private:
    std::size_t d_seen = 0;
    double d_power_unit;
    double d_response_unit;
    std::vector<Tilts::Value> d_responses; //!< of each state, less the mean of all
    std::vector<WaveScan::Row> d_rows;
};

} // namespace gr::irs::model
