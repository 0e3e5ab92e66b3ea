// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/gathering.h"

#include "base/checks.h"

namespace gr::irs {

void Gathering::add(const Configuration& configuration,
                    std::size_t part,
                    std::uint64_t line,
                    std::size_t power,
                    double value)
{
    auto& [key, pattern] = *d_patterns.try_emplace({ part, configuration }).first;
    pattern.readings.resize(d_powers);
    const std::size_t repeat = pattern.readings[power]++;
    if (repeat == pattern.observations.size()) {
        pattern.observations.push_back(d_observations.size());
        d_observations.push_back(
            { &key.second, std::vector<double>(d_powers, NAN), part, line });
    }
    d_observations[pattern.observations[repeat]].powers[power] = value;
    constexpr double most_gaps = 1e8;
    if (1.0 * d_observations.size() * d_powers > most_gaps + ++d_rows) {
        refuse("the rows of the {} powers share too few configurations to be gathered; "
               "pick fewer with --where",
               d_powers);
    }
}

} // namespace gr::irs
