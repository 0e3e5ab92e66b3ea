// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_description.h>

namespace gr::irs {

/*!
 * \brief Chooses what `settings` leave open, as `gr_irs run` does.
 *
 * An empty `method` becomes adaptive, or fit with a codebook. `probes` of 0 becomes the
 * codebook's rows, or else 5 per element for adaptive and 10 for the others, and at least
 * 200. With no codebook and no `target_loss_db` either, fit and adaptive then stop as
 * soon as about 0.5 dB is left to gain.
 */
IRS_API SearchSettings with_defaults(SearchSettings settings);

//! The same, with the size, grid and states of `surface`.
IRS_API SearchSettings with_defaults(SearchSettings settings,
                                     const SurfaceDescription& surface);

//! Timing's `settle_s`: that of the surface and of the receiver's filters.
IRS_API double default_settle_s(const SurfaceDescription& surface, double rate_hz);

//! Timing's `warmup_s` for a radio that has just been started: 0.25 to 1 s.
IRS_API double default_warmup_s(double rate_hz);

//! BeamformerSettings' `tone_search_hz`: what two cheap crystals can differ by at that
//! frequency, which is 100 ppm, and at least 100 kHz.
IRS_API double default_tone_search_hz(double frequency_hz);

} // namespace gr::irs
