// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/states.h"

#include "base/units.h"
#include "surface/channel.h"
#include "surface/states.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! A state differs if it is off by so many standard errors,
constexpr double least_errors = 4;
//! and by this share of the states' spread, which is 6 degrees or 0.9 dB.
constexpr double least_difference = 0.1;

//! The changes of a set of states that powers cannot see.
struct Gauge {
    Complex from = 0.0;
    Complex factor = 1.0;
    Complex to = 0.0;
    bool conjugates = false;

    Complex operator()(Complex state) const
    {
        return to + factor * (conjugates ? std::conj(state - from) : state - from);
    }
};

//! Gives `states` the mean and the spread of `wanted`, and turns them nearest to those.
Gauge nearest_gauge(const std::vector<Complex>& states,
                    const std::vector<Complex>& wanted)
{
    const RandomResponse own(states);
    const RandomResponse other(wanted);
    Complex plain = 0.0;
    Complex mirrored = 0.0;
    for (std::size_t k = 0; k < states.size(); ++k) {
        plain += (wanted[k] - other.mean) * std::conj(states[k] - own.mean);
        mirrored += (wanted[k] - other.mean) * (states[k] - own.mean);
    }
    const bool conjugates = std::abs(mirrored) > std::abs(plain);
    return { own.mean,
             std::polar(std::sqrt(other.variance / own.variance),
                        std::arg(conjugates ? mirrored : plain)),
             other.mean,
             conjugates };
}

//! The centre of the circle that is nearest the states, by Kåsa's least squares. If they
//! lie nearly on a line, it is their mean.
Complex centre_of(const std::vector<Complex>& states)
{
    const RandomResponse response(states);
    Complex pseudo = 0.0;
    Complex skew = 0.0;
    for (const Complex state : states) {
        const Complex gap = state - response.mean;
        pseudo += gap * gap / static_cast<double>(states.size());
        skew += gap * std::norm(gap) / static_cast<double>(states.size());
    }
    const double squared = response.variance * response.variance;
    const double determinant = squared - std::norm(pseudo);
    return determinant < 0.05 * squared
               ? response.mean
               : response.mean +
                     (response.variance * skew - pseudo * std::conj(skew)) / determinant;
}

//! A phase shifter's states lie on a circle, so that is how a user would measure them:
//! about its centre, with the strongest at 1 and the first at `first_rad`.
Gauge circle_gauge(const std::vector<Complex>& states, bool conjugates, double first_rad)
{
    Gauge gauge = { centre_of(states), 1.0, 0.0, conjugates };
    double largest = 0.0;
    for (const Complex state : states) {
        largest = std::max(largest, std::abs(gauge(state)));
    }
    gauge.factor = std::polar(1 / largest, first_rad - std::arg(gauge(states[0])));
    return gauge;
}

//! What the model's channel loses if its states are taken for `believed`.
double cost_of_believing(const Model& model, const std::vector<Complex>& believed)
{
    const Channel channel = { model.direct, model.paths };
    const int elements = model.paths.size();
    const Surface surface(elements, model.states.size(), model.states);
    const Gauge gauge = nearest_gauge(believed, model.states);
    std::vector<Complex> states(believed.size());
    std::transform(believed.begin(), believed.end(), states.begin(), gauge);
    const Configuration chosen =
        optimum(channel, Surface(elements, states.size(), states));
    return to_db(std::norm(field(channel, surface, optimum(channel, surface))) /
                 std::norm(field(channel, surface, chosen)));
}

} // namespace

void compare_states(const Model& model, BoardSurvey& survey)
{
    const std::vector<double>& variances = model.state_variances;
    const std::vector<Complex>& described = survey.described_states;
    Gauge gauge = nearest_gauge(model.states, described);
    const double spread = std::sqrt(RandomResponse(described).variance);
    for (std::size_t k = 0; k < described.size(); ++k) {
        const double error = std::abs(gauge.factor) * std::sqrt(variances[k]);
        survey.states_differ |= std::abs(gauge(model.states[k]) - described[k]) >
                                std::max(least_errors * error, least_difference * spread);
    }
    if (survey.states_differ) {
        gauge = circle_gauge(model.states, gauge.conjugates, std::arg(described[0]));
        survey.states_cost_db = cost_of_believing(model, described);
    }
    survey.states.clear();
    for (std::size_t k = 0; k < described.size(); ++k) {
        survey.states.push_back(gauge(model.states[k]));
        survey.state_errors.push_back(std::abs(gauge.factor) * std::sqrt(variances[k]));
    }
}

} // namespace gr::irs
