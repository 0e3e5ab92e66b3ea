// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/cell.h"
#include "import/names.h"
#include "import/table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>

namespace gr::irs {

//! How often each number occurs.
using Histogram = std::map<double, std::uint64_t>;

//! What a whole column holds. A file's layout is decided from these, so no row can
//! contradict it later, and memory does not grow with the rows.
class Column
{
public:
    //! The cells that are strings of decimal or hex digits, with or without a prefix.
    struct Strings {
        std::uint64_t count = 0;
        std::uint64_t hex = 0;    //!< start with 0x
        std::uint64_t binary = 0; //!< start with 0b, and could also be hex
        std::uint64_t padded = 0; //!< start with a zero
        std::uint64_t padded_binary = 0;
        std::uint64_t lettered = 0;
        int highest_digit = 0;
        std::array<std::uint64_t, 10> digits = {}; //!< how often each occurs
        std::size_t usual_width = 0;               //!< in digits; exact if most have it
        std::size_t widest = 0;
        std::uint64_t widest_count = 0;
        std::uint64_t lead = 0; //!< of `usual_width` in a running majority vote

        Histogram histogram() const; //!< of `digits`
    };

    //! The index of the column that the labels between a table's rows make up.
    static constexpr std::size_t section = SIZE_MAX;

    Column(std::size_t index, const std::string& name, const std::string& unit);

    void add(std::string_view cell)
    {
        if (cell.size() == 1 && is_digit(cell[0])) {
            ++d_digits[cell[0] - '0'];
            follow(cell[0] - '0');
        } else {
            add_longer(cell);
        }
    }

    //! Call after the last add() and before any question.
    void finish();

    std::size_t index() const { return d_index; }
    const std::string& name() const { return d_name; }
    Role role() const { return d_role; }
    const ComplexPart& part() const { return d_part; }
    std::string label() const;      //!< "3", or "3 ('Power')"
    std::string title() const;      //!< the label as the subject of a sentence
    std::string flag_value() const; //!< what a flag would name it by

    std::uint64_t rows() const { return d_rows; }
    std::uint64_t numbers() const { return d_numbers; }
    std::uint64_t missing() const { return d_missing; } //!< cells that is_missing()
    std::uint64_t changes() const { return d_rises + d_falls; }
    std::uint64_t negatives() const { return d_negatives; }
    bool numeric() const { return 2 * d_numbers > d_rows; }
    bool complex() const { return d_complex; } //!< its numbers are then the powers
    bool filled() const { return d_numbers > 0 || !d_first_text.empty(); }
    bool whole() const { return d_whole; }
    double lowest() const { return d_lowest; }
    double highest() const { return d_highest; }
    bool varies() const { return numeric() ? d_highest > d_lowest : d_text_varies; }
    //! Empty if there are too many different numbers for states.
    const Histogram& histogram() const { return d_histogram; }
    const Strings& strings() const { return d_strings; }

    //! Consecutive whole numbers, in any order.
    bool counts() const;
    //! Never falls and often rises, as time does.
    bool runs_on() const;
    //! Whether a comma or point in it could mark either thousands or decimals.
    bool marks_unclear() const;
    //! Whether `cell` looks like the start of one of this column's, and not like all of
    //! it.
    bool cut_short(std::string_view cell) const;

private:
    void follow(double number)
    {
        d_rises += number > d_last ? 1 : 0;
        d_falls += number < d_last ? 1 : 0;
        d_last = number;
    }
    void add_longer(std::string_view cell);
    void add_number(double number, std::uint64_t times);
    void add_string(std::string_view cell);
    void add_width(std::size_t width, std::uint64_t times);

    // One-digit cells, which are most of a large log, touch only these.
    std::array<std::uint64_t, 10> d_digits = {};
    double d_last = NAN;
    std::uint64_t d_rises = 0;
    std::uint64_t d_falls = 0;

    std::size_t d_index;
    std::string d_name;
    Role d_role;
    ComplexPart d_part;
    bool d_complex = false;
    std::uint64_t d_rows = 0;
    std::uint64_t d_numbers = 0;
    std::uint64_t d_missing = 0;
    std::uint64_t d_negatives = 0;
    bool d_whole = true;
    double d_lowest = INFINITY;
    double d_highest = -INFINITY;
    Histogram d_histogram;
    bool d_many = false;
    Strings d_strings;
    std::string d_first_text;
    bool d_text_varies = false;
    std::size_t d_shortest = SIZE_MAX;
    std::size_t d_longest = 0;
    std::uint64_t d_commas = 0; //!< numbers with a comma and no point
    std::uint64_t d_points = 0;
    std::uint64_t d_like_thousands = 0; //!< of both kinds
};

//! Whether the cell is empty, or holds what programs and instruments write for a reading
//! that they do not have.
bool is_missing(std::string_view cell);

using Columns = std::vector<const Column*>;

inline bool unnamed_or_configuration(const Column& column)
{
    return column.role() == Role::unknown || column.role() == Role::configuration;
}

//! The columns, or the arrays, for which `test` holds.
template <typename Item, typename Test>
std::vector<const Item*> those(const std::vector<const Item*>& items, const Test& test)
{
    std::vector<const Item*> chosen;
    std::copy_if(items.begin(),
                 items.end(),
                 std::back_inserter(chosen),
                 [&](const Item* item) { return test(*item); });
    return chosen;
}

//! The same, or all of them if it holds for none.
template <typename Test>
Columns narrowed(const Columns& columns, const Test& test)
{
    Columns chosen = those(columns, test);
    return chosen.empty() ? columns : chosen;
}

Columns without(const Columns& columns, const Columns& taken);

//! "2, 3 ('RSSI'), 4 to 19 ('configs')", cut short if they are many.
std::string labels(const Columns& columns);

} // namespace gr::irs
