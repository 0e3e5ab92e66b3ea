// SPDX-License-Identifier: GPL-3.0-or-later

#include "surface/description.h"

#include <algorithm>
#include <charconv>
#include <utility>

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

//! Puts a grid to the right of another. If their heights differ, all is one row.
void widen(int& rows, int& columns, int more_rows, int more_columns)
{
    const int count = rows * columns + more_rows * more_columns;
    rows = columns == 0 || rows == more_rows ? more_rows : 1;
    columns = count / rows;
}

void check_joinable(const Description& panel, const Description& first)
{
    if (panel.levels != first.levels || panel.states != first.states) {
        refuse("panels must have the same states, but those of {} ({} levels) differ "
               "from those of {} ({} levels)",
               panel.name,
               panel.levels,
               first.name,
               first.levels);
    }
}

} // namespace

Configuration StoredPatterns::configuration(int number) const
{
    const auto low = static_cast<std::uint8_t>(number);
    return last() < max_levels
               ? Configuration{ low }
               : Configuration{ static_cast<std::uint8_t>(number >> 8), low };
}

int pattern_number(const Configuration& configuration)
{
    if (configuration.empty() || configuration.size() > 2) {
        refuse("{} states, but a stored pattern's number is one state or two",
               configuration.size());
    }
    return configuration.back() + (configuration.size() == 2 ? configuration[0] << 8 : 0);
}

Configuration Description::expand(const Configuration& configuration) const
{
    if (patterns.count > 0) {
        const int number = pattern_number(configuration);
        if (number < patterns.first || number > patterns.last()) {
            refuse("pattern {}, but {} stores {} to {}",
                   number,
                   name,
                   patterns.first,
                   patterns.last());
        }
        return patterns.configuration(number);
    }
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
    if (patterns.count > 0) {
        int number = pattern_number(expand(configuration));
        for (auto bit = sent.rbegin(); bit != sent.rend(); ++bit, number >>= 1) {
            *bit = number & 1;
        }
        return sent;
    }
    auto position = positions.begin();
    for (const std::uint8_t state : expand(configuration)) {
        for (const std::uint8_t bit : codes[state]) {
            sent[*position++] = bit;
        }
    }
    return sent;
}

Configuration Description::fit(const Configuration& saved,
                               int saved_levels,
                               const std::string& file) const
{
    // A pattern keeps its number when more are stored.
    if (saved_levels != 0 && saved_levels != levels && patterns.count == 0) {
        refuse("{} is for {} states per element, but the surface has {}",
               file,
               saved_levels,
               levels);
    }
    expand(saved);
    return saved;
}

std::vector<Configuration> Description::split(const Configuration& configuration) const
{
    const bool grouped = static_cast<int>(configuration.size()) == groups.count();
    const Configuration whole = grouped ? configuration : expand(configuration);
    std::vector<Configuration> parts;
    auto from = whole.begin();
    for (const Description& panel : panels) {
        const auto to = from + (grouped ? panel.groups.count() : panel.elements());
        parts.emplace_back(std::exchange(from, to), to);
    }
    return parts;
}

std::array<double, 2> Description::group_pitch_m() const
{
    if (!groups.placed || groups.of_element.empty()) {
        return {};
    }
    if (!panels.empty()) {
        return panels[0].group_pitch_m();
    }
    int width = 0;
    int height = 0;
    for (int n = 0; n < elements(); ++n) {
        const bool in_first = groups.of_element[n] == groups.of_element[0];
        width += in_first && n < columns ? 1 : 0;
        height += in_first && n % columns == 0 ? 1 : 0;
    }
    return { width * pitch_m[0], height * pitch_m[1] };
}

Description join_panels(const std::vector<Description>& boards)
{
    if (boards.empty()) {
        refuse("a surface needs at least one panel");
    }
    if (boards.size() == 1) {
        return boards[0];
    }
    Description joint = { "", 1, 0, boards[0].levels, boards[0].states, { 1, 0 } };
    for (const Description& board : boards) {
        const std::vector<Description> alone = { board };
        const auto& panels = board.panels.empty() ? alone : board.panels;
        joint.panels.insert(joint.panels.end(), panels.begin(), panels.end());
    }
    for (const Description& panel : joint.panels) {
        check_joinable(panel, joint.panels[0]);
        joint.name += (joint.name.empty() ? "" : " + ") + panel.name;
        for (const int group : panel.groups.of_element) {
            joint.groups.of_element.push_back(joint.groups.count() + group);
        }
        widen(joint.rows, joint.columns, panel.rows, panel.columns);
        widen(joint.groups.rows,
              joint.groups.columns,
              panel.groups.rows,
              panel.groups.columns);
        in_range(
            "the number of elements of all panels", joint.elements(), 1, max_elements);
        joint.groups.placed &= panel.groups.placed && panel.rows == joint.rows &&
                               panel.groups.rows == joint.groups.rows;
        joint.states_unknown |= panel.states_unknown;
        joint.timing.settle_s = std::max(joint.timing.settle_s, panel.timing.settle_s);
        joint.timing.startup_s = std::max(joint.timing.startup_s, panel.timing.startup_s);
    }
    return joint;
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
