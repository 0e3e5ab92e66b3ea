// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/local_search.h"

namespace gr::irs {

//! A smooth stand-in for an objective.
struct StandIn {
    int sharpness;     //!< as for Objective::softened()
    double null_floor; //!< added to a nulled power, as a share of its mean
};

//! A configuration with its fields, so that a move costs one operation for each power.
class SearchPosition
{
public:
    //! With `tangents`, the paths are taken afresh after each move.
    SearchPosition(const Objective& objective,
                   const std::vector<Reception>& receptions,
                   Tangents tangents = {})
        : d_objective(objective),
          d_receptions(receptions),
          d_tangents(std::move(tangents)),
          d_count(receptions.size()),
          d_elements(receptions[0].channel.paths.size()),
          d_guide(objective),
          d_paths(d_count * d_elements),
          d_states(d_count * levels()),
          d_fields(d_count),
          d_powers(d_count),
          d_trial(d_count),
          d_guide_floors(d_count),
          d_gradients(d_count)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            const Reception& reception = receptions[i];
            for (int n = 0; n < d_elements; ++n) {
                d_paths[n * d_count + i] = reception.channel.paths[n];
            }
            for (int k = 0; k < levels(); ++k) {
                d_states[k * d_count + i] = reception.states[k];
            }
            d_null_means.push_back(objective.nulls(i) ? reception.mean_power() : 0.0);
            d_floors.push_back(reception.noise + Objective::null_floor * d_null_means[i]);
            d_leader = objective.counts(i) ? i : d_leader;
        }
    }

    int elements() const { return d_elements; }
    int levels() const { return static_cast<int>(d_receptions[0].states.size()); }
    const Configuration& configuration() const { return d_configuration; }
    const std::vector<Complex>& gradients() const { return d_gradients; }

    void go_to(const Configuration& configuration)
    {
        d_configuration = configuration;
        for (std::size_t i = 0; i < d_count; ++i) {
            d_fields[i] = d_receptions[i].channel.direct;
        }
        for (int n = 0; n < d_elements; ++n) {
            for (std::size_t i = 0; i < d_count; ++i) {
                d_fields[i] += path(n, i) * d_states[configuration[n] * d_count + i];
            }
        }
        renew_tangents();
    }

    //! Each element takes the state that adds most to Σ Re(conj(direction)·field).
    void go_along(const std::vector<Complex>& directions)
    {
        d_gradients = directions;
        Configuration configuration(d_elements);
        for (int n = 0; n < d_elements; ++n) {
            configuration[n] = steepest_state(n);
        }
        go_to(configuration);
    }

    void guide_by(const StandIn& stage)
    {
        d_guide = d_objective.softened(stage.sharpness);
        for (std::size_t i = 0; i < d_count; ++i) {
            d_guide_floors[i] =
                d_receptions[i].noise + stage.null_floor * d_null_means[i];
        }
    }

    //! Looks at the powers that a move would give, for the next two to score.
    void consider(Move move)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            d_trial[i] = std::norm(d_fields[i] + change(move, i));
        }
    }
    void consider_staying() { consider({ 0, d_configuration[0] }); }
    double guide_score() { return d_guide.score(trial_with(d_guide_floors)); }
    double true_score() { return d_objective.score(trial_with(d_floors)); }

    void make(Move move)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            d_fields[i] += change(move, i);
        }
        d_configuration[move.element] = move.state;
        renew_tangents();
    }

    void find_gradients()
    {
        consider_staying();
        const std::vector<double> slopes = d_guide.slopes(trial_with(d_guide_floors));
        for (std::size_t i = 0; i < d_count; ++i) {
            d_gradients[i] = slopes[i] * d_fields[i];
        }
    }

    //! To first order, the element adds Re(worth · its state's response) to the guide.
    Complex worth(int element) const
    {
        double real = 0.0;
        double imaginary = 0.0;
        for (std::size_t i = 0; i < d_count; ++i) {
            const Complex& gradient = d_gradients[i];
            const Complex& h = path(element, i);
            real += gradient.real() * h.real() + gradient.imag() * h.imag();
            imaginary += gradient.real() * h.imag() - gradient.imag() * h.real();
        }
        return { real, imaginary };
    }

    //! Learned states differ a little between powers; those of one are enough to rank by.
    double value(Complex worth, int state) const
    {
        const Complex& response = d_states[state * d_count + d_leader];
        return worth.real() * response.real() - worth.imag() * response.imag();
    }

    std::uint8_t steepest_state(int element) const
    {
        const Complex per_response = worth(element);
        int best = 0;
        for (int k = 1; k < levels(); ++k) {
            best = value(per_response, k) > value(per_response, best) ? k : best;
        }
        return best;
    }

private:
    void renew_tangents()
    {
        if (!d_tangents) {
            return;
        }
        const std::vector<Reception> here = d_tangents(d_configuration);
        for (std::size_t i = 0; i < d_count; ++i) {
            for (int n = 0; n < d_elements; ++n) {
                d_paths[n * d_count + i] = here[i].channel.paths[n];
            }
            d_fields[i] = field(here[i].channel, here[i].states, d_configuration);
        }
    }

    const Complex& path(int element, std::size_t power) const
    {
        return d_paths[element * d_count + power];
    }

    Complex change(Move move, std::size_t power) const
    {
        const std::uint8_t now = d_configuration[move.element];
        return path(move.element, power) *
               (d_states[move.state * d_count + power] - d_states[now * d_count + power]);
    }

    const std::vector<double>& trial_with(const std::vector<double>& floors)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            d_powers[i] = d_trial[i] + floors[i];
        }
        return d_powers;
    }

    const Objective& d_objective;
    const std::vector<Reception>& d_receptions;
    Tangents d_tangents;
    std::size_t d_count; //!< of powers
    int d_elements;
    std::size_t d_leader = 0;
    Objective d_guide;
    std::vector<Complex> d_paths;  //!< by element, then power
    std::vector<Complex> d_states; //!< by state, then power
    Configuration d_configuration;
    std::vector<Complex> d_fields;
    std::vector<double> d_powers;
    std::vector<double> d_trial; //!< without noise
    std::vector<double> d_null_means;
    std::vector<double> d_floors;
    std::vector<double> d_guide_floors;
    std::vector<Complex> d_gradients;
};

} // namespace gr::irs
