// SPDX-License-Identifier: GPL-3.0-or-later

#include "surface/description.h"

#include <charconv>

namespace gr::irs {
namespace {

std::pair<int, int> block_size(int rows, int columns, const std::string& rule)
{
    if (rule == "none") {
        return { 1, 1 };
    }
    if (rule == "rows") {
        return { 1, columns };
    }
    if (rule == "columns") {
        return { rows, 1 };
    }
    int height = 0;
    int width = 0;
    const char* end = rule.data() + rule.size();
    const char* cross = std::from_chars(rule.data(), end, height).ptr;
    if (cross == end || *cross != 'x' ||
        std::from_chars(cross + 1, end, width).ptr != end || height < 1 || width < 1) {
        refuse("the group is '{}', expected none, rows, columns or a block such as 2x4",
               in_ascii(rule));
    }
    if (height > rows || width > columns) {
        refuse("a group of {}x{} does not fit a surface of {}x{}",
               height,
               width,
               rows,
               columns);
    }
    return { height, width };
}

} // namespace

Configuration Description::expand(const Configuration& configuration) const
{
    const auto size = static_cast<std::ptrdiff_t>(configuration.size());
    if (size != groups.count() && size != elements()) {
        refuse("{} states, but {} has {} elements{}",
               size,
               name,
               elements(),
               groups.count() == elements()
                   ? ""
                   : fmt::format(" in {} groups", groups.count()));
    }
    Surface(static_cast<int>(size), levels).check(configuration);
    if (size != groups.count()) {
        return configuration;
    }
    Configuration expanded;
    expanded.reserve(elements());
    for (const int group : groups.of_element) {
        expanded.push_back(configuration[group]);
    }
    return expanded;
}

Bits Description::bits(const Configuration& configuration) const
{
    Bits sent(length);
    auto position = positions.begin();
    for (const std::uint8_t state : expand(configuration)) {
        for (const std::uint8_t bit : codes[state]) {
            sent[*position++] = bit;
        }
    }
    return sent;
}

Groups make_groups(int rows, int columns, const std::string& rule)
{
    const auto [height, width] = block_size(rows, columns, rule);
    Groups groups = { (rows + height - 1) / height, (columns + width - 1) / width };
    for (int n = 0; n < rows * columns; ++n) {
        groups.of_element.push_back(n / columns / height * groups.columns +
                                    n % columns / width);
    }
    return groups;
}

} // namespace gr::irs
