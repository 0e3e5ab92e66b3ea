// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/pace_message.h"

#include "base/checks.h"

namespace gr::irs {

pmt::pmt_t to_message(const Pace& pace, std::uint64_t run)
{
    return with_radio_clock(
        dictionary({ { key::run, pmt::from_uint64(run) },
                     { key::sequence, pmt::from_uint64(pace.reported) },
                     { key::hold_s, pmt::from_double(pace.hold_s) },
                     { key::ahead, pmt::from_uint64(pace.ahead) },
                     { key::more, pmt::from_bool(pace.more) } }),
        pace.radio_clock);
}

Pace pace_from(const Fields& fields)
{
    return { in_range("'hold_s'", fields.number(key::hold_s), 0, 3600),
             radio_clock_from(fields),
             fields.count(key::sequence, 0),
             in_range(
                 "'ahead'", fields.count(key::ahead, Sequencer::max_unreported), 1, 1e9),
             fields.flag(key::more) };
}

} // namespace gr::irs
