// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"

#include <gnuradio/irs/configuration.h>

#include <complex>
#include <string>

namespace gr::irs {

using Complex = std::complex<double>;

constexpr int max_elements = 65536;
constexpr int max_levels = 256;
constexpr double max_probes = 1e9;
//! Far above any unit's range, and low enough that sums of squares stay finite.
constexpr double max_power = 1e100;

//! What the methods know of a surface: its size and the response of each state.
class Surface
{
public:
    //! With no `states`, state k has amplitude 1 and phase 2πk/K.
    Surface(int elements, int levels, std::vector<Complex> states = {});

    int elements() const { return d_elements; }
    int levels() const { return static_cast<int>(d_states.size()); }
    const std::vector<Complex>& states() const { return d_states; }

    //! Throws unless `configuration` holds one valid state per element.
    void check(const Configuration& configuration) const;

    //! The state whose phase is nearest that of `direction`, round the circle; the lowest
    //! of equals.
    std::uint8_t nearest_state(Complex direction) const;

private:
    int d_elements;
    std::vector<Complex> d_states;
    std::vector<Complex> d_directions; //!< the states, each of length 1 or 0
};

//! Independent uniform states.
Configuration random_configuration(const Surface& surface, Random random);

//! Throws unless `power` is a possible linear power.
void check_power(double power);

//! ⌈log2 K⌉.
int bits_per_state(int levels);

//! State indices with a space between them.
std::string to_text(const Configuration& configuration);

//! "0x" and ⌈log2 K⌉ bits per element, element 0 most significant, zeros padding the
//! front.
std::string to_hex(const Configuration& configuration, int levels);

} // namespace gr::irs
