// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/readings.h>

#include <optional>
#include <string_view>

namespace gr::irs {

constexpr std::size_t max_report_bytes = 65536;

//! Cuts a stream of bytes into lines, in bounded memory.
class ReportLines
{
public:
    //! Gets each line that is not blank, or for one that is too long its start.
    using Take = std::function<void(std::string_view line, bool too_long)>;

    void add(std::string_view bytes, const Take& take);
    //! Leaves out the line that is under way, whose start was missed.
    void skip_line() { d_skipping = true; }

private:
    std::string d_line;
    bool d_skipping = false;
};

//! The numbers in a line of JSON, by names such as "cells.0.rsrp", or the bare number
//! that it is. A null is NaN, as are Python's NaN and Infinity. Nothing if the line is
//! neither.
std::optional<ReportValues> parse_link_report(std::string_view line);

} // namespace gr::irs
