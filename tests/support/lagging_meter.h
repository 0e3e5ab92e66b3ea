// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/units.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! A modem's report of the powers that it is given, one a tick.
struct LaggingMeter {
    Lag lag;
    bool whole_db = false;
    std::vector<double> levels = {};
    double level = 0.0;

    double read(double power)
    {
        levels.push_back(lag.in_db ? to_db(power) : power);
        const auto earlier = [&](double ticks) {
            return levels[std::max(levels.size() - 1.0 - ticks, 0.0)];
        };
        const double whole = std::floor(lag.delay);
        const double input =
            earlier(whole) + (lag.delay - whole) * (earlier(whole + 1) - earlier(whole));
        if (levels.size() == 1) {
            level = input;
        } else if (levels.size() % lag.renewal == 0) {
            level += lag.weight * (input - level);
        }
        const double level_db = lag.in_db ? level : to_db(level);
        return from_db(whole_db ? std::round(level_db) : level_db);
    }
};

} // namespace gr::irs
