// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>

namespace gr::irs::app {

//! Progress on stderr: a bar on a terminal, else a line every few seconds.
class ProgressBar
{
public:
    //! With a `total` of 0 it only counts.
    ProgressBar(std::string unit, std::uint64_t total);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    void show(std::uint64_t done, const std::string& note = {});

private:
    std::string bar(std::uint64_t done, std::int64_t now_ns) const;

    std::string d_unit;
    std::uint64_t d_total;
    bool d_terminal;
    std::int64_t d_start_ns;
    std::int64_t d_shown_ns;
};

} // namespace gr::irs::app
