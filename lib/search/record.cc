// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/record.h"

#include "model/design.h"

#include <algorithm>

namespace gr::irs {
namespace {

// The first look must cost little beside the tally itself.
constexpr std::size_t first_rows = 32;
constexpr int first_elements = 48;

constexpr std::size_t most_rows = 2048;
constexpr std::size_t most_bytes = 2 << 20;

//! With fewer bits to a probe, random ones repeat or come close by chance.
constexpr int least_bits = 32;

} // namespace

Record::Record(const Surface& surface)
    : d_surface(surface),
      d_room(std::clamp(most_bytes / surface.elements(), 2 * first_rows, most_rows)),
      d_longest_period(4 * static_cast<std::uint64_t>(surface.elements())),
      d_watched(surface.elements())
{
    d_probes.reserve(first_rows * surface.elements());
    d_powers.reserve(first_rows);
}

bool Record::ends_pause(const Configuration& configuration)
{
    if (d_surface.elements() * bits_per_state(d_surface.levels()) < least_bits) {
        return false;
    }
    if (d_told % watch_period == 0) {
        d_watched = configuration;
    } else if (d_told % watch_period == 1) {
        int changed = 0;
        for (std::size_t n = 0; n < configuration.size(); ++n) {
            changed += configuration[n] != d_watched[n] ? 1 : 0;
        }
        if (8 * changed < d_surface.elements()) {
            return true;
        }
    }
    return std::equal(configuration.begin(), configuration.end(), d_probes.begin());
}

bool Record::keep(const Configuration& configuration, double power)
{
    const bool resumes = d_paused && ends_pause(configuration);
    if (resumes) {
        d_paused = false;
        d_skipped = d_told - 1;
        d_probes.clear();
        d_powers.clear();
    }
    if (!d_paused && d_powers.size() < d_room) {
        d_probes.insert(d_probes.end(), configuration.begin(), configuration.end());
        d_powers.push_back(power);
        if (d_told == first_rows) {
            d_watched = configuration;
            d_paused = model::design_of(view(), first_elements).random &&
                       !model::Patterns(view()).repeat_few(d_surface);
        }
    }
    return resumes;
}

} // namespace gr::irs
