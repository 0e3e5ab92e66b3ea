// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/fixed_probes.h"

#include "base/checks.h"

#include <cstring>

namespace gr::irs {

Configuration random_configuration(const Surface& surface, Random random)
{
    const unsigned levels = surface.levels();
    Configuration configuration(surface.elements());
    if ((levels & (levels - 1)) != 0) {
        for (std::uint8_t& state : configuration) {
            state = random.below(levels);
        }
        return configuration;
    }
    // With a power of two, each byte of a draw is a state: the lowest byte first.
    const std::uint64_t mask = 0x0101010101010101U * (levels - 1);
    std::uint8_t* const states = configuration.data();
    const std::size_t size = configuration.size();
    for (std::size_t n = 0; n < size; n += 8) {
        std::uint64_t word = random.bits() & mask;
        if constexpr (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) {
            word = __builtin_bswap64(word);
        }
        if (n + 8 <= size) {
            std::memcpy(states + n, &word, 8);
        } else {
            std::memcpy(states + n, &word, size - n);
        }
    }
    return configuration;
}

FixedProbes::FixedProbes(const Surface& surface,
                         std::uint64_t seed,
                         std::vector<Configuration> codebook)
    : d_surface(surface), d_seed(seed), d_codebook(std::move(codebook))
{
    for (std::size_t row = 0; row < d_codebook.size(); ++row) {
        try {
            surface.check(d_codebook[row]);
        } catch (const std::invalid_argument& error) {
            refuse("codebook row {}: {}", row + 1, error.what());
        }
    }
}

Configuration FixedProbes::next()
{
    if (d_codebook.empty()) {
        return random_configuration(d_surface,
                                    Random(d_seed, Purpose::probes, d_index++));
    }
    while (true) {
        const Configuration& probe = d_codebook[d_index++ % d_codebook.size()];
        const auto skipped = d_skipped.find(probe);
        if (skipped == d_skipped.end() || skipped->second == 0) {
            return probe;
        }
        --skipped->second;
    }
}

Origin FixedProbes::skip(const Configuration& configuration)
{
    if (!d_codebook.empty()) {
        ++d_skipped[configuration];
        return Origin::codebook;
    }
    const Random random(d_seed, Purpose::probes, d_index++);
    d_own_log = d_own_log && configuration == random_configuration(d_surface, random);
    return d_own_log ? Origin::random : Origin::unknown;
}

} // namespace gr::irs
