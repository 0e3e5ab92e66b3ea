// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/progress_bar.h"

#include "base/format.h"
#include "base/units.h"

#include <unistd.h>

#include <algorithm>

namespace gr::irs::app {

ProgressBar::ProgressBar(std::string unit, std::uint64_t total)
    : d_unit(std::move(unit)),
      d_total(total),
      d_terminal(isatty(STDERR_FILENO) != 0),
      d_start_ns(host_now_ns()),
      d_shown_ns(d_start_ns)
{
}

ProgressBar::~ProgressBar()
{
    if (d_terminal) {
        std::fputs("\r\033[K", stderr);
    }
}

void ProgressBar::show(std::uint64_t done, const std::string& note)
{
    const std::int64_t now_ns = host_now_ns();
    if (to_seconds(now_ns - d_shown_ns) < (d_terminal ? 0.1 : 3.0)) {
        return;
    }
    d_shown_ns = now_ns;
    const std::string line = d_total > 0 ? bar(done, now_ns) + note
                                         : fmt::format("{} {}{}", done, d_unit, note);
    std::fprintf(stderr, d_terminal ? "\r%s\033[K" : "%s\n", line.c_str());
}

std::string ProgressBar::bar(std::uint64_t done, std::int64_t now_ns) const
{
    constexpr std::size_t width = 24;
    const double share = std::min(1.0, static_cast<double>(done) / d_total);
    const double left_s = to_seconds(now_ns - d_start_ns) * (1 - share) / share;
    return fmt::format("[{:<{}}] {}/{} {}{}",
                       std::string(share * width, '#'),
                       width,
                       done,
                       d_total,
                       d_unit,
                       done > 0 ? fmt::format(", {:.0f} s left", left_s) : "");
}

} // namespace gr::irs::app
