// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/irs/api.h>
#include <gnuradio/irs/calibration.h>

namespace gr::irs {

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
