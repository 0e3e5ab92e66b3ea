// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/dipoles.h"
#include "surface/channel.h"

#include <functional>
#include <memory>

namespace gr::irs {

//! A solve takes N³ steps and holds N² numbers.
constexpr int max_coupled_elements = 1024;

//! The ways to and from each dipole, for one power.
struct Hops {
    Complex direct = 0.0; //!< with the wall's reflection: the field if no current flows
    std::vector<Complex> in = {};
    std::vector<Complex> out = {};
};

/*!
 * A grid of loaded dipoles. With the loads' reflections Γ, D = diag(1 − Γ) and the
 * couplings K, the field is
 *
 *     direct − outᵀ·(I + D·K)⁻¹·D·in
 *
 * which is the network's equation (Z + Z_load)·i = v, and holds for open loads too.
 */
class CoupledSurface
{
public:
    //! More is better. It is given one field for each power.
    using Merit = std::function<double(const std::vector<Complex>& fields)>;

    CoupledSurface(const Dipole& dipole,
                   double phase_deg,
                   int elements,
                   int columns,
                   double pitch_m);

    //! One for each of `hops`.
    std::vector<Complex> fields(const std::vector<Hops>& hops,
                                const Surface& surface,
                                const Configuration& configuration) const;

    //! The channel that there would be if each dipole stood alone.
    Channel uncoupled(const Hops& hops) const;

    //! The best configuration that a tabu search from `start` meets.
    Configuration climb(const std::vector<Hops>& hops,
                        const Surface& surface,
                        Configuration start,
                        const Merit& merit) const;

private:
    //! 1 − Γ of each state.
    std::vector<Complex> admittances(const Surface& surface) const;

    Complex d_turn;
    std::shared_ptr<const std::vector<Complex>> d_couplings; //!< K, which is symmetric
};

} // namespace gr::irs
