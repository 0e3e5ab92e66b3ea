// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/wave_fit.h"

#include "model/series.h"
#include "model/waves/periodogram.h"
#include "surface/states.h"

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {

constexpr std::size_t most_waves = 6;
constexpr int most_rounds = 10;
//! A fit can move a wave's shape by about this much and still be linear.
constexpr double shape_step_rad = 0.7;
constexpr double settled_rad = 0.12;
//! Before the data say otherwise: the share of what one wave leaves that is the elements'
//! own parts and not noise, and the least power of those parts over the waves'.
constexpr double own_share = 0.7;
constexpr double least_own_power = 0.05;
//! A wave must stand this many nats above the log of the number of paths, which chance
//! reaches. About 3 of them pay for the bends, and for the tilts between beams.
constexpr double wave_margin = 6.0;

class Fitter
{
public:
    Fitter(ProbeMatrix& matrix, const Aperture& aperture)
        : d_matrix(matrix), d_aperture(aperture), d_panels(aperture.grid().panels())
    {
    }

    WaveFit fit;

    void
    start_from(const SingleWave& wave, double scale, const std::vector<Complex>& states)
    {
        const double amplitude = wave.amplitude / std::sqrt(scale);
        const double variance = wave.variance / scale;
        const RandomResponse response(states);
        fit.waves = { { wave.shape, std::vector<Complex>(d_panels, amplitude) } };

        Posterior& start = fit.posterior;
        start.response = { states };
        start.noise.variance = (1 - own_share) * variance;
        start.noise.floor = wave.floor / scale;
        start.path_variance =
            own_share * variance / (response.variance * d_aperture.elements());
        start.centre = wave.direct / std::sqrt(scale);
        d_matrix.set_response(start.response);
        const Component paths = by_column(paths_of(fit.waves[0]));
        for (int n = 0; n < d_matrix.columns(); ++n) {
            start.paths.push_back(
                { paths[n], start.path_variance * d_matrix.members(n) });
            start.centre += paths[n] * (d_matrix.mean_response(n) - response.mean);
        }
    }

    //! Solves with the waves as they are, then moves them by the components' weights.
    //! Returns false if they moved so far that it must be done again.
    bool solve(const std::vector<float>& powers,
               const std::vector<Complex>& states,
               FitOptions options)
    {
        fit.components.clear();
        double power = 0.0;
        for (const FittedWave& wave : fit.waves) {
            add_components(wave);
            power += wave.power();
        }
        Posterior start = std::move(fit.posterior);
        start.path_variance = std::max(start.path_variance, least_own_power * power);
        options.warm = { &fit.components, &start };
        fit.posterior = fit_posterior(d_matrix, powers, states, options);

        const double* weight = fit.posterior.weights.data();
        double moved_rad = 0.0;
        for (FittedWave& wave : fit.waves) {
            moved_rad = std::max(moved_rad, apply_weights(wave, weight));
        }
        return moved_rad < settled_rad && is_settled(fit.posterior);
    }

    //! Returns true if there were any.
    bool drop_needless_waves()
    {
        const double variance = fit.posterior.path_variance;
        const double determined = determined_parts();
        const auto end = std::remove_if(
            fit.waves.begin(), fit.waves.end(), [&](const FittedWave& wave) {
                return !(wave.power() * std::max(determined, 1.0) / variance >
                         least_evidence(wave.shape));
            });
        const bool any = end != fit.waves.end();
        fit.waves.erase(end, fit.waves.end());
        return any;
    }

    //! Returns false if the own parts are no more like a wave than chance would make
    //! them.
    bool add_wave()
    {
        const std::vector<Complex> parts = own_parts();
        const Likeness found = likest_wave(d_aperture, parts);
        const double count = d_matrix.columns();
        // The posterior mean holds only the share of a wave that the data determine.
        const double determined = std::clamp(determined_parts() / count, 0.01, 1.0);
        // It holds more of a wave at which the probes were aimed, even if there is none.
        const double excess = std::clamp(attention_to(found.shape), 1.0, 1 / determined);
        const double log_evidence =
            -(count - 1) * std::log(std::max(1 - found.share / excess, 1e-9));
        if (log_evidence < least_evidence(found.shape)) {
            return false;
        }
        const double known = std::max(determined * excess, 0.2);
        fit.waves.push_back(
            { found.shape, std::vector(d_panels, found.amplitude / known) });
        return true;
    }

private:
    double least_evidence(const Shape& shape) const
    {
        return std::log(d_matrix.columns()) + wave_margin -
               d_aperture.bend_prior(shape).log_density;
    }

    std::vector<Complex> paths_of(const FittedWave& wave) const
    {
        std::vector<Complex> paths = d_aperture.paths_of(wave.shape);
        for (std::size_t n = 0; n < paths.size(); ++n) {
            paths[n] *= wave.amplitudes[d_aperture.grid().place(n).panel];
        }
        return paths;
    }

    template <typename Factor>
    Component by_column(const std::vector<Complex>& paths, const Factor& factor) const
    {
        Component component(d_matrix.columns());
        for (std::size_t n = 0; n < paths.size(); ++n) {
            if (const int column = d_matrix.column_of(n);
                column != ProbeMatrix::no_column) {
                component[column] += paths[n] * factor(n);
            }
        }
        return component;
    }

    Component by_column(const std::vector<Complex>& paths) const
    {
        return by_column(paths, [](int) { return 1.0; });
    }

    double step_of(Term term) const
    {
        return std::sqrt(2.0) * std::min(shape_step_rad, d_aperture.deviation(term));
    }

    // Two components for the wave as it is, two more for each panel if there are several,
    // and one for each term of the shape. apply_weights() reads them in this order.
    void add_components(const FittedWave& wave)
    {
        const std::vector<Complex> paths = paths_of(wave);
        const std::vector<Complex> plain = d_aperture.paths_of(wave.shape);
        const double size = std::sqrt(wave.power());
        for (const Complex unit : { Complex(1, 0), Complex(0, 1) }) {
            fit.components.push_back(by_column(paths, [&](int) { return 2.0 * unit; }));
            for (int panel = 0; d_panels > 1 && panel < d_panels; ++panel) {
                fit.components.push_back(by_column(plain, [&](int n) {
                    return d_aperture.grid().place(n).panel == panel ? size * unit : 0.0;
                }));
            }
        }
        for (const Term term : d_aperture.terms()) {
            fit.components.push_back(by_column(paths, [&](int n) {
                return Complex(0, step_of(term) * d_aperture.term(term, n));
            }));
        }
    }

    //! Returns how far the shape moved.
    double apply_weights(FittedWave& wave, const double*& weight) const
    {
        const FittedWave before = wave;
        Complex factor = 0.0;
        std::fill(wave.amplitudes.begin(), wave.amplitudes.end(), 0.0);
        for (const Complex unit : { Complex(1, 0), Complex(0, 1) }) {
            factor += 2.0 * unit * *weight++;
            for (int panel = 0; d_panels > 1 && panel < d_panels; ++panel) {
                wave.amplitudes[panel] += std::sqrt(before.power()) * unit * *weight++;
            }
        }
        Complex overlap = 0.0;
        for (int panel = 0; panel < d_panels; ++panel) {
            wave.amplitudes[panel] += factor * before.amplitudes[panel];
            overlap += wave.amplitudes[panel] * std::conj(before.amplitudes[panel]);
        }
        // The components turned the phase of the old amplitudes, not of the new.
        const double growth = overlap.real() / (d_panels * before.power());
        for (const Term term : d_aperture.terms()) {
            wave.shape[term] += step_of(term) * *weight++ / std::max(growth, 1.0);
        }
        return d_aperture.distance(wave.shape, before.shape);
    }

    //! The posterior mean of each element's path, less the prior's components.
    std::vector<Complex> own_parts() const
    {
        std::vector<Complex> parts(d_aperture.elements());
        for (std::size_t n = 0; n < parts.size(); ++n) {
            if (const int column = d_matrix.column_of(n);
                column != ProbeMatrix::no_column) {
                parts[n] = fit.posterior.paths[column].mean;
                for (std::size_t i = 0; i < fit.posterior.weights.size(); ++i) {
                    parts[n] -= fit.posterior.weights[i] * fit.components[i][column];
                }
                parts[n] /= d_matrix.members(column);
            }
        }
        return parts;
    }

    //! The means of the own parts have the power of as many parts as the data determine.
    double determined_parts() const
    {
        double count = 0.0;
        for (const Complex part : own_parts()) {
            count += std::norm(part) / fit.posterior.path_variance;
        }
        return count;
    }

    //! The mean power that the probes get from a wave, over that from independent paths.
    double attention_to(const Shape& shape) const
    {
        const Component component = by_column(d_aperture.paths_of(shape));
        Posterior wave;
        Posterior independent;
        for (int n = 0; n < d_matrix.columns(); ++n) {
            wave.paths.push_back({ component[n] });
            independent.paths.push_back({ 0.0, 1.0 * d_matrix.members(n) });
        }
        const auto total_of = [&](const Posterior& posterior) {
            const std::vector<double> powers = predict(d_matrix, posterior);
            return std::accumulate(powers.begin(), powers.end(), 1e-30);
        };
        return total_of(wave) / total_of(independent);
    }

    ProbeMatrix& d_matrix;
    const Aperture& d_aperture;
    int d_panels;
};

} // namespace

double FittedWave::power() const { return power_of(amplitudes) / amplitudes.size(); }

WaveFit fit_waves(ProbeMatrix& matrix,
                  const std::vector<float>& powers,
                  double scale,
                  const std::vector<Complex>& states,
                  const FitOptions& options,
                  const WaveHint& hint,
                  const WaveFit* from)
{
    const Candidates& candidates = hint.candidates;
    Fitter fitter(matrix, hint.aperture);
    WaveFit& fit = fitter.fit;
    std::optional<Posterior> independent;
    const auto without_waves = [&]() -> WaveFit {
        if (!independent) {
            independent =
                from != nullptr
                    ? settle_response(matrix, powers, states, options, from->posterior)
                    : fit_posterior(matrix, powers, states, options);
        }
        matrix.set_response(independent->response);
        return { *independent };
    };

    if (from != nullptr && !from->waves.empty()) {
        fit = *from;
    } else if (from == nullptr && candidates.log_factor > 0) {
        fitter.start_from(candidates.waves[0], scale, states);
    } else {
        fit = without_waves();
        if (!fitter.add_wave()) {
            return fit;
        }
    }
    for (int round = 1;; ++round) {
        const bool settled = fitter.solve(powers, states, options);
        if (round == most_rounds) {
            break;
        }
        const std::vector<FittedWave> waves = fit.waves;
        const bool dropped = fitter.drop_needless_waves();
        if (fit.waves.empty()) {
            WaveFit plain = without_waves();
            if (candidates.log_factor > convincing_log_factor) {
                fit.waves = waves;
                plain.abandoned = std::make_shared<WaveFit>(std::move(fit));
            }
            return plain;
        }
        if (!dropped && (settled || (round % 3 == 0 && is_settled(fit.posterior))) &&
            (fit.waves.size() == most_waves || !fitter.add_wave())) {
            break;
        }
    }
    std::stable_sort(
        fit.waves.begin(), fit.waves.end(), [](const FittedWave& a, const FittedWave& b) {
            return a.power() > b.power();
        });
    return fit;
}

} // namespace gr::irs::model
