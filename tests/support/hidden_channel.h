// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/units.h"
#include "search/fixed_probes.h"
#include "surface/channel.h"

#include <functional>

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! A hidden channel and a receiver. The paths have a power of 1 together.
struct HiddenChannel {
    Surface surface;
    Channel channel;
    double noise_power;
    int samples = 1;
    Random random;

    HiddenChannel(Surface real_surface,
                  double direct,
                  double noise,
                  std::uint64_t seed = 1)
        : surface(std::move(real_surface)),
          noise_power(noise),
          random(seed, Purpose::noise)
    {
        channel.direct = std::polar(direct, 2 * pi * random.uniform());
        for (int n = 0; n < surface.elements(); ++n) {
            channel.paths.push_back(random.gaussian() / std::sqrt(surface.elements()));
        }
    }

    SearchSettings settings(const std::string& method, std::uint64_t probes) const
    {
        return { surface.elements(), surface.levels(), probes, method };
    }

    double signal(const Configuration& configuration) const
    {
        return std::norm(field(channel, surface, configuration));
    }

    double measure(const Configuration& configuration)
    {
        const Complex clean = field(channel, surface, configuration);
        double sum = 0.0;
        for (int i = 0; i < samples; ++i) {
            sum += std::norm(clean + std::sqrt(noise_power) * random.gaussian());
        }
        return sum / samples;
    }

    //! Runs a search to its end. `spoil` may change each reading.
    Result run(const SearchSettings& search_settings,
               const std::function<double(double)>& spoil = {})
    {
        Search search(search_settings);
        while (const auto probe = search.ask()) {
            const double power = measure(*probe);
            search.tell(*probe, spoil ? spoil(power) : power);
        }
        return search.best();
    }

    double loss_db(const Result& result) const
    {
        return to_db(signal(optimum(channel, surface)) / signal(result.configuration));
    }

    //! Over uniformly random probes, for states whose mean is 0.
    double gain_db(const Result& result) const
    {
        double mean = std::norm(channel.direct) + noise_power;
        for (const Complex path : channel.paths) {
            mean += std::norm(path);
        }
        return to_db((signal(result.configuration) + noise_power) / mean);
    }
};

} // namespace gr::irs
