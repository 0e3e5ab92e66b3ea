// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/condition.h"

#include "base/checks.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

constexpr std::size_t max_distinct = 1 << 20;

//! A read-back jitters by no more than this share of the column's largest value,
constexpr double jitter_share = 0.005;
//! and the steps between true values are at least this many times as wide.
constexpr double step_over_jitter = 10;

//! Dates and serial numbers are large too, but their neighbours are other values. So size
//! alone makes a frequency only of a column with no more of a name than "f".
bool is_frequency(const Column& column, double number)
{
    return column.role() == Role::frequency ||
           (column.name().size() <= 1 && number >= 1e8);
}

bool same_frequency(double cell, double wanted)
{
    return std::abs(cell - wanted) <= frequency_tolerance / 2 * std::abs(cell);
}

} // namespace

void Condition::add(std::string_view cell)
{
    if (const auto number = to_number(cell)) {
        d_numbers.insert(*number);
    } else if (d_texts.emplace(folded(cell), d_texts.size()).second) {
        d_spellings.push_back(printable(cell));
    }
    if (d_numbers.size() + d_texts.size() > max_distinct) {
        refuse("{} takes more than {} values", d_column->title(), max_distinct);
    }
}

bool Condition::in_hertz() const
{
    return is_frequency(*d_column, d_numbers.empty() ? 0.0 : *d_numbers.begin());
}

double Condition::widest_jitter() const
{
    if (d_numbers.size() < 3 || d_column->whole()) {
        return 0.0;
    }
    std::vector<double> gaps;
    for (auto low = d_numbers.begin(), high = std::next(low); high != d_numbers.end();) {
        gaps.push_back(*high++ - *low++);
    }
    std::sort(gaps.begin(), gaps.end());
    const double limit =
        jitter_share * std::max(-*d_numbers.begin(), *d_numbers.rbegin());
    double jitter = 0.0;
    for (std::size_t i = 0; i + 1 < gaps.size() && gaps[i] <= limit; ++i) {
        jitter = gaps[i + 1] > step_over_jitter * gaps[i]
                     ? std::min(limit, gaps[i + 1] / 2)
                     : jitter;
    }
    return jitter;
}

void Condition::finish()
{
    const double jitter = in_hertz() ? 0.0 : widest_jitter();
    for (const double number : d_numbers) {
        const double width = in_hertz() ? frequency_tolerance * std::abs(number) : jitter;
        if (d_spans.empty() || number - d_spans.back().low > width) {
            d_spans.push_back({ number, number });
        }
        d_spans.back().high = number;
    }
}

std::size_t Condition::index_of(std::string_view cell) const
{
    if (const auto number = to_number(cell)) {
        const auto below = [](const Span& span, double x) { return span.high < x; };
        const auto span =
            std::lower_bound(d_spans.begin(), d_spans.end(), *number, below);
        if (span != d_spans.end()) {
            return span - d_spans.begin();
        }
    } else if (const auto text = d_texts.find(folded(cell)); text != d_texts.end()) {
        return d_spans.size() + text->second;
    }
    refuse("the file changed while it was being read");
}

std::string Condition::value(std::size_t index) const
{
    if (index >= d_spans.size()) {
        return d_spellings.at(index - d_spans.size());
    }
    const auto [low, high] = d_spans.at(index);
    if (in_hertz()) {
        // The roundest number that --where takes for all of them.
        for (int digits = 1; digits <= 9; ++digits) {
            const double round =
                to_number(fmt::format("{:.{}g}", low / 2 + high / 2, digits)).value_or(0);
            if (same_frequency(low, round) && same_frequency(high, round)) {
                return fmt::format("{}", round);
            }
        }
    }
    return low == high ? fmt::format("{:.12g}", low)
                       : fmt::format("{:.12g}:{:.12g}", low, high);
}

std::vector<std::string> Condition::nearest(std::optional<double> number) const
{
    std::size_t first = 0;
    std::size_t last = std::min<std::size_t>(size(), 5);
    if (number && !d_spans.empty()) {
        const std::size_t above =
            std::find_if(d_spans.begin(),
                         d_spans.end(),
                         [&](const Span& span) { return span.low > *number; }) -
            d_spans.begin();
        first = above - std::min<std::size_t>(above, 1);
        last = std::min(above + 1, d_spans.size());
    }
    std::vector<std::string> values;
    for (std::size_t index = first; index < last; ++index) {
        values.push_back(value(index));
    }
    return values;
}

bool Condition::only_counts() const
{
    return d_spans.empty() || (d_column->whole() && d_spans[0].low <= 1 &&
                               d_spans.back().high - d_spans[0].low < d_spans.size());
}

Selection::Selection(const Column& column, std::string_view value)
    : d_column(&column), d_value(trim(value))
{
    const std::size_t colon = d_value.find(':');
    d_low = to_number(trim(d_value.substr(0, colon)));
    if (colon != d_value.npos) {
        d_high = to_number(trim(d_value.substr(colon + 1)));
        d_low = d_high ? d_low : std::nullopt;
    }
}

bool Selection::keeps(std::string_view cell) const
{
    const auto number = d_low ? to_number(cell) : std::nullopt;
    if (!d_low || !number) {
        return folded(cell) == folded(d_value);
    }
    const double high = d_high.value_or(*d_low);
    const bool exact =
        *number == std::floor(*number) && !is_frequency(*d_column, *number);
    return (*number >= *d_low && *number <= high) ||
           (!exact && (same_frequency(*number, *d_low) || same_frequency(*number, high)));
}

} // namespace gr::irs
