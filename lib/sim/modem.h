// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "run/run.h"

#include <gnuradio/irs/modem.h>

#include <deque>

namespace gr::irs {

//! Turns received power into a modem's reports, period by period.
class Modem
{
public:
    Modem(const ModemSettings& settings, std::uint64_t seed, std::uint64_t receiver = 0);

    //! Takes the powers of equal parts of the next period, and returns the report that
    //! arrives at its end, in dBm. Before the first, the power was that of its start.
    double report_dbm(const std::vector<double>& powers);

private:
    struct Stretch {
        double level_db;
        double periods;
    };

    ModemSettings d_settings;
    Random d_random;
    std::deque<Stretch> d_unreported;
    std::optional<double> d_level_db;
};

//! As `receiver`, with each power as a modem reports it. Each probe is set as a report
//! arrives, and held until the next.
Measure
through_modem(Measure receiver, const ModemSettings& settings, std::uint64_t seed);

} // namespace gr::irs
