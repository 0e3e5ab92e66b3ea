// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/track_news.h"

#include "base/format.h"

#include <unistd.h>

#include <cstdio>

namespace gr::irs::app {
namespace {

const char* news_of(const std::string& kind)
{
    return kind == "began"       ? "a beam is aimed, and tracking begins"
           : kind == "lost"      ? "the beam is lost; searching again"
           : kind == "recovered" ? "the beam is recovered"
                                 : "the signal is weaker, but the beam holds";
}

} // namespace

void TrackNews::tell(const Track& track)
{
    if (track.events.empty() || track.events.back().probes <= d_told_until) {
        return;
    }
    for (const auto& [probes, kind] : track.events) {
        if (probes > d_told_until) {
            // On a terminal the line takes the place of the progress bar.
            std::fputs(fmt::format("{}after {} probes: {}\n",
                                   isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "",
                                   probes,
                                   news_of(kind))
                           .c_str(),
                       stderr);
        }
    }
    d_told_until = track.events.back().probes;
}

std::string track_text(const Track& track)
{
    if (track.began == 0) {
        return "never began";
    }
    return fmt::format("began after {} probes; {}",
                       track.began,
                       track.losses == 0   ? "never lost"
                       : track.losses == 1 ? "lost once"
                                           : fmt::format("lost {} times", track.losses));
}

} // namespace gr::irs::app
