// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/scan.h"

namespace gr::irs {

//! Refuses columns that are named as frequencies, or hold them, and hold several.
void check_one_frequency(const Columns& unused);

//! Watches the rows go by, to tell whether an unused column is a condition: rows that
//! were measured through different channels must not be fitted as one. It keeps the
//! powers of the first patterns, and nothing if no column could be a condition.
class PoolingCheck
{
public:
    PoolingCheck(const Scan& scan, const Columns& unused);

    //! The scan's current row. `part` tells apart rows that are not pooled anyway.
    void add(const Configuration& configuration, double power, std::size_t part);

    //! Refuses the log if a column sets the power. Otherwise one warning, or "".
    std::string finish();

    struct Sums {
        double count = 0.0, sum = 0.0, squares = 0.0;

        void add(double x) { *this = { count + 1, sum + x, squares + x * x }; }
        double mean() const { return sum / count; }
        double scatter() const { return std::max(squares - sum * mean(), 0.0); }
    };

    struct Suspect {
        Condition condition;
        std::map<std::size_t, std::string> last = {}; //!< the cell, in each part
        std::uint64_t changes = 0;                    //!< within the parts
        std::set<std::pair<std::size_t, std::string>> cells = {}; //!< with their parts
        //! The powers in dB, by pattern and cell.
        std::map<std::pair<std::uint64_t, std::string>, Sums> powers = {};
    };

private:
    const Scan& d_scan;
    std::vector<Suspect> d_suspects;
    std::set<std::uint64_t> d_patterns;
};

} // namespace gr::irs
