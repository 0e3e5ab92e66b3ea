// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/scan.h"

namespace gr::irs {

//! A log's rows, divided by the values of some conditions. The parts are the combinations
//! of values that occur, sorted by the first condition, then by the next.
class Parts
{
public:
    //! Goes through the scan's rows once, unless `columns` is empty.
    Parts(Scan& scan,
          const std::vector<std::string>& columns,
          const char* flag = "--each");

    std::size_t size() const { return d_values.size(); }
    Columns columns() const;
    //! The part of the scan's current row.
    std::size_t of_row(const Scan& scan) const
    {
        return d_conditions.empty() ? 0 : find(scan);
    }
    //! For each condition, the column and the value that --where would take.
    std::vector<std::pair<std::string, std::string>> where(std::size_t part) const;

private:
    using Values = std::vector<std::size_t>;
    Values values_in(const Scan& scan) const;
    std::size_t find(const Scan& scan) const;

    std::vector<Condition> d_conditions;
    std::vector<Values> d_values = { Values() };
};

} // namespace gr::irs
