// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "search/method.h"

#include <gnuradio/irs/defaults.h>

#include <algorithm>

namespace gr::irs {
namespace {

void choose_method(SearchSettings& settings)
{
    if (settings.method.empty()) {
        settings.method = settings.codebook.empty() ? "adaptive" : "fit";
    }
}

} // namespace

SearchSettings with_defaults(SearchSettings settings)
{
    choose_method(settings);
    const MethodEntry& method = method_of(settings);
    if (settings.probes == 0 && settings.track) {
        settings.probes = static_cast<std::uint64_t>(max_probes);
    } else if (settings.probes == 0 && !settings.codebook.empty()) {
        settings.probes = settings.codebook.size();
    } else if (settings.probes == 0) {
        settings.probes = default_probes(settings.elements, method.steers);
        if (method.fits && settings.target_loss_db == 0) {
            settings.target_loss_db = default_target_loss_db;
        }
    }
    return settings;
}

SearchSettings with_defaults(SearchSettings settings, const SurfaceDescription& surface)
{
    choose_method(settings);
    settings = surface.complete(std::move(settings));
    if (surface.stores_patterns() && settings.probes == 0) {
        const std::int64_t patterns = settings.codebook.empty()
                                          ? settings.elements * settings.levels
                                          : settings.codebook.size();
        // A race measures each once, and then only the close rivals.
        settings.probes = settings.method == "race"
                              ? patterns + std::max(least_default_probes, patterns / 2)
                              : std::max(least_default_probes, 10 * patterns);
    }
    return with_defaults(std::move(settings));
}

double default_settle_s(const SurfaceDescription& surface, double rate_hz)
{
    // A step is smeared over the length of the receiver's decimation filters.
    constexpr double filter_samples = 50;
    return surface.settle_s() +
           filter_samples / in_range("the sample rate in Hz", rate_hz, 1, 1e10);
}

double default_warmup_s(double rate_hz)
{
    // A B2xx balances I and Q over about so many samples.
    constexpr double start_up_samples = 200e3;
    return std::clamp(start_up_samples /
                          in_range("the sample rate in Hz", rate_hz, 1, 1e10),
                      0.25,
                      1.0);
}

double default_tone_search_hz(double frequency_hz)
{
    constexpr double crystals = 100e-6;
    return std::max(100e3,
                    crystals * in_range("the frequency in Hz", frequency_hz, 0, 1e13));
}

} // namespace gr::irs
