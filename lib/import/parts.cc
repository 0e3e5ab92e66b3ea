// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/parts.h"

#include "base/checks.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::size_t max_parts = 10000;

template <typename Visit>
void for_each_row(Scan& scan, const Visit& visit)
{
    for (scan.rewind(); scan.next();) {
        if (!scan.table().ragged()) {
            visit();
        }
    }
}

} // namespace

Parts::Parts(Scan& scan, const std::vector<std::string>& columns, const char* flag)
{
    if (columns.empty()) {
        return;
    }
    for (const std::string& column : columns) {
        d_conditions.emplace_back(*scan.find(column, flag));
    }
    for_each_row(scan, [&] {
        for (Condition& condition : d_conditions) {
            condition.add(scan.cell(condition.column()));
        }
    });
    for (Condition& condition : d_conditions) {
        condition.finish();
    }
    std::set<Values> found;
    for_each_row(scan, [&] {
        found.insert(values_in(scan));
        if (found.size() > max_parts) {
            refuse("{}: {} divides the log into more than the limit of {} parts",
                   scan.name(),
                   flag,
                   max_parts);
        }
    });
    if (found.size() == scan.rows() && scan.rows() > 1) {
        refuse("{}: {} leaves one row for each value; name a column whose values "
               "repeat, such as an angle",
               scan.name(),
               flag);
    }
    d_values.assign(found.begin(), found.end());
}

Columns Parts::columns() const
{
    Columns columns;
    for (const Condition& condition : d_conditions) {
        columns.push_back(&condition.column());
    }
    return columns;
}

Parts::Values Parts::values_in(const Scan& scan) const
{
    Values values;
    for (const Condition& condition : d_conditions) {
        values.push_back(condition.index_of(scan.cell(condition.column())));
    }
    return values;
}

std::size_t Parts::find(const Scan& scan) const
{
    const auto found =
        std::lower_bound(d_values.begin(), d_values.end(), values_in(scan));
    if (found == d_values.end()) {
        refuse("the file changed while it was being read");
    }
    return found - d_values.begin();
}

std::vector<std::pair<std::string, std::string>> Parts::where(std::size_t part) const
{
    std::vector<std::pair<std::string, std::string>> where;
    for (std::size_t i = 0; i < d_conditions.size(); ++i) {
        const Column& column = d_conditions[i].column();
        const bool named = !column.name().empty() && !to_number(column.name());
        where.emplace_back(named ? printable(column.name()) : column.flag_value(),
                           d_conditions[i].value(d_values.at(part)[i]));
    }
    return where;
}

} // namespace gr::irs
