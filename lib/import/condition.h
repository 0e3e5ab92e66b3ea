// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/column.h"

#include <set>

namespace gr::irs {

// A condition is whatever a lab varied beside the configuration: an angle, a frequency, a
// receiver. Each of its values has a channel of its own.

//! Frequencies that differ by less than this share are one, as an analyser reports it.
constexpr double frequency_tolerance = 1e-5;

//! The values that a column takes. Numbers that differ only as an instrument's read-back
//! does count as one value.
class Condition
{
public:
    explicit Condition(const Column& column) : d_column(&column) {}

    void add(std::string_view cell);
    //! Call after the last add() and before any question.
    void finish();

    const Column& column() const { return *d_column; }
    //! Numbers come first and rise; texts follow in the order in which they came.
    std::size_t size() const { return d_spans.size() + d_texts.size(); }
    //! Which of the values a cell that was added holds.
    std::size_t index_of(std::string_view cell) const;
    //! The value as --where takes it.
    std::string value(std::size_t index) const;
    //! The values on either side of `number`, or the first few if there is none.
    std::vector<std::string> nearest(std::optional<double> number) const;
    //! Whether the values are texts or 0, 1, 2 and so on, as the passes of a repeated
    //! measurement would be.
    bool only_counts() const;

private:
    struct Span {
        double low, high;
    };
    bool in_hertz() const;
    double widest_jitter() const;

    const Column* d_column;
    std::set<double> d_numbers;
    std::vector<Span> d_spans;
    std::map<std::string, std::size_t>
        d_texts; //!< folded(), so that case and spaces do not count
    std::vector<std::string> d_spellings;
};

//! The rows that a --where COLUMN=VALUE keeps.
class Selection
{
public:
    //! `value` is a text, a number, or LOW:HIGH.
    Selection(const Column& column, std::string_view value);

    const Column& column() const { return *d_column; }
    const std::string& value() const { return d_value; }
    std::optional<double> lowest() const { return d_low; }
    bool keeps(std::string_view cell) const;

private:
    const Column* d_column;
    std::string d_value;
    std::optional<double> d_low, d_high;
};

} // namespace gr::irs
