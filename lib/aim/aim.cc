// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/aim.h"

#include "aim/coupled_search.h"
#include "base/format.h"
#include "base/units.h"


#include <algorithm>

namespace gr::irs {
namespace {

using model::Belief;
using model::ProbeMatrix;

constexpr int no_column = ProbeMatrix::no_column;

void describe_response(const model::Posterior& posterior, Model& model)
{
    const model::Response& response = posterior.response;
    model.states = response.states;
    for (const model::PathBelief& state : posterior.states.changes) {
        model.state_variances.push_back(state.variance);
    }
    for (std::size_t d = 0; d < response.coupling.size(); ++d) {
        const auto [rows, columns] = response.neighbourhood->offsets()[d];
        model.coupling.push_back({ rows,
                                   columns,
                                   response.coupling[d],
                                   posterior.coupling.changes[d].variance });
    }
    if (response.coupled()) {
        model.panel_columns = response.neighbourhood->panel_columns();
    }
}

void describe_waves(const model::Belief& belief,
                    const model::Aperture& aperture,
                    Result& result)
{
    double power = belief.posterior().path_variance;
    for (const model::FittedWave& wave : belief.waves()) {
        power += wave.power();
    }
    for (const model::FittedWave& wave : belief.waves()) {
        result.waves.push_back({ aperture.in_turns(model::tilt_x, wave.shape),
                                 aperture.in_turns(model::tilt_y, wave.shape),
                                 aperture.in_turns(model::bend_x, wave.shape),
                                 aperture.in_turns(model::bend_y, wave.shape),
                                 wave.power() / power });
    }
    result.explanation = result.waves.empty() ? "independent" : "waves";
}

} // namespace

Aim::Aim(const std::vector<Belief>& beliefs, Objective objective, int starts)
    : d_beliefs(beliefs), d_objective(std::move(objective))
{
    for (std::size_t i = 0; i < beliefs.size(); ++i) {
        d_leader =
            beliefs[i].matrix().columns() > leader().matrix().columns() ? i : d_leader;
    }
    for (const Belief& belief : beliefs) {
        Reception& mean = d_means.emplace_back(reception_of(belief.channel(), belief));
        mean.noise += std::max(
            belief.scale() * belief.bare_random_power() - mean.mean_power(), 0.0);
    }
    d_best = d_objective.best(d_means, starts);
    if (coupled()) {
        d_best = best_when_coupled(
            d_objective, d_means, d_best, starts, [&](const Configuration& columns) {
                return tangents(columns);
            });
        d_means = tangents(d_best);
    }
}

bool Aim::coupled() const
{
    return std::any_of(d_beliefs.begin(), d_beliefs.end(), [](const Belief& belief) {
        return belief.response().coupled();
    });
}

Configuration Aim::improved(const std::vector<Reception>& drawn) const
{
    return coupled() ? improve_nearby(d_objective, drawn, d_best)
                     : d_objective.improve(drawn, d_best);
}

Configuration Aim::columns_of(const Belief& belief, const Configuration& columns) const
{
    return &belief == &leader() ? columns
                                : belief.matrix().by_column(by_element(columns));
}

std::vector<Reception> Aim::tangents(const Configuration& columns) const
{
    std::vector<Reception> receptions;
    for (std::size_t i = 0; i < d_beliefs.size(); ++i) {
        const Belief& belief = d_beliefs[i];
        receptions.push_back(
            reception_of(belief.tangent(columns_of(belief, columns)), belief));
        receptions.back().noise = d_means[i].noise;
    }
    return receptions;
}

Channel Aim::tangent(std::size_t power) const
{
    return d_beliefs[power].tangent(columns_of(d_beliefs[power], d_best));
}

// A belief's powers are scaled, and one that missed readings may have other columns.
Reception Aim::reception_of(const Channel& channel, const Belief& belief) const
{
    const model::Posterior& posterior = belief.posterior();
    Reception reception = { channel,
                            posterior.response.states,
                            belief.scale() *
                                (posterior.noise.variance + posterior.noise.floor) };
    auto& [direct, paths] = reception.channel;
    if (&belief != &leader()) {
        const std::vector<Complex> shares = belief.matrix().by_element(channel.paths);
        paths.assign(leader().matrix().columns(), 0.0);
        const Configuration still = by_element(Configuration(paths.size()));
        for (int n = 0; n < elements(); ++n) {
            if (const int column = leader().matrix().column_of(n); column != no_column) {
                paths[column] += shares[n];
            } else {
                direct += shares[n] * posterior.response.states[still[n]];
            }
        }
    }
    const double unit = std::sqrt(belief.scale());
    direct *= unit;
    for (Complex& path : paths) {
        path *= unit;
    }
    return reception;
}

std::vector<Reception> Aim::draw(Random& random) const
{
    std::vector<Reception> receptions;
    receptions.reserve(d_beliefs.size());
    for (const Belief& belief : d_beliefs) {
        receptions.push_back(
            reception_of(belief.draw(columns_of(belief, d_best), random), belief));
    }
    return receptions;
}

std::vector<double> Aim::expected_powers(const Configuration& configuration) const
{
    std::vector<double> powers;
    powers.reserve(d_beliefs.size());
    for (const Belief& belief : d_beliefs) {
        const Configuration columns = belief.matrix().by_column(configuration);
        powers.push_back(belief.scale() * belief.expected_power(columns));
    }
    return powers;
}

std::vector<double> Aim::expected_random_powers() const
{
    std::vector<double> powers;
    powers.reserve(d_beliefs.size());
    for (const Belief& belief : d_beliefs) {
        powers.push_back(belief.scale() * belief.expected_random_power());
    }
    return powers;
}

double Aim::expected_loss() const
{
    // The more paths there are, the less the draws differ.
    const int draws = std::clamp(2000 / leader().surface().elements(), 2, 64);
    Random random(0, Purpose::method);
    double reachable = 0.0;
    double reached = 0.0;
    for (int i = 0; i < draws; ++i) {
        const std::vector<Reception> drawn = draw(random);
        reachable += d_objective.score_on(drawn, improved(drawn));
        reached += d_objective.score_on(drawn, d_best);
    }
    // A tangent promises a little that the coupled channel does not keep.
    const double illusion = coupled() ? d_objective.score_on(d_means, improved(d_means)) /
                                            d_objective.score_on(d_means, d_best)
                                      : 1.0;
    return reached > 0 ? std::max(reachable / reached / illusion, 1.0) : 1.0;
}

std::vector<Complex> Aim::draw_weights(Random& random) const
{
    const Configuration aimed = improved(draw(random));
    std::vector<Complex> weights = field_gradients(d_objective, d_means, aimed);
    double total = 0.0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        weights[i] = std::conj(weights[i]) * std::sqrt(d_beliefs[i].scale());
        total += std::abs(weights[i]);
    }
    for (Complex& weight : weights) {
        weight = total > 0 ? weight / total : 1.0 / weights.size();
    }
    return weights;
}

std::vector<Move> Aim::cheapest_moves(std::size_t count) const
{
    std::vector<int> first_member(d_best.size());
    for (int n = elements(); n-- > 0;) {
        if (const int column = leader().matrix().column_of(n); column != no_column) {
            first_member[column] = n;
        }
    }
    std::vector<Move> moves = irs::cheapest_moves(d_objective, d_means, d_best, count);
    for (Move& move : moves) {
        move.element = first_member[move.element];
    }
    return moves;
}

Model Aim::model_of(std::size_t power) const
{
    const Belief& belief = d_beliefs[power];
    const model::Posterior& posterior = belief.posterior();
    const Channel& channel = belief.channel();
    const Complex unit = std::polar(std::sqrt(belief.scale()), -std::arg(channel.direct));
    Model model;
    model.direct = std::abs(channel.direct * unit);
    model.noise_power =
        belief.scale() * (posterior.noise.variance + posterior.noise.floor);
    model.paths = belief.matrix().by_element(channel.paths);
    for (int n = 0; n < elements(); ++n) {
        model.paths[n] *= unit;
        const int column = belief.matrix().column_of(n);
        const model::PathBelief path =
            column == no_column ? model::PathBelief{ 0.0, posterior.path_variance }
                                : posterior.paths[column];
        const Complex share =
            unit / (column == no_column ? 1.0 : belief.matrix().members(column));
        model.variances.push_back(path.variance * std::norm(share));
        model.pseudo_variances.push_back(path.pseudo * share * share);
    }
    describe_response(posterior, model);
    return model;
}

void Aim::describe(std::size_t power,
                   const model::Aperture* aperture,
                   Result& result) const
{
    const Belief& belief = d_beliefs[power];
    result.configuration = best();
    result.model = model_of(power);
    if (aperture != nullptr) {
        describe_waves(belief, *aperture, result);
    }
    const double best_rad = std::arg(belief.field(columns_of(belief, d_best)));
    int never_moved = 0;
    const std::vector<Complex> paths = belief.matrix().by_element(belief.channel().paths);
    for (int n = 0; n < elements(); ++n) {
        const Complex path = paths[n];
        result.amplitudes.push_back(std::abs(path));
        const double phase_rad = std::remainder(best_rad - std::arg(path), 2 * pi);
        result.phases_rad.push_back(path == 0.0 ? 0.0 : phase_rad > -pi ? phase_rad : pi);
        never_moved += leader().matrix().column_of(n) == no_column ? 1 : 0;
    }
    if (never_moved > 0) {
        result.warnings.push_back(
            fmt::format("{} of {} elements never changed state, so the data say nothing "
                        "about them and they keep that state",
                        never_moved,
                        elements()));
    }
}

} // namespace gr::irs
