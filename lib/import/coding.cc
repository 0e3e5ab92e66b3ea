// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/coding.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>
#include <set>

namespace gr::irs {
namespace {

//! Removes numbers so rare beside the others that they are more likely mistakes than
//! states. The reader then stops at their line.
void remove_strays(Histogram& histogram)
{
    std::vector<std::uint64_t> counts;
    for (const auto& entry : histogram) {
        counts.push_back(entry.second);
    }
    std::sort(counts.begin(), counts.end(), std::greater());
    for (std::size_t kept = 2; kept < counts.size(); ++kept) {
        if (counts[kept] * 20 < counts[kept - 1]) {
            for (auto entry = histogram.begin(); entry != histogram.end();) {
                entry = entry->second <= counts[kept] ? histogram.erase(entry)
                                                      : std::next(entry);
            }
            return;
        }
    }
}

Coding counted_from(int first, int levels)
{
    Coding coding = { levels, first == 0 ? "" : "numbered from 1" };
    for (int k = 0; k < levels; ++k) {
        coding.states.emplace_back(first + k, k);
        if (first != 0) {
            coding.values.push_back(first + k);
        }
    }
    return coding;
}

Coding signs() { return { 2, "as +1 and -1", { { -1, 1 }, { 1, 0 } }, { 1, -1 } }; }

const char* angle_words(double turn) { return turn == 360 ? "in degrees" : "in radians"; }

//! The numbers as K evenly spaced phases, state 0 being the first from 0 up.
std::optional<Coding>
on_grid(const Histogram& histogram, double turn, int levels, bool complete, int turns)
{
    const double step = turn / levels;
    const double tolerance = std::min(turn / 120, step / 8);
    const bool has_zero = histogram.count(0) > 0;
    double offset = has_zero ? 0 : std::remainder(histogram.begin()->first, step);
    offset = std::abs(offset) <= tolerance ? 0 : offset < 0 ? offset + step : offset;
    Coding coding = { levels, angle_words(turn) };
    for (int k = 0; k < levels; ++k) {
        coding.values.push_back(offset + k * step);
    }
    std::set<int> seen;
    for (const auto& entry : histogram) {
        const double steps = (entry.first - offset) / step;
        if (std::abs(entry.first) > turns * turn + tolerance ||
            std::abs(steps - std::round(steps)) * step > tolerance) {
            return std::nullopt;
        }
        const int state = (std::lround(steps) % levels + levels) % levels;
        coding.states.emplace_back(entry.first, state);
        if (seen.insert(state).second) {
            coding.values[state] = entry.first;
        }
    }
    const bool enough = static_cast<int>(seen.size()) >= (complete ? levels : 2);
    return enough ? std::optional(coding) : std::nullopt;
}

//! Only where the user has named the unit may phases run on over several `turns`.
std::optional<Coding>
as_angles(const Histogram& histogram, double turn, int levels, int turns = 1)
{
    if (levels != 0) {
        return on_grid(histogram, turn, levels, false, turns);
    }
    for (levels = 2; levels <= std::min<int>(max_levels, histogram.size()); ++levels) {
        if (auto coding = on_grid(histogram, turn, levels, true, turns)) {
            return coding;
        }
    }
    return std::nullopt;
}

//! Each number as a state: with that very phase, or as a voltage if `turn` is 0.
Coding each_a_state(const Histogram& histogram, double turn)
{
    const int count = histogram.size();
    if (count < 2) {
        refuse("every state is {}, expected 2 or more different ones",
               histogram.begin()->first);
    }
    Coding coding = { count,
                      turn == 0 ? "as control voltages"
                                : std::string(angle_words(turn)) + ", unevenly spaced" };
    coding.learned = turn == 0;
    for (const auto& entry : histogram) {
        coding.states.emplace_back(entry.first, coding.values.size());
        coding.values.push_back(entry.first);
        if (turn != 0) {
            coding.responses.push_back(std::polar(1.0, 2 * pi * entry.first / turn));
        }
    }
    return coding;
}

Coding as_named(const Histogram& histogram, const std::string& name, int levels)
{
    if (name == "index" || name == "from1") {
        const int first = name == "index" ? 0 : 1;
        const double needed = histogram.rbegin()->first + 1 - first;
        return counted_from(
            first, levels != 0 ? levels : std::clamp<double>(needed, 2, max_levels));
    }
    if (name == "sign") {
        return signs();
    }
    if (name == "volts") {
        const std::size_t count = histogram.size();
        if (count > max_levels ||
            (levels != 0 && count != static_cast<std::size_t>(levels))) {
            refuse("the control voltages take {} values, expected {}{}",
                   count,
                   levels != 0 ? "" : "at most ",
                   levels != 0 ? levels : max_levels);
        }
        return each_a_state(histogram, 0);
    }
    const double turn = name == "degrees" ? 360 : 2 * pi;
    if (const auto coding = as_angles(histogram, turn, levels, 1000)) {
        return *coding;
    }
    const int count = histogram.size();
    const bool states_of_surface =
        count < 2 ||
        ((levels == 0 ? count <= max_levels : count == levels) &&
         histogram.begin()->first >= -2 * turn && histogram.rbegin()->first <= 2 * turn);
    return states_of_surface ? each_a_state(histogram, turn) : continuous_coding(name);
}

std::optional<Coding> as_counted(const Histogram& histogram, int levels)
{
    const double lowest = histogram.begin()->first;
    const double highest = histogram.rbegin()->first;
    std::uint64_t cells = 0;
    for (const auto& [number, count] : histogram) {
        if (number != std::floor(number) || number < 0 || number > max_levels) {
            return std::nullopt;
        }
        cells += count;
    }
    const int seen = histogram.size();
    const int top = highest;
    if (lowest == 0) {
        // A short log may miss some states, but not most of them.
        const bool power_of_two = (top & (top + 1)) == 0 && 2 * seen > top + 1;
        const bool fits = levels != 0
                              ? top < levels
                              : top < max_levels && (seen == top + 1 || power_of_two);
        return fits ? std::optional(
                          counted_from(0, levels != 0 ? levels : std::max(top + 1, 2)))
                    : std::nullopt;
    }
    // Among few cells, state 0 can be missing by chance.
    const bool fits = levels != 0 ? top == levels && lowest == 1
                                  : seen == top && top > 1 && cells >= 6U * top;
    return fits ? std::optional(counted_from(1, top)) : std::nullopt;
}

std::optional<Coding> recognise(const Histogram& histogram, int levels)
{
    if (histogram.count(-1) > 0 && histogram.size() == 1 + histogram.count(1)) {
        return signs();
    }
    if (auto coding = as_counted(histogram, levels)) {
        return coding;
    }
    if (histogram.rbegin()->first - histogram.begin()->first > 7) {
        return as_angles(histogram, 360, levels);
    }
    const bool whole =
        std::all_of(histogram.begin(), histogram.end(), [](const auto& entry) {
            return entry.first == std::floor(entry.first);
        });
    return whole ? std::nullopt : as_angles(histogram, 2 * pi, levels);
}

std::string listed(const Histogram& histogram)
{
    std::string text;
    int room = 10;
    for (auto entry = histogram.begin(); entry != histogram.end() && room >= 0;
         ++entry, --room) {
        text += (text.empty() ? "" : ", ") +
                (room == 0 ? "..." : fmt::format("{}", entry->first));
    }
    return text;
}

} // namespace

Coding continuous_coding(const std::string& name)
{
    Coding coding;
    coding.levels = continuous_levels;
    coding.turn = name == "degrees" ? 360 : 2 * pi;
    coding.words = angle_words(coding.turn);
    return coding;
}

Coding find_coding(Histogram histogram, const std::string& name, int levels)
{
    if (histogram.empty()) {
        return counted_from(0, std::max(levels, 2));
    }
    std::optional<Coding> coding;
    if (!name.empty()) {
        coding = as_named(histogram, name, levels);
    } else if (levels != 0) {
        coding = recognise(histogram, levels);
    }
    if (!coding) {
        const Histogram all = histogram;
        remove_strays(histogram);
        coding = recognise(histogram, levels);
        // Other spellings of the same phases, such as 360 beside 0, are no mistakes.
        if (const auto wider = recognise(all, 0);
            coding && wider && wider->levels == coding->levels) {
            coding = wider;
        }
    }
    if (!coding && levels != 0 &&
        (histogram.count(0) > 0 || histogram.rbegin()->first > levels)) {
        coding = counted_from(0, levels);
    }
    if (!coding) {
        refuse("the states take the values {}, which can be read in more than one way or "
               "hold a mistake; give --coding (index, from1, sign, degrees, radians or "
               "volts){}",
               listed(histogram),
               levels == 0 ? " and --levels" : "");
    }
    if (levels != 0 && coding->levels != levels && coding->turn == 0) {
        refuse("the states are +1 and -1, so there are 2 levels, not {}", levels);
    }
    return *coding;
}

} // namespace gr::irs
