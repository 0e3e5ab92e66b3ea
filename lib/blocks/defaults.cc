// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "search/method.h"

#include <gnuradio/irs/defaults.h>

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::int64_t least_probes = 200;
constexpr double target_loss_db = 0.5;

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
    const MethodEntry& method = find_method(settings.method);
    if (settings.probes == 0 && !settings.codebook.empty()) {
        settings.probes = settings.codebook.size();
    } else if (settings.probes == 0) {
        const std::int64_t per_element = method.steers ? 5 : 10;
        settings.probes = std::max(least_probes, per_element * settings.elements);
        if (method.models() && settings.target_loss_db == 0) {
            settings.target_loss_db = target_loss_db;
        }
    }
    return settings;
}

SearchSettings with_defaults(SearchSettings settings, const SurfaceDescription& surface)
{
    settings.elements = surface.elements();
    settings.levels = surface.levels();
    settings.columns = surface.columns();
    if (settings.states.empty()) {
        settings.states = surface.states();
    }
    if (surface.stores_patterns() && settings.method != "rms") {
        settings.method = "csm";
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

} // namespace gr::irs
