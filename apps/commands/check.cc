// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/format.h"
#include "flags/surface_flags.h"

#include <gnuradio/irs/surface_driver.h>

namespace gr::irs::app {
namespace {

ExitStatus check(const SurfaceFlags& flags)
{
    const SurfaceDescription board = flags.describe();
    const BoardCheck found = check_board(board, flags.ports()[0]);
    if (found.problems.empty()) {
        fmt::print("nothing contradicts the description\n");
    }
    for (const std::string& problem : found.problems) {
        fmt::print("problem: {}\n", problem);
    }
    fmt::print("{}\n\n", found.summary);
    for (const std::string& line : found.transcript) {
        fmt::print("{}\n", line);
    }
    return found.problems.empty() ? exit_done : exit_failed;
}

} // namespace

Action declare_check(Flags& flags)
{
    const auto own = std::make_shared<SurfaceFlags>();
    own->declare(flags);
    return [own] { return check(*own); };
}

} // namespace gr::irs::app
