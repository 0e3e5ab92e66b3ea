// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/irs/api.h>
#include <gnuradio/irs/calibration.h>

#include <optional>

namespace gr::irs {

struct CalibratorSettings {
    int elements = 0;
    int levels = 2;
    double rate_hz = 0.0;
    std::optional<double> tone_hz = {}; //!< measure only the tone at this offset
    int switches = 40;                  //!< between the two configurations
    double hold_s = 0.06;          //!< between switches: over twice the longest delay
    double tone_search_hz = 100e3; //!< as in BeamformerSettings
};

struct CalibratorStatus {
    int measured = 0; //!< configurations and switches
    int total = 0;
    bool done = false;
    std::string error = {}; //!< why it cannot go on; empty if it can
    //! Once done, unless no step in power could be seen.
    std::optional<Calibration> calibration = {};
};

/*!
 * \brief Measures a bench's delay and settling, as `gr_irs calibrate` does.
 *
 * Connect it as a beamformer: the received samples, `probe` and `applied`. It finds a
 * strong and a weak configuration among 24 random ones, switches between the two, logs
 * what it found and ends the flowgraph.
 */
class IRS_API calibrator : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<calibrator>;

    static sptr make(const CalibratorSettings& settings);

    virtual CalibratorStatus status() const = 0;
};

} // namespace gr::irs
