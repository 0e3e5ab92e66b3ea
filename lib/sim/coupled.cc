// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/coupled.h"

#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"

#include <Eigen/LU>
#include <algorithm>

namespace gr::irs {
namespace {

using Eigen::MatrixXcd;
using Eigen::VectorXcd;

Eigen::Map<const VectorXcd> as_vector(const std::vector<Complex>& values)
{
    return { values.data(), static_cast<Eigen::Index>(values.size()) };
}

//! The surface in one configuration.
struct Network {
    Network(const std::vector<Complex>& couplings,
            const std::vector<Complex>& admittances,
            const Configuration& configuration)
        : loads(configuration.size()),
          mutual(couplings.data(), loads.size(), loads.size())
    {
        for (Eigen::Index n = 0; n < loads.size(); ++n) {
            loads[n] = admittances[configuration[n]];
        }
        MatrixXcd system = loads.asDiagonal() * mutual;
        system.diagonal().array() += 1.0;
        factors.compute(system);
    }

    //! (I + D·K)⁻¹·D·drives
    MatrixXcd currents(const MatrixXcd& drives) const
    {
        return factors.solve(MatrixXcd(loads.asDiagonal() * drives));
    }

    Complex field(const Hops& hops) const
    {
        return hops.direct - as_vector(hops.out)
                                 .cwiseProduct(currents(as_vector(hops.in)).col(0))
                                 .sum();
    }

    VectorXcd loads; //!< D
    Eigen::Map<const MatrixXcd> mutual;
    Eigen::PartialPivLU<MatrixXcd> factors;
};

//! A network whose loads change one at a time, each by an exact update of rank one.
class Switching
{
public:
    Switching(const Network& network, const std::vector<Hops>& hops)
        : d_loads(network.loads),
          d_echoes(network.mutual * MatrixXcd(network.factors.inverse()))
    {
        const auto local = [&](const std::vector<Complex>& hop) -> VectorXcd {
            return as_vector(hop) -
                   d_echoes * VectorXcd(d_loads.cwiseProduct(as_vector(hop)));
        };
        for (const Hops& own : hops) {
            d_fields.push_back(network.field(own));
            d_in.push_back(local(own.in));
            d_out.push_back(local(own.out));
        }
    }

    const std::vector<Complex>& fields() const { return d_fields; }

    void fields_with(int element, Complex load, std::vector<Complex>& fields) const
    {
        const Complex weight = weight_of(element, load);
        for (std::size_t i = 0; i < fields.size(); ++i) {
            fields[i] = d_fields[i] - weight * d_in[i][element] * d_out[i][element];
        }
    }

    void set(int element, Complex load)
    {
        fields_with(element, load, d_fields);
        const VectorXcd echo = d_echoes.col(element);
        const VectorXcd weighted = weight_of(element, load) * echo;
        for (std::size_t i = 0; i < d_fields.size(); ++i) {
            d_in[i] -= Complex(d_in[i][element]) * weighted;
            d_out[i] -= Complex(d_out[i][element]) * weighted;
        }
        d_echoes.noalias() -= weighted * echo.transpose();
        d_loads[element] = load;
    }

private:
    Complex weight_of(int element, Complex load) const
    {
        const Complex step = load - d_loads[element];
        return step / (1.0 + step * d_echoes(element, element));
    }

    VectorXcd d_loads;
    MatrixXcd d_echoes; //!< K·(I + D·K)⁻¹: the coupling, by way of all the other dipoles
    std::vector<Complex> d_fields;
    // The hops, with what the other dipoles scatter.
    std::vector<VectorXcd> d_in;
    std::vector<VectorXcd> d_out;
};

} // namespace

CoupledSurface::CoupledSurface(
    const Dipole& dipole, double phase_deg, int elements, int columns, double pitch_m)
    : d_turn(std::polar(1.0, phase_deg * pi / 180))
{
    in_range("the number of elements in a scene with dipoles",
             elements,
             1,
             max_coupled_elements);
    std::vector<Complex> by_offset(elements);
    for (int n = 1; n < elements; ++n) {
        const int rows = n / columns;
        by_offset[n] = dipole.coupling(n % columns * pitch_m, rows * pitch_m);
    }
    std::vector<Complex> couplings;
    for (int n = 0; n < elements; ++n) {
        for (int m = 0; m < elements; ++m) {
            couplings.push_back(by_offset[std::abs(n / columns - m / columns) * columns +
                                          std::abs(n % columns - m % columns)]);
        }
    }
    d_couplings = std::make_shared<const std::vector<Complex>>(std::move(couplings));
}

std::vector<Complex> CoupledSurface::admittances(const Surface& surface) const
{
    // A passive load reflects no more than it gets.
    double largest = 1.0;
    for (const Complex state : surface.states()) {
        largest = std::max(largest, std::abs(state));
    }
    std::vector<Complex> values;
    for (const Complex state : surface.states()) {
        values.push_back(1.0 - d_turn * state / largest);
    }
    return values;
}

std::vector<Complex> CoupledSurface::fields(const std::vector<Hops>& hops,
                                            const Surface& surface,
                                            const Configuration& configuration) const
{
    const Network network(*d_couplings, admittances(surface), configuration);
    std::vector<Complex> fields;
    fields.reserve(hops.size());
    for (const Hops& own : hops) {
        fields.push_back(network.field(own));
    }
    return fields;
}

Channel CoupledSurface::uncoupled(const Hops& hops) const
{
    Channel channel = { hops.direct };
    for (std::size_t n = 0; n < hops.in.size(); ++n) {
        channel.direct -= hops.in[n] * hops.out[n];
        channel.paths.push_back(d_turn * hops.in[n] * hops.out[n]);
    }
    return channel;
}

// Each step makes the best change, even one for the worse, of an element that has not
// just been changed. It ends once as many steps as there are elements gain nothing.
Configuration CoupledSurface::climb(const std::vector<Hops>& hops,
                                    const Surface& surface,
                                    Configuration start,
                                    const Merit& merit) const
{
    const std::vector<Complex> loads = admittances(surface);
    const int elements = surface.elements();
    const int tenure = static_cast<int>(std::sqrt(elements - 1));
    Switching network(Network(*d_couplings, loads, start), hops);
    Configuration best = start;
    double best_merit = merit(network.fields());
    std::vector<int> free_from(elements);
    std::vector<Complex> fields(hops.size());
    for (int step = 0, last_gain = 0; step < last_gain + elements; ++step) {
        interruption_point();
        int element = 0;
        int state = start[0];
        double most = -std::numeric_limits<double>::infinity();
        for (int n = 0; n < elements; ++n) {
            for (int k = 0; k < surface.levels(); ++k) {
                network.fields_with(n, loads[k], fields);
                const double value = merit(fields);
                if (k != start[n] && value > most &&
                    (step >= free_from[n] || value > best_merit)) {
                    std::tie(element, state, most) = std::tuple(n, k, value);
                }
            }
        }
        network.set(element, loads[state]);
        start[element] = state;
        free_from[element] = step + 1 + tenure;
        // Rounding must not pass for a gain.
        if (most > best_merit + 1e-9 * std::abs(best_merit)) {
            best = start;
            best_merit = most;
            last_gain = step + 1;
        }
    }
    return best;
}

} // namespace gr::irs
