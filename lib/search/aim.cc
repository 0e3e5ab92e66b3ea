// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/aim.h"

#include "base/units.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::irs {
namespace {

using model::Belief;
using model::ProbeMatrix;

//! A belief's powers are scaled; objectives compare those of the log.
Channel in_units_of_log(Channel channel, const Belief& belief)
{
    const double unit = std::sqrt(belief.scale());
    channel.direct *= unit;
    for (Complex& path : channel.paths) {
        path *= unit;
    }
    return channel;
}

} // namespace

Aim::Aim(const std::vector<Belief>& beliefs, const Objective& objective)
    : d_beliefs(beliefs), d_objective(objective)
{
    std::vector<Channel> channels;
    channels.reserve(beliefs.size());
    for (const Belief& belief : beliefs) {
        channels.push_back(in_units_of_log(belief.channel(), belief));
    }
    d_best = objective.best(channels, surface());
}

double Aim::predicted_gain() const
{
    std::vector<double> aimed;
    std::vector<double> random;
    for (const Belief& belief : d_beliefs) {
        aimed.push_back(belief.scale() * belief.expected_power(d_best));
        random.push_back(belief.scale() * belief.expected_random_power());
    }
    const double reference = d_objective.score(random);
    return reference > 0 ? d_objective.score(aimed) / reference : 1.0;
}

double Aim::expected_loss() const
{
    // The more paths there are, the less the draws differ.
    const int draws = std::clamp(2000 / surface().elements(), 2, 64);
    Random random(0, Purpose::method);
    double reachable = 0.0;
    double reached = 0.0;
    for (int i = 0; i < draws; ++i) {
        std::vector<Channel> channels;
        channels.reserve(d_beliefs.size());
        for (const Belief& belief : d_beliefs) {
            channels.push_back(in_units_of_log(belief.draw(random), belief));
        }
        reachable += d_objective.score_on(
            channels, surface(), d_objective.best(channels, surface()));
        reached += d_objective.score_on(channels, surface(), d_best);
    }
    return reached > 0 ? reachable / reached : 1.0;
}

void Aim::describe(const model::LogView& log, Result& result) const
{
    const Belief& belief = d_beliefs[0];
    const ProbeMatrix& matrix = belief.matrix();
    const model::Posterior& posterior = belief.posterior();
    const Channel& channel = belief.channel();
    const double best_rad = std::arg(field(channel, surface(), d_best));
    const Complex unit = std::polar(std::sqrt(belief.scale()), -std::arg(channel.direct));

    Model& model = result.model.emplace();
    model.direct = std::abs(channel.direct * unit);
    model.states = posterior.states;
    model.noise_power =
        belief.scale() * (posterior.noise.variance + posterior.noise.floor);
    int never_moved = 0;
    for (int n = 0; n < log.surface.elements(); ++n) {
        const int column = matrix.column_of(n);
        const bool moved = column != ProbeMatrix::no_column;
        const Complex path =
            moved ? channel.paths[column] / (1.0 * matrix.members(column)) : 0.0;
        result.configuration.push_back(moved ? d_best[column] : log.probes[n]);
        result.amplitudes.push_back(std::abs(path));
        const double phase_rad = std::remainder(best_rad - std::arg(path), 2 * pi);
        result.phases_rad.push_back(path == 0.0 ? 0.0 : phase_rad > -pi ? phase_rad : pi);
        model.paths.push_back(path * unit);
        never_moved += moved ? 0 : 1;
    }
    result.predicted_gain_db = to_db(predicted_gain());
    if (never_moved > 0) {
        result.warnings.push_back(
            fmt::format("{} of {} elements never changed state, so the data say nothing "
                        "about them and they keep that state",
                        never_moved,
                        log.surface.elements()));
    }
}

} // namespace gr::irs
