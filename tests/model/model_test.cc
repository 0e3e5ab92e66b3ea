// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/belief.h"
#include "support/hidden_channel.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace gr::irs::model {
namespace {

std::vector<std::uint8_t>
random_rows(const Surface& surface, int rows, std::uint64_t seed)
{
    std::vector<std::uint8_t> probes;
    for (int t = 0; t < rows; ++t) {
        const Configuration probe =
            random_configuration(surface, Random(seed, Purpose::probes, t));
        probes.insert(probes.end(), probe.begin(), probe.end());
    }
    return probes;
}

template <typename Struct>
std::vector<Struct> random_values(std::size_t count, Random& random)
{
    const auto draw = [&] { return std::complex<float>(random.gaussian()); };
    std::vector<Struct> values(count);
    for (Struct& value : values) {
        value = { draw(), draw(), draw(), draw().real() };
    }
    return values;
}

template <typename Struct>
Complex member(const Struct& value, int index)
{
    const auto& [first, second, pseudo, real, padding] = value;
    return std::array<Complex, 4>{ first, second, pseudo, real }[index];
}

RC_GTEST_PROP(probe_matrix, multiplies_as_the_dense_matrix_does, (std::uint64_t seed))
{
    const int elements = *rc::gen::inRange(1, 60);
    const int rows = *rc::gen::resize(100, rc::gen::inRange(1, 300));
    const Surface surface(elements, *rc::gen::element(2, 3, 4, 7, 8, 9, 256));
    const std::vector<std::uint8_t> probes = random_rows(surface, rows, seed);
    ProbeMatrix matrix(surface,
                       probes.data(),
                       rows,
                       *rc::gen::element(Instructions::portable, fastest_instructions()));

    Random random(seed, Purpose::noise);
    const auto by_column = random_values<Moments>(matrix.columns(), random);
    const auto by_row = random_values<Scores>(rows, random);
    std::vector<Moments> product(rows);
    std::vector<Scores> adjoint(matrix.columns());
    matrix.multiply(by_column, product);
    matrix.multiply_adjoint(by_row, adjoint);

    for (int part = 0; part < 4; ++part) {
        std::vector<Complex> expected(rows);
        for (int n = 0; n < elements; ++n) {
            const auto response = [&](int t) {
                return surface.states()[probes[t * elements + n]];
            };
            const int column = std::max(matrix.column_of(n), 0);
            Complex mean = 0.0;
            for (int t = 0; t < rows; ++t) {
                mean += response(t) / (1.0 * rows);
            }
            if (matrix.column_of(n) == ProbeMatrix::no_column) {
                RC_ASSERT(std::abs(mean - response(0)) < 1e-9);
                continue;
            }
            Complex sum = 0.0;
            for (int t = 0; t < rows; ++t) {
                const Complex a = response(t) - mean;
                const Complex entry = part < 2 ? a : part == 2 ? a * a : std::norm(a);
                expected[t] += entry * member(by_column[column], part) /
                               (1.0 * matrix.members(column));
                sum += std::conj(entry) * member(by_row[t], part);
            }
            RC_ASSERT(std::abs(sum - member(adjoint[column], part)) < 1e-3);
        }
        for (int t = 0; t < rows; ++t) {
            RC_ASSERT(std::abs(expected[t] - member(product[t], part)) < 1e-3);
        }
    }
}

TEST(posterior, is_the_same_to_the_bit_with_any_instructions)
{
    if (fastest_instructions() == Instructions::portable) {
        GTEST_SKIP() << "this processor has only the portable kernels";
    }
    HiddenChannel bench({ 37, 8 }, 0.5, 0.2);
    const std::vector<std::uint8_t> probes = random_rows(bench.surface, 403, 1);
    std::vector<float> powers;
    for (auto probe = probes.begin(); probe != probes.end(); probe += 37) {
        powers.push_back(bench.measure({ probe, probe + 37 }));
    }
    const auto means = [&](Instructions instructions) {
        ProbeMatrix matrix(bench.surface, probes.data(), powers.size(), instructions);
        std::vector<Complex> found;
        for (const PathBelief& path :
             fit_posterior(matrix, powers, bench.surface.states(), {}).paths) {
            found.push_back(path.mean);
        }
        return found;
    };
    EXPECT_EQ(means(Instructions::portable), means(fastest_instructions()));
}

TEST(posterior, states_the_size_of_its_own_errors)
{
    HiddenChannel bench({ 200, 8 }, 1.0, 1.0);
    const std::vector<std::uint8_t> probes = random_rows(bench.surface, 3000, 1);
    std::vector<double> powers;
    for (auto probe = probes.begin(); probe != probes.end(); probe += 200) {
        powers.push_back(bench.measure({ probe, probe + 200 }));
    }
    const Belief belief({ bench.surface, probes.data(), powers.data(), powers.size() },
                        {});
    const Complex unit =
        std::polar(std::sqrt(belief.scale()),
                   std::arg(bench.channel.direct / belief.channel().direct));
    double error = 0.0;
    double stated = 0.0;
    for (int n = 0; n < 200; ++n) {
        error +=
            std::norm(bench.channel.paths[n] - unit * belief.posterior().paths[n].mean);
        stated += belief.posterior().paths[n].variance * belief.scale();
    }
    EXPECT_NEAR(error / stated, 1.0, 0.25);
    EXPECT_NEAR(belief.posterior().noise.variance * belief.scale(), 1.0, 0.15);
}

RC_GTEST_PROP(posterior,
              stays_finite_on_any_readings,
              (std::uint64_t seed, bool steer, bool learn))
{
    const auto readings = *rc::gen::nonEmpty(rc::gen::container<std::vector<double>>(
        rc::gen::element(0.0, 5e-324, 1e-30, 0.5, 1.0, 1.0 + 1e-7, 2.0, 1e9, max_power)));
    SearchSettings settings = { *rc::gen::inRange(1, 20),
                                *rc::gen::inRange(2, 6),
                                *rc::gen::inRange(1U, 80U),
                                steer ? "adaptive" : "fit",
                                seed };
    settings.learn_states = learn;
    Search search(settings);
    for (std::size_t t = 0; const auto probe = search.ask(); ++t) {
        search.tell(*probe, readings[t % readings.size()]);
    }
    const Result result = search.best();
    Surface(settings.elements, settings.levels).check(result.configuration);
    RC_ASSERT(std::isfinite(result.predicted_gain_db.value_or(NAN)));
    RC_ASSERT(result.explained >= 0.0 && result.explained <= 1.0);
    RC_ASSERT(std::isfinite(result.model.value_or(Model()).noise_power));
    for (int n = 0; n < settings.elements; ++n) {
        RC_ASSERT(result.amplitudes[n] >= 0 && result.amplitudes[n] <= 1);
        RC_ASSERT(std::abs(result.phases_rad[n]) <= pi);
    }
}

} // namespace
} // namespace gr::irs::model
