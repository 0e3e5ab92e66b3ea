// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>

#include <complex>
#include <string>
#include <vector>

namespace gr::irs {

/*!
 * \brief Channels from a ray tracer or a measurement, to take a scene's place.
 *
 * A receiver gets direct + Σ paths[n]·states[s_n], plus noise. A sweep plays one trial
 * after the other; simulate() and channel_sim play the first.
 */
struct ChannelArray {
    //! Trials, receivers, bands, and 1 + elements: the direct path comes first. Any of
    //! the first three that is 1 may be left out.
    std::vector<std::size_t> shape = {};
    std::vector<std::complex<double>> values = {}; //!< the last axis runs fastest
    //! In the unit of |values|²: for path gains, the noise power over the transmit power.
    //! It must be given.
    double noise_power = 0.0;
};

//! The one array of a .npy, .npz or .mat file, or the one that "FILE:VARIABLE" names. It
//! leaves `noise_power` for you to give.
IRS_API ChannelArray read_channel(const std::string& path);

//! Writes a .npy file, which does not hold `noise_power`. A file that exists is refused
//! unless `overwrite` is set.
IRS_API void save_channel(const std::string& path,
                          const ChannelArray& channel,
                          bool overwrite = false);

} // namespace gr::irs
