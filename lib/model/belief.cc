// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/belief.h"
#include "model/response/choice.h"
#include "model/response/reflections.h"
#include "surface/states.h"

#include <algorithm>
#include <numeric>
#include <utility>


namespace gr::irs::model {
namespace {

//! They give the mean power of random probes on a coupled surface to about 0.15 dB.
constexpr int random_draws = 256;

//! The mean power, which a few outliers do not move.
double typical_power(const LogView& log)
{
    std::vector<double> powers(log.powers, log.powers + log.size);
    const auto high = powers.end() - 1 - powers.size() / 10;
    std::nth_element(powers.begin(), high, powers.end());
    const double ceiling = *high > 0 ? 4 * *high : max_power;
    double total = 0.0;
    for (const double power : powers) {
        total += std::min(power, ceiling);
    }
    return total / log.size > 0 ? total / log.size : 1.0;
}

} // namespace

Belief::Belief(const LogView& log,
               const FitOptions& options,
               const std::optional<WaveHint>& hint,
               const Belief* earlier)
    : d_options(options),
      d_given_states(log.surface.states()),
      d_scale(typical_power(log)),
      d_matrix(log.surface, log.probes, log.size),
      d_surface(log.surface)
{
    d_powers.reserve(log.size);
    for (std::size_t t = 0; t < log.size; ++t) {
        d_powers.push_back(std::min(log.powers[t] / d_scale, 1e6));
    }
    average_repeats(log);
    d_informative = d_matrix.columns() > 0 &&
                    !std::equal(d_powers.begin() + 1, d_powers.end(), d_powers.begin());
    if (d_informative) {
        WaveFit fit = best_fit(hint, earlier);
        d_found_response = d_options.learns.coupling != options.learns.coupling ||
                           d_options.learns.states != options.learns.states;
        d_waves = std::move(fit.waves);
        d_components = std::move(fit.components);
        if (hint && !d_waves.empty()) {
            d_wave_log_factor = hint->candidates.log_factor;
        }
        adopt(std::move(fit.posterior));
    } else {
        const double mean =
            std::accumulate(d_powers.begin(), d_powers.end(), 0.0) / d_powers.size();
        adopt({ std::sqrt(mean),
                std::vector<PathBelief>(d_matrix.columns()),
                { log.surface.states() } });
    }
}

// Probes that are steered by a learned response fit the given one ever worse, until a
// fresh start may no longer find its way there.
WaveFit Belief::best_fit(const std::optional<WaveHint>& hint, const Belief* earlier)
{
    const auto fit_from = [&](const WaveFit* from, const FitOptions& options) -> WaveFit {
        if (hint) {
            return fit_waves(
                d_matrix, d_powers, d_scale, d_given_states, options, *hint, from);
        }
        return { from != nullptr
                     ? settle_response(
                           d_matrix, d_powers, d_given_states, options, from->posterior)
                     : fit_posterior(d_matrix, d_powers, d_given_states, options) };
    };
    const auto chosen_from = [&](const WaveFit* from, FitOptions& options) {
        WaveFit fit = fit_from(from, options);
        return options.chooses_response ? choose_response(d_matrix,
                                                          d_powers,
                                                          d_given_states,
                                                          std::move(fit),
                                                          options,
                                                          fit_from)
                                        : fit;
    };
    WaveFit fresh = chosen_from(nullptr, d_options);
    if (earlier == nullptr || !earlier->found_response() ||
        earlier->d_matrix.columns() != d_matrix.columns() ||
        (earlier->response().coupled() && !d_options.neighbourhood)) {
        return fresh;
    }
    FitOptions options = d_options;
    options.learns = earlier->d_options.learns;
    const WaveFit start = carried_over(*earlier);
    WaveFit other = chosen_from(&start, options);
    if (!beats(other.posterior, fresh.posterior, d_powers)) {
        return fresh;
    }
    d_options = options;
    return other;
}

//! Its fit in this belief's units, and about these probes' mean responses.
WaveFit Belief::carried_over(const Belief& earlier)
{
    const double ratio = earlier.d_scale / d_scale;
    const double unit = std::sqrt(ratio);
    WaveFit fit = { earlier.d_posterior, earlier.d_waves };
    Posterior& start = fit.posterior;
    d_matrix.set_response(start.response);
    start.centre = unit * earlier.d_channel.direct;
    for (int n = 0; n < d_matrix.columns(); ++n) {
        PathBelief& path = start.paths[n];
        path = { unit * path.mean, ratio * path.variance, ratio * path.pseudo };
        start.centre += path.mean * d_matrix.mean_response(n);
    }
    start.path_variance *= ratio;
    start.noise.variance *= ratio;
    start.noise.floor *= ratio;
    for (FittedWave& wave : fit.waves) {
        for (Complex& amplitude : wave.amplitudes) {
            amplitude *= unit;
        }
    }
    return fit;
}

void Belief::cross_validate()
{
    if (!d_informative) {
        return;
    }
    FitOptions warm = d_options;
    warm.warm = { &d_components, &d_posterior };
    d_forecast = forecast_held_out(
        d_matrix, d_powers, d_given_states, forecast_by_waves() ? warm : d_options);
    // A fresh start might not find that response again, and one step from it may
    // overshoot where the probes are much alike.
    if (d_found_response && !forecast_by_waves()) {
        Forecast other = forecast_held_out(d_matrix, d_powers, d_given_states, warm);
        if (other.explained > d_forecast.explained) {
            d_forecast = std::move(other);
        }
    }
    // The whole fit got stuck, and a part's did not.
    std::optional<Posterior> closest = std::exchange(d_forecast.closest, {});
    if (d_forecast.explained > 0.2 && closest &&
        closest->error < 0.5 * d_posterior.error) {
        adopt(*std::move(closest));
    }
}

Forecast Belief::forecast_of(const std::vector<float>& powers) const
{
    return forecast_held_out(d_matrix, powers, d_given_states, d_options);
}

void Belief::adopt(Posterior posterior)
{
    d_posterior = std::move(posterior);
    d_matrix.set_response(response());
    d_surface =
        Surface(std::max(d_matrix.columns(), 1), d_surface.levels(), response().states);
    d_channel.paths.clear();
    d_channel.direct = d_posterior.centre;
    for (int n = 0; n < d_matrix.columns(); ++n) {
        d_channel.paths.push_back(d_posterior.paths[n].mean);
        d_channel.direct -= d_posterior.paths[n].mean * d_matrix.mean_response(n);
    }
    d_coupled_power = response().coupled() ? power_of_coupling() : 0.0;
}

// The solver takes every row for a new view of the channel, and so does a held-out test.
// A short codebook measured many times over would make both far too sure.
void Belief::average_repeats(const LogView& log)
{
    const Patterns patterns(log);
    if (d_matrix.columns() < 16 ||
        patterns.size() > std::min(4.0 * d_matrix.columns(), 0.8 * log.size)) {
        return;
    }
    std::vector<float> means(patterns.size());
    std::vector<double> counts(patterns.size());
    for (std::size_t t = 0; t < log.size; ++t) {
        const std::size_t row = patterns.of_row[t];
        means[row] += (d_powers[t] - means[row]) / ++counts[row];
    }
    std::vector<std::uint8_t> probes;
    for (const std::size_t t : patterns.first_row) {
        probes.insert(probes.end(), log.probe(t), log.probe(t + 1));
    }
    d_powers = std::move(means);
    d_matrix = ProbeMatrix(log.surface, probes.data(), patterns.size());
}

std::vector<Complex> Belief::responses(const Configuration& configuration) const
{
    std::vector<Complex> means(d_matrix.columns());
    if (!response().coupled()) {
        for (int n = 0; n < d_matrix.columns(); ++n) {
            means[n] = response().states[configuration[n]];
        }
        return means;
    }
    Reflections reflections(response());
    reflections.set(d_matrix.by_element(configuration).data());
    for (int n = 0; n < d_matrix.elements(); ++n) {
        if (const int column = d_matrix.column_of(n); column != ProbeMatrix::no_column) {
            means[column] +=
                Complex(reflections.response(n)) / (1.0 * d_matrix.members(column));
        }
    }
    return means;
}

Complex Belief::field(const Configuration& configuration) const
{
    const std::vector<Complex> u = responses(configuration);
    return std::inner_product(
        u.begin(), u.end(), d_channel.paths.begin(), d_channel.direct);
}

Channel Belief::tangent_of(const Channel& channel,
                           const Response& response,
                           const Configuration& configuration) const
{
    if (!response.coupled()) {
        return channel;
    }
    const Configuration states = d_matrix.by_element(configuration);
    const Channel by_element = model::tangent_of(
        { channel.direct, d_matrix.by_element(channel.paths) }, response, states);
    Channel tangent = { by_element.direct, std::vector<Complex>(d_matrix.columns()) };
    for (int n = 0; n < d_matrix.elements(); ++n) {
        if (const int column = d_matrix.column_of(n); column != ProbeMatrix::no_column) {
            tangent.paths[column] += by_element.paths[n];
        } else {
            tangent.direct += by_element.paths[n] * response.states[states[n]];
        }
    }
    return tangent;
}

Channel Belief::tangent(const Configuration& configuration) const
{
    return tangent_of(d_channel, response(), configuration);
}

Channel Belief::draw(const Configuration& configuration, Random& random) const
{
    Channel channel = d_channel;
    for (int n = 0; n < d_matrix.columns(); ++n) {
        const Complex error = d_posterior.paths[n].draw_error(random);
        channel.paths[n] += error;
        channel.direct -= error * d_matrix.mean_response(n);
    }
    Response drawn = response();
    for (std::size_t d = 0; d < drawn.coupling.size(); ++d) {
        drawn.coupling[d] += d_posterior.coupling.changes[d].draw_error(random);
    }
    return tangent_of(channel, drawn, configuration);
}

double Belief::expected_power(const Configuration& configuration) const
{
    const std::vector<Complex> u = responses(configuration);
    double power = std::norm(std::inner_product(
                       u.begin(), u.end(), d_channel.paths.begin(), d_channel.direct)) +
                   d_posterior.noise.variance + d_posterior.noise.floor;
    for (int n = 0; n < d_matrix.columns(); ++n) {
        power +=
            d_posterior.paths[n].variance * std::norm(u[n] - d_matrix.mean_response(n));
    }
    return power;
}

double Belief::bare_random_power() const
{
    const auto [middle, scatter] = RandomResponse(response().states);
    double power = d_posterior.noise.variance + d_posterior.noise.floor;
    Complex mean_field = d_channel.direct;
    for (int n = 0; n < d_matrix.columns(); ++n) {
        const PathBelief& path = d_posterior.paths[n];
        power +=
            std::norm(path.mean) * scatter +
            path.variance * (scatter + std::norm(middle - d_matrix.mean_response(n)));
        mean_field += path.mean * middle;
    }
    return power + std::norm(mean_field);
}

double Belief::power_of_coupling() const
{
    Reflections reflections(response(), d_matrix.by_element(d_channel.paths));
    double added = 0.0;
    for (int i = 0; i < random_draws; ++i) {
        const Configuration probe =
            random_configuration(d_surface, Random(0, Purpose::guess, i));
        reflections.set(d_matrix.by_element(probe).data());
        added += std::norm(d_channel.direct + reflections.field()) -
                 std::norm(irs::field(d_channel, d_surface, probe));
    }
    return std::max(added / random_draws,
                    d_posterior.noise.variance - bare_random_power());
}

} // namespace gr::irs::model
