// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/dead.h"

#include "base/units.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! A dead element may still switch a little of its power: −30 dB.
constexpr double dead_power = 1e-3;

//! What the powers alone say of one path: the posterior without its prior of variance 1.
class PathLikelihood
{
public:
    PathLikelihood(const ScaledPaths& paths, std::size_t n)
        : d_axis(std::polar(1.0, std::arg(paths.pseudo_variances[n]) / 2))
    {
        const double stretch =
            std::min(std::abs(paths.pseudo_variances[n]), paths.variances[n]);
        const auto kept = [&](double variance) {
            return std::max(1 - 2 * variance, 1e-3);
        };
        const double along = (paths.variances[n] + stretch) / 2;
        const double across = (paths.variances[n] - stretch) / 2;
        const Complex mean = paths.means[n] / d_axis;
        d_path = { mean.real() / kept(along), mean.imag() / kept(across) };
        d_along = along / kept(along);
        d_across = across / kept(across);
    }

    //! Its density if the true path is Gaussian.
    double density(Complex mean, double variance) const
    {
        const Complex gap = d_path - mean / d_axis;
        const double along = d_along + variance / 2;
        const double across = d_across + variance / 2;
        return std::exp(
                   -(gap.real() * gap.real() / along + gap.imag() * gap.imag() / across) /
                   2) /
               (2 * pi * std::sqrt(along * across));
    }

    //! The same if the mean's phase is not known.
    double rician_density(double amplitude, double variance) const
    {
        constexpr int phases = 16;
        double sum = 0.0;
        for (int i = 0; i < phases; ++i) {
            sum += density(std::polar(amplitude, 2 * pi * i / phases), variance);
        }
        return sum / phases;
    }

private:
    Complex d_axis; //!< of the largest error
    Complex d_path; //!< turned onto that
    double d_along;
    double d_across;
};

//! What is expected of a live element's path near 0, from the other live ones.
class Living
{
public:
    Living(const ScaledPaths& paths,
           const std::vector<Complex>& expected,
           const std::vector<double>& deaths)
        : d_paths(paths), d_expected(expected)
    {
        double count = 1e-9;
        double second = 1e-9;
        double fourth = 0.0;
        for (std::size_t n = 0; n < deaths.size(); ++n) {
            const double weight = paths.probed(n) ? 1 - deaths[n] : 0.0;
            const double power = std::norm(paths.means[n]);
            count += weight;
            second += weight * power;
            fourth += weight * power * power;
            d_faded += power < fade_power ? weight : 0.0;
            d_surprise +=
                expected.empty() ? 0.0 : weight * std::norm(paths.means[n] - expected[n]);
        }
        // A hop whose steady share is s has the fourth moment 2 − s², and a path has two.
        const double steady =
            std::sqrt(std::max(2 - std::sqrt(fourth * count) / second, 0.0));
        d_amplitude = std::sqrt(steady * second / count);
        d_scatter = (1 - steady) * second / count;
        d_surprise /= count;
    }

    //! Of what the powers say of element n's path. `death` is its own probability of
    //! being dead.
    double density(std::size_t n, double death) const
    {
        const PathLikelihood likelihood(d_paths, n);
        // A path fades if either of its Rician hops does.
        double density = 2 * likelihood.rician_density(d_amplitude, d_scatter);
        if (!d_expected.empty()) {
            // Most of what the waves miss is the elements' own errors of gain and phase,
            // which shrink with the path.
            const double share = 0.25 + 0.75 * std::min(std::norm(d_expected[n]), 1.0);
            density =
                (density + likelihood.density(d_expected[n], share * d_surprise)) / 2;
        }
        // A room with more fades than an open one has deep ones too, whatever its kind.
        const double own = std::norm(d_paths.means[n]) < fade_power ? 1 - death : 0.0;
        const double excess = (d_faded - own) / d_paths.means.size() - usual_fades;
        return density + fades_at_zero * std::max(excess, 0.0) / (pi * fade_power);
    }

private:
    //! A path below −10 dB is in a fade.
    static constexpr double fade_power = 0.09;
    //! The share of such paths where each hop's scatter is 10 dB below its line of sight.
    static constexpr double usual_fades = 0.008;
    //! In rich scatter, the paths' density at 0 is this many times its mean over the
    //! fades.
    static constexpr double fades_at_zero = 3;

    const ScaledPaths& d_paths;
    const std::vector<Complex>& d_expected;
    double d_amplitude;      //!< of a hop's steady part
    double d_scatter;        //!< the power about that
    double d_surprise = 0.0; //!< the power about the expected paths
    double d_faded = 0.0;    //!< how many live paths are in a fade
};

} // namespace

// Expectation and maximisation. An element's prior is the share of the others that are
// dead, by Laplace's rule.
std::vector<double> probabilities_of_death(const ScaledPaths& paths,
                                           const std::vector<Complex>& expected)
{
    const std::size_t count = paths.means.size();
    std::vector<double> deaths(count);
    // Only a path within a few errors of 0 can be dead.
    std::vector<std::size_t> suspects;
    for (std::size_t n = 0; n < count; ++n) {
        if (paths.probed(n) &&
            std::norm(paths.means[n]) < 20 * (paths.variances[n] + dead_power)) {
            suspects.push_back(n);
            deaths[n] = std::norm(paths.means[n]) < 3 * (paths.variances[n] + dead_power)
                            ? 0.5
                            : 0.0;
        }
    }
    for (int round = 0; round < 10 && !suspects.empty(); ++round) {
        const Living living(paths, expected, deaths);
        const double total = std::accumulate(deaths.begin(), deaths.end(), 0.0);
        std::vector<double> next(count);
        for (const std::size_t n : suspects) {
            const double prior = (1 + std::max(total - deaths[n], 0.0)) / (count + 1);
            const double dead = prior * PathLikelihood(paths, n).density(0.0, dead_power);
            next[n] = dead / (dead + (1 - prior) * living.density(n, deaths[n]) + 1e-300);
        }
        deaths = std::move(next);
    }
    return deaths;
}

} // namespace gr::irs
