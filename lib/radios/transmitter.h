// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/radio_source.h>
#include <uhd/usrp/multi_usrp.hpp>

namespace gr::irs {

/*!
 * Sends a tone, or with bands their comb, from a USRP for as long as the flowgraph runs.
 * The same radio's received samples pass through it, and those that may have been
 * captured with no tone on the air become NaN. Of its `channels`, all but the first send
 * zeros.
 *
 * gr-uhd's sink cannot serve for this: it reports an underflow up to 100 ms late, when
 * the windows have been judged, and does not say when the tone came back.
 */
block_sptr make_transmitter(const ::uhd::usrp::multi_usrp::sptr& device,
                            int channels,
                            const RadioSettings& settings);

} // namespace gr::irs
