// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tracking/follower.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! Of the beam's field. A random probe has little of it, and a perturbed beam over 0.8.
constexpr double near_field_share = 0.55;
//! The powers answer steeply to the weights, which would swing if they followed fast or
//! sought the weakest power sharply.
constexpr double weight_step = 0.008;
constexpr int sharpness = 4;
constexpr double least_weight = 1e-2;

//! One turn across the grid, as a Motion counts tilts: 2π/√12.
constexpr double beam_width_rad = 1.81;
//! The tilts at which a beam is recognised, either way, in quarters of its width.
constexpr int scanned_quarters = 12;
constexpr double same_beam_share = 0.75;

std::vector<bool> with_an_effect(const Result& aimed)
{
    std::vector<bool> kept(std::max<std::size_t>(aimed.powers.size(), 1), true);
    for (std::size_t i = 0; i < aimed.powers.size(); ++i) {
        kept[i] = aimed.powers[i].effect && aimed.powers[i].model;
    }
    return kept;
}

Complex reflected(const Channel& channel,
                  const std::vector<Complex>& states,
                  const Configuration& configuration)
{
    Complex sum = 0.0;
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        sum += channel.paths[n] * states[configuration[n]];
    }
    return sum;
}

//! About what the paths give when they are all in phase.
double full_field(const Channel& channel)
{
    double power = 0.0;
    for (const Complex path : channel.paths) {
        power += std::norm(path);
    }
    return std::sqrt(power * channel.paths.size()) + 1e-150;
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
}

} // namespace

Follower::Follower(const Task& task, const Result& aimed)
    : d_task(task),
      d_objective(task.objective->only(with_an_effect(aimed))),
      d_beam(aimed.configuration)
{
    const std::optional<Grid> grid = task.settings.waves ? task.grid : std::nullopt;
    for (std::size_t i = 0; i < d_objective.powers(); ++i) {
        if (d_objective.serves(i)) {
            const Model& fitted =
                aimed.powers.empty() ? *aimed.model : *aimed.powers[i].model;
            Part& part = d_parts.emplace_back(Part{ i, { fitted, grid } });
            part.channel = part.belief.channel(0);
            part.field =
                part.channel.direct + reflected(part.channel, fitted.states, d_beam);
        }
    }
    // Waves are found so quickly that the room may have been moving all along.
    if (!aimed.waves.empty()) {
        resume();
    }
    steer();
}

// The objective's logarithm grows with a field F as slope·Re(conj(F)·change). The weight
// is slope·|F| times the paths' size, which has no unit. All of it follows slowly: a pull
// that answered a weak field at once would overshoot, and swing between the receivers.
void Follower::weigh(double step)
{
    std::vector<double> powers(d_objective.powers());
    for (const Part& part : d_parts) {
        powers[part.power] = std::norm(part.field);
    }
    const std::vector<double> slopes = d_objective.softened(sharpness).slopes(powers);
    for (Part& part : d_parts) {
        const double weight =
            std::max(slopes[part.power] * std::abs(part.field) * full_field(part.channel),
                     least_weight);
        part.log_weight += step * (std::log(weight) - part.log_weight);
    }
}

Configuration Follower::project(const std::vector<Channel>& channels) const
{
    const std::size_t levels = d_task.surface.levels();
    std::vector<double> reach(d_beam.size() * levels);
    for (std::size_t i = 0; i < d_parts.size(); ++i) {
        const Part& part = d_parts[i];
        const Complex pull =
            part.field == 0.0
                ? 0.0
                : std::polar(std::exp(part.log_weight) / full_field(part.channel),
                             -std::arg(part.field));
        for (std::size_t n = 0; n < d_beam.size(); ++n) {
            const Complex path = pull * channels[i].paths[n];
            for (std::size_t k = 0; k < levels; ++k) {
                const Complex state = part.belief.states()[k];
                reach[n * levels + k] +=
                    path.real() * state.real() - path.imag() * state.imag();
            }
        }
    }
    Configuration configuration(d_beam.size());
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        const auto first = reach.begin() + n * levels;
        configuration[n] = std::max_element(first, first + levels) - first;
    }
    return configuration;
}

// One step from the last beam, and not the optimum afresh: a wave has equally good beams
// of every phase, and to leap between them would disturb the readings for no gain.
void Follower::steer()
{
    std::vector<Channel> channels;
    channels.reserve(d_parts.size());
    for (const Part& part : d_parts) {
        channels.push_back(part.belief.channel(1));
    }
    d_beam = project(channels);
    for (std::size_t i = 0; i < d_parts.size(); ++i) {
        Part& part = d_parts[i];
        part.channel = std::move(channels[i]);
        part.field =
            part.channel.direct + reflected(part.channel, part.belief.states(), d_beam);
    }
    weigh(weight_step);
}

// Probes come in pairs of opposite perturbations, which a slow change of the level cannot
// imitate.
Configuration Follower::probe(std::uint64_t index, std::uint64_t ahead) const
{
    Random random(d_task.settings.seed, Purpose::method, index / 2);
    std::vector<Channel> channels;
    channels.reserve(d_parts.size());
    for (const Part& part : d_parts) {
        channels.push_back(part.belief.perturbed(
            ahead, Random(random.bits(), Purpose::method), index % 2 == 0 ? 1 : -1));
    }
    return project(channels);
}

bool Follower::is_near(const Configuration& configuration) const
{
    double kept = 0.0;
    double whole = 0.0;
    for (const Part& part : d_parts) {
        const Complex beam = part.field - part.channel.direct;
        const Complex other =
            reflected(part.channel, part.belief.states(), configuration);
        const double weight = std::exp(part.log_weight);
        kept += beam == 0.0 ? 0.0 : weight * std::abs(other / beam);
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
    return project({ d_parts[0].belief.channel(
        1, { 2 * pi * random.uniform(), tilt.real(), tilt.imag() }) });
}

// The tilts' turns are multiplied up, which saves a sine for each element and tilt.
bool Follower::turn_to(const Configuration& configuration)
{
    Part& part = d_parts[0];
    const double step = beam_width_rad / 4;
    const double first = -scanned_quarters * step;
    const Channel still = part.belief.channel(1);
    const Channel stepped = part.belief.channel(1, { 0, step });
    double most = same_beam_share * std::abs(part.field - part.channel.direct);
    std::optional<model::Motion::Terms> found;
    for (int down = 0; down <= 2 * scanned_quarters; ++down) {
        Channel tilted = part.belief.channel(1, { 0, first, first + down * step });
        for (int across = 0; across <= 2 * scanned_quarters; ++across) {
            const double length =
                std::abs(reflected(tilted, part.belief.states(), configuration));
            if (length > most) {
                most = length;
                found = { 0, first + across * step, first + down * step };
            }
            for (std::size_t n = 0; n < tilted.paths.size(); ++n) {
                tilted.paths[n] *= stepped.paths[n] * std::conj(still.paths[n]) /
                                   (std::norm(still.paths[n]) + 1e-300);
            }
        }
    }
    if (!found) {
        return false;
    }
    part.belief.turn_by(*found);
    d_beam = configuration;
    part.channel = part.belief.channel(1);
    part.field =
        part.channel.direct + reflected(part.channel, part.belief.states(), d_beam);
    return true;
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
    const Part& first = d_parts[0];
    replace(*result.model, first.channel);
    for (std::size_t n = 0; n < d_beam.size(); ++n) {
        result.amplitudes[n] = std::abs(first.channel.paths[n]);
        const double phase_rad =
            std::arg(first.field * std::conj(first.channel.paths[n]));
        result.phases_rad[n] = phase_rad > -pi ? phase_rad : pi;
    }
    for (PowerResult& power : result.powers) {
        power.predicted_gain_db.reset();
        power.explained.reset();
    }
    for (const Part& part : d_parts) {
        if (!result.powers.empty()) {
            replace(*result.powers[part.power].model, part.channel);
        }
    }
}

} // namespace gr::irs
