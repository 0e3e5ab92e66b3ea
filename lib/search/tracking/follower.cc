// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tracking/follower.h"

#include "aim/local_search.h"
#include "base/units.h"
#include "model/waves/tilts.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! Of the beam's field. A random probe has little of it, and a perturbed beam over 0.8.
constexpr double near_field_share = 0.55;
//! The powers answer steeply to the weights, which would swing if they followed fast.
constexpr double weight_step = 0.008;
constexpr double least_weight = 1e-2;

//! One turn across the grid, as the factor of a Shape's tilt.
constexpr double beam_width_rad = pi;
//! How far either way a beam is recognised: three widths, and room for rounding.
constexpr double scanned_rad = 3.01 * beam_width_rad;
//! Between two such tilts a beam keeps 95 % of its field.
constexpr int tilts_per_beam = 4;
constexpr double same_beam_share = 0.75;

std::vector<bool> with_an_effect(const Result& aimed)
{
    std::vector<bool> kept(std::max<std::size_t>(aimed.powers.size(), 1), true);
    for (std::size_t i = 0; i < aimed.powers.size(); ++i) {
        kept[i] = aimed.powers[i].effect && aimed.powers[i].model;
    }
    return kept;
}

//! The size of what the surface adds to the direct path.
double reflected(const Reception& reception, const Configuration& configuration)
{
    return std::abs(field(reception.channel, reception.states, configuration) -
                    reception.channel.direct);
}

//! About what the paths give when they are all in phase.
double full_field(const Channel& channel)
{
    return std::sqrt(model::power_of(channel.paths) * channel.paths.size()) + 1e-150;
}

void replace(Model& model, const Channel& channel)
{
    const Complex turn = std::polar(1.0, -std::arg(channel.direct));
    model.direct = std::abs(channel.direct);
    for (std::size_t n = 0; n < channel.paths.size(); ++n) {
        model.paths[n] = channel.paths[n] * turn;
    }
    model.variances.clear();
    model.pseudo_variances.clear();
    // What coupling adds near the beam has passed into the paths.
    model.coupling.clear();
    model.panel_columns.clear();
}

} // namespace

Follower::Follower(const Task& task, const Result& aimed)
    : d_task(task),
      d_objective(task.objective->only(with_an_effect(aimed))),
      d_receptions(d_objective.powers()),
      d_beam(aimed.configuration)
{
    const std::optional<Grid> grid = task.settings.waves ? task.grid : std::nullopt;
    for (std::size_t i = 0; i < d_objective.powers(); ++i) {
        d_receptions[i].channel.paths.resize(d_beam.size());
        d_receptions[i].states = task.surface.states();
        if (d_objective.serves(i)) {
            const Model& fitted =
                aimed.powers.empty() ? *aimed.model : *aimed.powers[i].model;
            d_parts.push_back({ i, { fitted, grid } });
            d_receptions[i].channel = d_parts.back().belief.channel(0);
            d_receptions[i].states = fitted.states;
        }
    }
    find_pulls(0);
    // Waves are found so quickly that the room may have been moving all along.
    if (!aimed.waves.empty()) {
        resume();
    }
    steer();
}

// Only the size of each gradient follows slowly, as a weight that has no unit. A pull
// that answered a weak field at once would overshoot, and swing between the receivers.
void Follower::find_pulls(double step)
{
    d_pulls = field_gradients(d_objective, d_receptions, d_beam);
    for (Part& part : d_parts) {
        Complex& pull = d_pulls[part.power];
        const double size = full_field(d_receptions[part.power].channel);
        const double weight = std::max(std::abs(pull) * size, least_weight);
        part.log_weight += step * (std::log(weight) - part.log_weight);
        pull = std::polar(std::exp(part.log_weight) / size, std::arg(pull));
    }
}

// One step from the last beam, and not the optimum afresh: a wave has equally good beams
// of every phase, and to leap between them would disturb the readings for no gain.
void Follower::steer()
{
    for (const Part& part : d_parts) {
        d_receptions[part.power].channel = part.belief.channel(1);
    }
    d_beam = furthest_along(d_objective, d_receptions, d_pulls);
    find_pulls(weight_step);
}

// Probes come in pairs of opposite perturbations, which a slow change of the level cannot
// imitate.
Configuration Follower::probe(std::uint64_t index, std::uint64_t ahead) const
{
    Random random(d_task.settings.seed, Purpose::method, index / 2);
    std::vector<Reception> receptions = d_receptions;
    for (const Part& part : d_parts) {
        receptions[part.power].channel = part.belief.perturbed(
            ahead, Random(random.bits(), Purpose::method), index % 2 == 0 ? 1 : -1);
    }
    return furthest_along(d_objective, receptions, d_pulls);
}

bool Follower::is_near(const Configuration& configuration) const
{
    double kept = 0.0;
    double whole = 0.0;
    for (const Part& part : d_parts) {
        const double beam = reflected(d_receptions[part.power], d_beam);
        const double weight = std::exp(part.log_weight);
        kept += beam == 0
                    ? 0.0
                    : weight * reflected(d_receptions[part.power], configuration) / beam;
        whole += weight;
    }
    return kept >= near_field_share * whole;
}

bool Follower::can_scan() const
{
    return d_parts.size() == 1 && d_task.grid && d_task.settings.waves;
}

Configuration Follower::beside(std::uint64_t index, double widths) const
{
    Random random(d_task.settings.seed, Purpose::method, index);
    const Complex tilt = widths * beam_width_rad * random.gaussian();
    const std::vector<Complex> turns = d_parts[0].belief.aperture().paths_of(
        { tilt.real(), tilt.imag() }, 2 * pi * random.uniform());
    std::vector<Reception> receptions = d_receptions;
    std::vector<Complex>& paths = receptions[d_parts[0].power].channel.paths;
    std::transform(
        paths.begin(), paths.end(), turns.begin(), paths.begin(), std::multiplies());
    return furthest_along(d_objective, receptions, d_pulls);
}

bool Follower::turn_to(const Configuration& configuration)
{
    Part& part = d_parts[0];
    Reception& reception = d_receptions[part.power];
    // In units of the beam's field, which suits single precision.
    const double beam = reflected(reception, d_beam);
    std::vector<model::Tilts::Value> terms;
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        terms.emplace_back(reception.channel.paths[n] *
                           reception.states[configuration[n]] / beam);
    }
    model::Tilts tilts(part.belief.aperture(), 1, tilts_per_beam);
    tilts.transform(terms.data(), rounded_paths_of(part.belief.aperture(), {}).data());
    double most = same_beam_share;
    std::optional<model::Shape> found;
    for (std::size_t i = 0; i < tilts.size(); ++i) {
        const model::Shape shape = tilts.shape_at(i, {});
        const double share = std::abs(tilts.sums()[i]);
        if (share > most && std::max(std::abs(shape[model::tilt_x]),
                                     std::abs(shape[model::tilt_y])) <= scanned_rad) {
            most = share;
            found = shape;
        }
    }
    if (found) {
        part.belief.turn_by(*found);
        d_beam = configuration;
        reception.channel = part.belief.channel(1);
        find_pulls(0);
    }
    return found.has_value();
}

void Follower::update(const Observation& observation)
{
    for (Part& part : d_parts) {
        part.belief.update(observation.configuration, observation.powers[part.power]);
    }
    steer();
}

void Follower::pass()
{
    for (Part& part : d_parts) {
        part.belief.pass();
    }
    steer();
}

void Follower::resume()
{
    for (Part& part : d_parts) {
        part.belief.expect_movement();
    }
}

// What only a fit to many probes can say is left out, as it is out of date.
void Follower::describe(Result& result) const
{
    result.configuration = d_beam;
    result.predicted_gain_db.reset();
    result.explained.reset();
    result.waves.clear();
    result.explanation.clear();
    result.warnings.clear();
    const Reception& first = d_receptions[d_parts[0].power];
    const Complex sum = field(first.channel, first.states, d_beam);
    replace(*result.model, first.channel);
    for (std::size_t n = 0; n < d_beam.size(); ++n) {
        result.amplitudes[n] = std::abs(first.channel.paths[n]);
        const double phase_rad = std::arg(sum * std::conj(first.channel.paths[n]));
        result.phases_rad[n] = phase_rad > -pi ? phase_rad : pi;
    }
    for (PowerResult& power : result.powers) {
        power.predicted_gain_db.reset();
        power.explained.reset();
    }
    for (const Part& part : d_parts) {
        if (!result.powers.empty()) {
            replace(*result.powers[part.power].model, d_receptions[part.power].channel);
        }
    }
}

} // namespace gr::irs
