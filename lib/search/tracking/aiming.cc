// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tracking/aiming.h"
#include "search/method.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! So many probes are enough for a clear wave.
constexpr std::uint64_t stretch = 48;

SearchSettings for_aiming(SearchSettings settings, std::uint64_t loss)
{
    settings.track = false;
    settings.lag = Lag();
    settings.duration_s = 0.0;
    settings.seed += loss << 32;
    if (settings.target_loss_db == 0) {
        settings.target_loss_db = default_target_loss_db;
    }
    return settings;
}

std::uint64_t long_probes(const SearchSettings& settings)
{
    return default_probes(settings.elements, true);
}

//! A receiver that has shown no effect yet would not be followed.
bool has_clear_waves(const Result& result)
{
    return result.effect && !result.waves.empty() &&
           std::all_of(result.powers.begin(),
                       result.powers.end(),
                       [](const PowerResult& power) { return power.effect; });
}

} // namespace

Aiming::Aiming(SearchSettings settings, std::uint64_t loss, bool had_waves)
    : d_settings(for_aiming(std::move(settings), loss)),
      d_had_waves(had_waves),
      d_long(fresh_search(long_probes(d_settings)))
{
}

Search Aiming::fresh_search(std::uint64_t probes)
{
    d_settings.probes = probes;
    Search search(d_settings);
    ++d_settings.seed;
    return search;
}

bool Aiming::lends() const
{
    const bool finds_waves =
        d_settings.waves && (d_settings.columns > 0 || !d_settings.panel_columns.empty());
    const std::uint64_t number = d_told / stretch;
    return finds_waves && (d_had_waves ? number % 4 != 0 : number % 2 != 0);
}

std::optional<Configuration> Aiming::ask(bool now)
{
    Search& search = d_short ? *d_short : d_long;
    return now ? search.ask_now() : search.ask();
}

std::optional<Result> Aiming::tell(const Configuration& configuration,
                                   const std::vector<double>& powers)
{
    d_long.tell(configuration, powers);
    ++d_told;
    if (d_short) {
        d_short->tell(configuration, powers);
    }
    if (d_short && d_short->done()) {
        Result result = d_short->best();
        if (has_clear_waves(result)) {
            return result;
        }
        d_short.reset();
    }
    // The first stretch is as good as a short search.
    if (d_long.done() || (d_told == stretch && lends())) {
        Result result = d_long.best();
        if (d_long.done() ? result.effect : has_clear_waves(result)) {
            return result;
        }
        d_failed = std::move(result);
    }
    if (d_long.done()) {
        d_long = fresh_search(long_probes(d_settings));
        d_told = 0;
        d_short.reset();
    } else if (d_told % stretch == 0 && lends()) {
        d_short = fresh_search(stretch);
    }
    return std::nullopt;
}

std::optional<Result> Aiming::best() const
{
    return d_told > 0 ? d_long.best() : d_failed;
}

} // namespace gr::irs
