// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/column.h"

#include "base/checks.h"
#include "surface/surface.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! SCPI's "not a number" and "infinity", and a row of nines.
bool stands_for_none(double number)
{
    return number == -999 || number == -9999 ||
           (std::abs(number) >= 9.9e37 && std::abs(number) < 9.92e37);
}

} // namespace

bool is_missing(std::string_view cell)
{
    if (const auto number = to_number(cell)) {
        return stands_for_none(*number);
    }
    const std::string_view words =
        "|nan|-nan|+nan|na|n/a|#n/a|<na>|none|null|missing|inf|"
        "-inf|+inf|infinity|-infinity|-|--|---|?|timeout|error|";
    return cell.empty() || (cell.size() < 10 && cell.find('|') == cell.npos &&
                            words.find("|" + lower(cell) + "|") != words.npos);
}

Column::Column(std::size_t index, const std::string& name, const std::string& unit)
    : d_index(index),
      d_name(trim(name + " " + unit)),
      d_role(role_of(d_name)),
      d_part(complex_part(d_name))
{
    // Only the power's unit matters; any other would hide the name.
    if (d_role != Role::power) {
        d_name = name;
    }
}

Histogram Column::Strings::histogram() const
{
    Histogram histogram;
    for (int digit = 0; digit < 10; ++digit) {
        if (digits[digit] > 0) {
            histogram[digit] = digits[digit];
        }
    }
    return histogram;
}

void Column::add_longer(std::string_view cell)
{
    ++d_rows;
    d_shortest = std::min(d_shortest, cell.size());
    d_longest = std::max(d_longest, cell.size());
    const auto number = to_number(cell);
    if (number ? stands_for_none(*number) : is_missing(cell)) {
        ++d_missing;
        return;
    }
    if (const auto field = number ? std::nullopt : to_complex(cell)) {
        d_complex = true;
        add_number(std::norm(*field), 1);
        return;
    }
    add_string(cell);
    if (!number) {
        if (d_first_text.empty()) {
            d_first_text = cell;
        }
        d_text_varies = d_text_varies || cell != d_first_text;
        return;
    }
    add_number(*number, 1);
    follow(*number);
    const auto comma = std::count(cell.begin(), cell.end(), ',');
    const auto point = std::count(cell.begin(), cell.end(), '.');
    if (comma + point == 1) {
        ++(comma == 1 ? d_commas : d_points);
        const bool three =
            cell.size() > 4 && cell[cell.size() - 4] == (comma == 1 ? ',' : '.');
        d_like_thousands += three && *number >= 1 && *number < 1000 ? 1 : 0;
    }
}

void Column::add_number(double number, std::uint64_t times)
{
    d_numbers += times;
    d_negatives += number < 0 ? times : 0;
    d_whole = d_whole && number == std::floor(number);
    d_lowest = std::min(d_lowest, number);
    d_highest = std::max(d_highest, number);
    if (!d_many) {
        d_histogram[number] += times;
        // Both 0 and 360 degrees may stand for one state.
        d_many = d_histogram.size() > max_levels + 1;
        if (d_many) {
            d_histogram.clear();
        }
    }
}

void Column::add_string(std::string_view cell)
{
    const std::string_view after = after_prefix(cell, 'x');
    std::string_view digits = after.empty() ? cell : after;
    std::string listed;
    // All that a cell with 0x can tell is its width, which a damaged one has too.
    if (after.empty()) {
        if (!is_hex(cell)) {
            if (!is_digit_list(cell)) {
                return;
            }
            digits = listed = digits_in(cell);
        }
        int highest = 0;
        for (const char digit : digits) {
            const int value = hex_value(digit);
            highest = std::max(highest, value);
            d_strings.digits[value % 10] += value < 10 ? 1 : 0;
        }
        d_strings.lettered += highest > 9 ? 1 : 0;
        d_strings.highest_digit = std::max(d_strings.highest_digit, highest);
    }
    const std::string_view bits = after_prefix(cell, 'b');
    if (!bits.empty() && bits.find_first_not_of("01") == bits.npos) {
        ++d_strings.binary;
        d_strings.padded_binary += bits.size() > 1 && bits[0] == '0' ? 1 : 0;
    }
    d_strings.hex += after.empty() ? 0 : 1;
    d_strings.padded += digits.size() > 1 && digits[0] == '0' ? 1 : 0;
    add_width(digits.size(), 1);
}

void Column::add_width(std::size_t width, std::uint64_t times)
{
    Strings& strings = d_strings;
    strings.count += times;
    if (width > strings.widest) {
        strings.widest = width;
        strings.widest_count = 0;
    }
    strings.widest_count += width == strings.widest ? times : 0;
    if (width == strings.usual_width) {
        strings.lead += times;
    } else if (strings.lead >= times) {
        strings.lead -= times;
    } else {
        strings.usual_width = width;
        strings.lead = times - strings.lead;
    }
}

void Column::finish()
{
    for (int digit = 0; digit < 10; ++digit) {
        if (const std::uint64_t times = std::exchange(d_digits[digit], 0); times > 0) {
            d_rows += times;
            d_shortest = std::min<std::size_t>(d_shortest, 1);
            d_strings.highest_digit = std::max(d_strings.highest_digit, digit);
            d_strings.digits[digit] += times;
            add_number(digit, times);
            add_width(1, times);
        }
    }
}

std::string Column::title() const
{
    return d_index == section ? "the label between the rows" : "column " + label();
}

std::string Column::flag_value() const
{
    return d_index == section ? d_name : std::to_string(d_index + 1);
}

std::string Column::label() const
{
    if (d_index == section) {
        return "the labels between the rows";
    }
    return std::to_string(d_index + 1) +
           (d_name.empty() ? "" : " (" + excerpt(d_name) + ")");
}

bool Column::counts() const
{
    return d_numbers >= 3 && d_whole && d_lowest >= 0 &&
           d_highest - d_lowest + 1 == d_numbers &&
           (d_many || d_histogram.size() == d_numbers);
}

bool Column::runs_on() const
{
    // A counter may start again in each of a few passes.
    const bool laps = d_whole && d_falls * 8 < d_rises;
    return d_numbers >= 3 && d_lowest >= 0 && (d_falls == 0 || laps) &&
           d_rises * 20 >= d_numbers;
}

bool Column::marks_unclear() const
{
    const std::uint64_t marked = d_commas + d_points;
    return d_like_thousands > 0 &&
           ((d_commas > 0 && d_points > 0) ||
            (d_commas == d_like_thousands && d_points == 0 && marked < d_numbers));
}

bool Column::cut_short(std::string_view cell) const
{
    if (cell.empty() || d_rows < 8) {
        return cell.empty() && d_shortest > 0;
    }
    // Cutting "2.5e-07" or "-60.4" can leave a number that is no shorter than others, but
    // lies far from them.
    const double span = d_highest - d_lowest;
    const auto number = to_number(cell);
    const bool far = numeric() && number && cell.size() < d_longest &&
                     (*number > d_highest + span || *number < d_lowest - span);
    const bool unfinished = !is_value(cell) && numeric();
    return is_value(std::string(cell) + "0") &&
           (cell.size() < d_shortest || far || unfinished);
}

Columns without(const Columns& columns, const Columns& taken)
{
    const std::set<const Column*> set(taken.begin(), taken.end());
    return those(columns, [&](const Column& column) { return set.count(&column) == 0; });
}

std::string labels(const Columns& columns)
{
    std::vector<std::string> texts;
    for (auto first = columns.begin(); first != columns.end() && texts.size() <= 6;) {
        const std::string_view variable = variable_of((*first)->name());
        const auto end = std::find_if(first + 1, columns.end(), [&](const Column* c) {
            return c->name() == variable || variable_of(c->name()) != variable;
        });
        texts.push_back(texts.size() == 6  ? "..."
                        : end == first + 1 ? (*first)->label()
                                           : fmt::format("{} to {} ({})",
                                                         (*first)->flag_value(),
                                                         end[-1]->flag_value(),
                                                         excerpt(variable)));
        first = end;
    }
    return fmt::format("{}", fmt::join(texts, ", "));
}

} // namespace gr::irs
