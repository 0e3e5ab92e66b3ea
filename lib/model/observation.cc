// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/observation.h"

#include "base/checks.h"

#include <unistd.h>

#include <algorithm>

namespace gr::irs {

void check_powers(const std::vector<double>& powers, int receivers, int bands)
{
    const auto counted = [](std::size_t count, const char* noun) {
        return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
    };
    const std::size_t expected = static_cast<std::size_t>(receivers) * bands;
    if (powers.size() != expected) {
        refuse("{}, expected {} for {}{}",
               counted(powers.size(), "power"),
               expected,
               counted(receivers, "receiver"),
               bands > 1 ? " with " + counted(bands, "band") : "");
    }
    std::size_t missed = 0;
    for (const double power : powers) {
        if (std::isnan(power) && expected > 1) {
            ++missed;
        } else {
            check_power(power);
        }
    }
    if (missed == expected) {
        refuse("all {} powers are missing; measure the probe again", expected);
    }
}

namespace model {

void Observations::add(const Observation& observation)
{
    const Configuration& probe = observation.configuration;
    d_probes.insert(d_probes.end(), probe.begin(), probe.end());
    d_powers.resize(observation.powers.size());
    for (std::size_t i = 0; i < d_powers.size(); ++i) {
        d_powers[i].push_back(observation.powers[i]);
    }
}

std::size_t Observations::count(std::size_t power, std::size_t size) const
{
    const double* const powers = d_powers[power].data();
    return std::count_if(powers, powers + size, [](double p) { return !std::isnan(p); });
}

LogView Observations::view(std::size_t power, std::size_t size) const
{
    LogView all = { d_surface, d_probes.data(), d_powers[power].data(), size };
    if (count(power, size) == size) {
        return all;
    }
    struct Rows {
        std::vector<std::uint8_t> probes;
        std::vector<double> powers;
    };
    const auto read = std::make_shared<Rows>();
    for (std::size_t t = 0; t < size; ++t) {
        if (!std::isnan(all.powers[t])) {
            read->probes.insert(read->probes.end(), all.probe(t), all.probe(t + 1));
            read->powers.push_back(all.powers[t]);
        }
    }
    if (read->powers.empty()) {
        *read = { { all.probe(0), all.probe(1) }, { 0.0 } };
    }
    return {
        d_surface, read->probes.data(), read->powers.data(), read->powers.size(), read
    };
}

void check_memory(const Surface& surface,
                  std::uint64_t probes,
                  std::size_t powers,
                  std::size_t wave_scans)
{
    // The log, which may hold twice its size while it grows, and its packed copy; the
    // solver's values for each probe; its tables for each state. Each further power
    // has its own packed copy, and its own log if it missed readings. A scan keeps 44
    // bytes for four tilts to an element, at each of up to 64 bends.
    const double elements = surface.elements();
    const double needed =
        probes * 2 * elements +
        powers * (probes * (2 * elements + 256) + 128 * elements * surface.levels()) +
        elements * wave_scans * 44 * 4 * 64;
    const double present =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
    if (present > 0 && needed > present) {
        refuse(
            "a model of {} elements and {} probes{} needs {:.1f} GB of memory, and this "
            "machine has {:.1f}; use fewer probes, or pe, which needs none for them",
            surface.elements(),
            probes,
            powers > 1 ? fmt::format(" of {} powers each", powers) : "",
            needed / 1e9,
            present / 1e9);
    }
}

} // namespace model
} // namespace gr::irs
