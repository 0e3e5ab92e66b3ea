// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "model/waves/periodogram.h"
#include "model/waves/rician.h"
#include "model/waves/wave_search.h"
#include "search/fixed_probes.h"
#include "support/expect.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <functional>
#include <numeric>

namespace gr::irs::model {
namespace {

//! The definition of a wave, element by element.
std::vector<Complex> plain_paths(const Aperture& aperture, const Shape& shape)
{
    std::vector<Complex> paths;
    for (int n = 0; n < aperture.elements(); ++n) {
        double phase_rad = 0.0;
        for (const Term term : aperture.terms()) {
            phase_rad += shape[term] * aperture.term(term, n);
        }
        paths.push_back(std::polar(1.0, phase_rad));
    }
    return paths;
}

//! Random probes, and the power that `power_of` gives each.
struct RandomLog {
    Surface surface;
    std::vector<std::uint8_t> probes;
    std::vector<double> powers;

    RandomLog(Surface its_surface,
              int size,
              std::uint64_t seed,
              const std::function<double(const Configuration&)>& power_of)
        : surface(std::move(its_surface))
    {
        for (int t = 0; t < size; ++t) {
            const Configuration probe =
                random_configuration(surface, Random(seed, Purpose::probes, t));
            probes.insert(probes.end(), probe.begin(), probe.end());
            powers.push_back(power_of(probe));
        }
    }

    LogView first(std::size_t size) const
    {
        return { surface, probes.data(), powers.data(), size };
    }
};

RandomLog log_of_wave(const Aperture& aperture, const Shape& shape, int levels, int size)
{
    const Surface surface(aperture.elements(), levels);
    const std::vector<Complex> paths = plain_paths(aperture, shape);
    Random noise(1, Purpose::noise);
    return { surface, size, 1, [&](const Configuration& probe) {
                Complex sum = 5.0 + 2.0 * noise.gaussian();
                for (std::size_t n = 0; n < paths.size(); ++n) {
                    sum += paths[n] * surface.states()[probe[n]];
                }
                return std::norm(sum);
            } };
}

RC_GTEST_PROP(aperture, gives_the_paths_of_the_definition, (std::uint64_t seed))
{
    const int rows = *rc::gen::inRange(1, 7);
    const std::vector<int> panels = { *rc::gen::inRange(1, 9), *rc::gen::inRange(1, 9) };
    const int columns = panels[0] + panels[1];
    const Aperture aperture(Grid(rows * columns, columns, panels));
    Random random(seed, Purpose::fading);
    Shape shape;
    for (double& factor : shape) {
        factor = 10 * random.gaussian().real();
    }
    const std::vector<Complex> expected = plain_paths(aperture, shape);
    const std::vector<Complex> paths = aperture.paths_of(shape);
    for (std::size_t n = 0; n < paths.size(); ++n) {
        RC_ASSERT(std::abs(paths[n] - expected[n]) < 1e-9);
    }
}

//! Least squares by Gram and Schmidt: the plain twin of the scan, for one wave.
double plain_explained(const std::vector<WaveScan::Row>& rows,
                       const std::vector<Complex>& paths)
{
    std::array<std::vector<double>, 5> columns;
    for (const WaveScan::Row& row : rows) {
        Complex z = 0.0;
        for (std::size_t n = 0; n < paths.size(); ++n) {
            z += Complex(row.responses[n]) * paths[n];
        }
        const double values[] = { 1.0, z.real(), z.imag(), std::norm(z), row.power };
        for (std::size_t i = 0; i < columns.size(); ++i) {
            columns[i].push_back(values[i] * std::sqrt(row.weight));
        }
    }
    const auto dot = [&](std::size_t i, std::size_t j) {
        return std::inner_product(
            columns[i].begin(), columns[i].end(), columns[j].begin(), 0.0);
    };
    double variance = 0.0;
    for (std::size_t i = 0; i < 4; ++i) {
        for (std::size_t j = i + 1; j < 5; ++j) {
            const double share = dot(i, j) / dot(i, i);
            const bool falls_with_power = i == 3 && share < 0;
            for (std::size_t t = 0; t < rows.size() && !falls_with_power; ++t) {
                columns[j][t] -= share * columns[i][t];
            }
        }
        variance = i == 0 ? dot(4, 4) : variance;
    }
    return 1 - dot(4, 4) / variance;
}

void expect_the_scores_of_plain_regressions(const Grid& grid)
{
    SCOPED_TRACE(grid.columns());
    const Aperture aperture(grid);
    const RandomLog log = log_of_wave(aperture, { 7.0, -3.0, 1.0, 0.5, 0.0 }, 4, 50);
    WaveRows rows(log.first(50));
    WaveScan scan(aperture, false);
    while (rows.advance(log.first(50))) {
        scan.catch_up(rows.rows());
    }
    const std::vector<WaveScan::Peak> peaks = scan.peaks(10);
    ASSERT_EQ(peaks.size(), 10U);
    for (const WaveScan::Peak& peak : peaks) {
        const double left =
            1 - plain_explained(rows.rows(), plain_paths(aperture, peak.shape));
        const double log_prior = aperture.bend_prior(peak.shape).log_density;
        EXPECT_NEAR(1 - peak.explained, left * std::exp(-2 * log_prior / 50), 0.01);
    }
}

TEST(wave_scan, scores_each_wave_as_a_regression_on_it_does)
{
    expect_the_scores_of_plain_regressions(Grid(60, 10, { 4, 6 }));
    expect_the_scores_of_plain_regressions(Grid(111, 37));
    expect_the_scores_of_plain_regressions(Grid(111, 3));
    expect_the_scores_of_plain_regressions(Grid(18, 18));
}

TEST(rician, follows_the_bessel_functions)
{
    for (int step = 0; step < 45; ++step) {
        const double field = 0.01 * std::pow(1.2, step);
        const double x = 2 * 1.5 * field / 0.4;
        EXPECT_NEAR(rician_log_density(1.5, field, 0.4),
                    std::log(std::cyl_bessel_i(0, x) / 0.4) -
                        (2.25 + field * field) / 0.4,
                    0.045);
        EXPECT_NEAR(rician_along(1.5, field, 0.4) / 1.5,
                    std::cyl_bessel_i(1, x) / std::cyl_bessel_i(0, x),
                    0.05);
    }
}

TEST(wave_search, finds_a_near_wave_and_its_strength)
{
    const Aperture aperture(Grid(192, 16));
    const Shape shape = { -11.3, 4.1, 5.0, 3.0, 0.4 };
    const RandomLog log = log_of_wave(aperture, shape, 4, 40);
    WaveSearch search(aperture.grid());
    const Candidates& found = search.find(log.first(40));
    ASSERT_GT(found.probability_of_first(), 0.99);
    EXPECT_LT(aperture.distance(found.waves[0].shape, shape), 0.15);
    EXPECT_NEAR(found.waves[0].amplitude, 1.0, 0.1);
    EXPECT_NEAR(std::abs(found.waves[0].direct), 5.0, 1.0);
    EXPECT_NEAR(
        weigh_shapes(aperture, log.first(40), { shape }).waves.at(0).amplitude, 1.0, 0.1);
    EXPECT_LT(aperture.distance(likest_wave(aperture, plain_paths(aperture, shape)).shape,
                                shape),
              0.01);
}

TEST(wave_search, answers_the_same_whatever_it_was_asked_before)
{
    const Aperture aperture(Grid(64, 8));
    const RandomLog log = log_of_wave(aperture, { 3.0, 4.0, 0.5, 0.5, 0.0 }, 2, 80);
    WaveSearch asked_often(aperture.grid());
    for (const std::size_t size : { 14, 20, 80, 17, 5, 33, 33, 70, 50 }) {
        EXPECT_EQ(asked_often.find(log.first(size)).log_factor,
                  WaveSearch(aperture.grid()).find(log.first(size)).log_factor)
            << size;
    }
}

TEST(wave_search, is_not_convinced_by_noise_drift_or_outliers)
{
    SKIP_IF_SLOWED();
    int convinced = 0;
    for (std::uint64_t seed = 0; seed < 600; ++seed) {
        Random noise(seed, Purpose::noise);
        double level = 1.0;
        const RandomLog log(
            { 32, seed % 3 == 0 ? 4 : 2 },
            16 + seed % 23,
            seed,
            [&](const Configuration&) {
                const double steady = std::norm(6.0 + noise.gaussian());
                level *= std::exp(0.3 * noise.gaussian().real());
                const double kinds[] = { std::norm(noise.gaussian()),
                                         steady,
                                         level * steady,
                                         noise.uniform() < 0.1 ? 30 * steady : steady };
                return kinds[seed % 4];
            });
        WaveSearch search(Grid(32, 8));
        convinced +=
            search.find(log.first(log.powers.size())).log_factor > convincing_log_factor;
    }
    EXPECT_LE(convinced, 4);
}

} // namespace
} // namespace gr::irs::model
