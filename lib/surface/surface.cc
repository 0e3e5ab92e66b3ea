// SPDX-License-Identifier: GPL-3.0-or-later

#include "surface/surface.h"

#include "base/checks.h"
#include "base/units.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>

namespace gr::irs {

Surface::Surface(int elements, int levels, std::vector<Complex> states)
    : d_elements(in_range("the number of elements", elements, 1, max_elements)),
      d_states(std::move(states))
{
    in_range("the number of levels", levels, 2, max_levels);
    if (d_states.empty()) {
        for (int k = 0; k < levels; ++k) {
            // Exactly −1, so that a two-state surface is real.
            d_states.push_back(2 * k == levels ? -1.0
                                               : std::polar(1.0, 2 * pi * k / levels));
        }
    }
    if (this->levels() != levels) {
        refuse("{} state responses, expected one for each of {} levels",
               d_states.size(),
               levels);
    }
    for (const Complex state : d_states) {
        const double amplitude = in_range("a state's amplitude", std::abs(state), 0, 1e6);
        d_directions.push_back(amplitude > 0 ? state / amplitude : 0.0);
    }
    if (std::equal(d_states.begin() + 1, d_states.end(), d_states.begin())) {
        refuse("all states have the same response, so there is nothing to aim");
    }
}

void Surface::check(const Configuration& configuration) const
{
    if (configuration.size() != static_cast<std::size_t>(d_elements)) {
        refuse("{} states, expected {}", configuration.size(), d_elements);
    }
    // Unlike max_element, this loop is vectorised.
    std::uint8_t highest = 0;
    for (const std::uint8_t state : configuration) {
        highest = std::max(highest, state);
    }
    if (highest >= levels()) {
        const auto at = std::find(configuration.begin(), configuration.end(), highest);
        refuse("element {} has state {}, expected 0 to {}",
               at - configuration.begin(),
               highest,
               levels() - 1);
    }
}

std::uint8_t Surface::nearest_state(Complex direction) const
{
    int nearest = 0;
    double furthest = -INFINITY;
    for (int k = 0; k < levels(); ++k) {
        const double along = d_directions[k].real() * direction.real() +
                             d_directions[k].imag() * direction.imag();
        nearest = along > furthest ? k : nearest;
        furthest = std::max(furthest, along);
    }
    return nearest;
}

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

void check_power(double power)
{
    if (!std::isfinite(power)) {
        refuse("the power is {}, expected a finite number", power);
    }
    if (power < 0) {
        refuse("the power is {}, but a linear power is never negative; is it in dB?",
               power);
    }
    in_range("the power", power, 0, max_power);
}

std::string to_text(const Configuration& configuration)
{
    return fmt::format("{}", fmt::join(configuration, " "));
}

int bits_per_state(int levels)
{
    int width = 1;
    while ((1 << width) < levels) {
        ++width;
    }
    return width;
}

std::string to_hex(const Configuration& configuration, int levels)
{
    const int width = bits_per_state(levels);
    std::string hex = "0x";
    std::size_t filled = (4 - configuration.size() * width % 4) % 4;
    int digit = 0;
    for (const std::uint8_t state : configuration) {
        for (int bit = width - 1; bit >= 0; --bit) {
            digit = digit * 2 + ((state >> bit) & 1);
            if (++filled == 4) {
                hex += "0123456789abcdef"[digit];
                filled = 0;
                digit = 0;
            }
        }
    }
    return hex;
}

} // namespace gr::irs
