// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/messages.h"
#include "run/sequencer.h"

namespace gr::irs {

pmt::pmt_t to_message(const Pace& pace, std::uint64_t run);
Pace pace_from(const Fields& fields);

} // namespace gr::irs
