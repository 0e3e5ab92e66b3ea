// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/observation.h"

#include "base/checks.h"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <string_view>
#include <unordered_map>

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
    d_times_s.push_back(observation.time_s);
    d_origins.push_back(observation.origin);
    d_powers.resize(observation.powers.size());
    for (std::size_t i = 0; i < d_powers.size(); ++i) {
        d_powers[i].push_back(observation.powers[i]);
    }
}

void Observations::keep(const std::vector<std::size_t>& rows)
{
    const auto keep_in = [&](auto& values, std::size_t width) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
            std::memmove(
                &values[i * width], &values[rows[i] * width], width * sizeof(values[0]));
        }
        values.resize(rows.size() * width);
    };
    keep_in(d_probes, d_surface.elements());
    keep_in(d_times_s, 1);
    keep_in(d_origins, 1);
    for (std::vector<double>& powers : d_powers) {
        keep_in(powers, 1);
    }
}

LogView without_gaps(const LogView& log, const std::vector<double>& powers)
{
    struct Copy {
        std::vector<std::uint8_t> probes;
        std::vector<double> powers;
        std::vector<std::size_t> rows;
    };
    const auto copy = std::make_shared<Copy>();
    for (std::size_t t = 0; t < log.size; ++t) {
        if (!std::isnan(powers[t])) {
            copy->powers.push_back(powers[t]);
            copy->rows.push_back(t);
        }
    }
    if (copy->rows.empty()) {
        *copy = { {}, { 0.0 }, { 0 } };
    }
    const std::size_t size = copy->rows.size();
    for (std::size_t t = 0; t < log.size && size < log.size; ++t) {
        if (!std::isnan(powers[t]) || t == copy->rows[0]) {
            copy->probes.insert(copy->probes.end(), log.probe(t), log.probe(t + 1));
        }
    }
    return { log.surface,
             size < log.size ? copy->probes.data() : log.probes,
             copy->powers.data(),
             size,
             copy,
             copy->rows.data() };
}

Patterns::Patterns(const LogView& log)
{
    std::unordered_map<std::string_view, std::size_t> numbers;
    of_row.reserve(log.size);
    for (std::size_t t = 0; t < log.size; ++t) {
        const std::string_view probe(reinterpret_cast<const char*>(log.probe(t)),
                                     log.surface.elements());
        const auto [entry, fresh] = numbers.emplace(probe, numbers.size());
        if (fresh) {
            first_row.push_back(t);
        }
        of_row.push_back(entry->second);
    }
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
