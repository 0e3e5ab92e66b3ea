// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>

namespace gr::irs {

//! What a generator is for. One seed gives each purpose independent numbers.
enum class Purpose : std::uint64_t { probes = 1, fading, noise, guess, trial, method };

//! SplitMix64. The standard library's distributions differ between platforms; these
//! integers do not. Keying by `index` makes an item independent of those drawn before it.
class Random
{
public:
    Random(std::uint64_t seed, Purpose purpose, std::uint64_t index = 0)
        : d_state(mix(mix(mix(seed) + static_cast<std::uint64_t>(purpose)) + index))
    {
    }

    std::uint64_t bits() { return mix(d_state += 0x9e3779b97f4a7c15); }

    //! Uniform in [0, count), for count up to 2³².
    std::uint32_t below(std::uint64_t count) { return ((bits() >> 32) * count) >> 32; }

    //! Uniform in [0, 1).
    double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

    //! Complex Gaussian of mean power 1, by the polar method.
    std::complex<double> gaussian()
    {
        while (true) {
            const double real = 2 * uniform() - 1;
            const double imaginary = 2 * uniform() - 1;
            const double square = real * real + imaginary * imaginary;
            if (square < 1 && square > 0) {
                return std::complex(real, imaginary) *
                       std::sqrt(-std::log(square) / square);
            }
        }
    }

private:
    static std::uint64_t mix(std::uint64_t word)
    {
        word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
        word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
        return word ^ (word >> 31);
    }

    std::uint64_t d_state;
};

} // namespace gr::irs
