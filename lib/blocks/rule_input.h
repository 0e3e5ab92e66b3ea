// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/timing_rule.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/tags.h>

#include <functional>

namespace gr::irs {

//! A stream of readings, and with several bands, a second of a vector for each.
io_signature::sptr reading_signature(int bands);

//! Gives `rule` a power_meter's readings, each tag before its own. The first reading has
//! the stream offset `first`. `guard` is called with each tag's key and the action that
//! may throw.
void feed_rule(
    TimingRule& rule,
    const float* readings,
    std::size_t count,
    std::uint64_t first,
    std::vector<tag_t>& tags,
    const std::function<void(const pmt::pmt_t&, const std::function<void()>&)>& guard);

} // namespace gr::irs
