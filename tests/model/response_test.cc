// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "model/plain_solver.h"
#include "model/response/prediction.h"
#include "model/response/reflections.h"
#include "model/solver.h"
#include "support/expect.h"

#include <rapidcheck/gtest.h>

#include <numeric>

namespace gr::irs::model {
namespace {

Response random_response(const Grid& grid, int levels, double strength, Random& random)
{
    Response response = { Surface(1, levels).states(),
                          {},
                          std::make_shared<Neighbourhood>(grid) };
    for (const auto [rows, columns] : response.neighbourhood->offsets()) {
        response.coupling.push_back(strength * random.gaussian() /
                                    (1.0 * rows * rows + columns * columns));
    }
    return response;
}

std::vector<Complex> random_paths(int elements, Random& random)
{
    std::vector<Complex> paths(elements);
    for (Complex& path : paths) {
        path = random.gaussian() / std::sqrt(elements);
    }
    return paths;
}

Complex plain_field(const std::vector<Complex>& paths,
                    const Response& response,
                    const Configuration& configuration)
{
    const std::vector<Complex> u = plain_responses(response, configuration);
    return std::inner_product(u.begin(), u.end(), paths.begin(), Complex());
}

//! By a finite difference. `number` picks it from a response.
template <typename Pick>
Complex slope_in(const Pick& number,
                 const std::vector<Complex>& paths,
                 Response response,
                 const Configuration& configuration)
{
    constexpr double step = 1e-7;
    const Complex before = plain_field(paths, response, configuration);
    number(response) += step;
    return (plain_field(paths, response, configuration) - before) / step;
}

Grid any_grid()
{
    const int rows = *rc::gen::inRange(1, 6);
    const std::vector<int> widths = *rc::gen::element<std::vector<int>>(
        std::vector{ 2 }, std::vector{ 7 }, std::vector{ 3, 1, 4 });
    const int columns = std::accumulate(widths.begin(), widths.end(), 0);
    return { rows * columns, columns, widths };
}

RC_GTEST_PROP(reflections, give_the_plain_field_and_its_slopes, (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const Grid grid = any_grid();
    // Each element has a state of its own, so a state's slope is its element's.
    const Response response =
        random_response(grid, grid.elements(), *rc::gen::element(0.0, 0.3), random);
    Configuration configuration(grid.elements());
    std::iota(configuration.rbegin(), configuration.rend(), 0);
    const std::vector<Complex> paths = random_paths(grid.elements(), random);

    Reflections fast(response,
                     paths,
                     *rc::gen::element(Instructions::portable, fastest_instructions()));
    fast.set(configuration.data());
    fast.trace_back();
    constexpr double tolerance = 1e-4; // of floats, and of the differences
    RC_ASSERT(std::abs(fast.field() - plain_field(paths, response, configuration)) <
              tolerance);
    const int n = *rc::gen::inRange(0, grid.elements());
    const auto state = [&](Response& of) -> Complex& {
        return of.states[configuration[n]];
    };
    RC_ASSERT(std::abs(Complex(fast.effective_path(n)) -
                       slope_in(state, paths, response, configuration)) < tolerance);
    const auto d = *rc::gen::inRange<std::size_t>(0, response.coupling.size());
    const auto kappa = [&](Response& of) -> Complex& { return of.coupling[d]; };
    RC_ASSERT(std::abs(fast.coupling_slope(d) -
                       slope_in(kappa, paths, response, configuration)) < tolerance);
}

// With so few rows, elements often move together or not at all.
RC_GTEST_PROP(coupled_matrix, holds_the_responses_less_their_mean, (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const Grid grid = any_grid();
    const Surface surface(grid.elements(), *rc::gen::element(2, 3, 4, 256));
    const Response response = random_response(grid, surface.levels(), 0.3, random);
    const int rows = *rc::gen::element(2, 3, 9, 37);
    std::vector<Configuration> configurations;
    std::vector<std::uint8_t> probes;
    for (int t = 0; t < rows; ++t) {
        configurations.push_back(
            random_configuration(surface, Random(seed, Purpose::probes, t)));
        probes.insert(probes.end(), configurations[t].begin(), configurations[t].end());
    }
    ProbeMatrix matrix(surface, probes.data(), rows);
    matrix.set_response(response);
    const std::vector<Complex> paths = random_paths(matrix.columns(), random);
    std::vector<Moments> by_column(paths.size());
    for (std::size_t n = 0; n < paths.size(); ++n) {
        by_column[n].mean = paths[n];
    }
    std::vector<Moments> by_row(rows);
    matrix.multiply(by_column, by_row);

    const auto field_of = [&](int t) {
        return plain_field(matrix.by_element(paths), response, configurations[t]);
    };
    Configuration stored;
    Complex total = 0.0;
    for (int t = 0; t < rows; ++t) {
        matrix.probe(t, stored);
        RC_ASSERT(stored == configurations[t]);
        total += by_row[t].mean;
    }
    RC_ASSERT(std::abs(total) < 1e-4);
    RC_ASSERT(std::abs(Complex(by_row[rows - 1].mean - by_row[0].mean) -
                       (field_of(rows - 1) - field_of(0))) < 1e-4);
}

TEST(fast_solver_with_coupling, takes_the_step_that_the_plain_one_does)
{
    constexpr int elements = 12;
    constexpr int rows = 203;
    Random random(1, Purpose::noise);
    const Surface surface(elements, 4);
    const Response truth = random_response(Grid(elements, elements), 4, 0.2, random);
    const std::vector<Complex> paths = random_paths(elements, random);
    std::vector<std::uint8_t> probes;
    std::vector<float> powers;
    Eigen::MatrixXcd responses(rows, elements);
    Eigen::MatrixXcd slopes(rows, truth.coupling.size());
    Eigen::VectorXd shape(slopes.cols());
    Response none = truth;
    none.coupling.assign(truth.coupling.size(), 0.0);
    for (int t = 0; t < rows; ++t) {
        const Configuration probe =
            random_configuration(surface, Random(1, Purpose::probes, t));
        probes.insert(probes.end(), probe.begin(), probe.end());
        powers.push_back(
            std::norm(1.0 + plain_field(paths, truth, probe) + 0.2 * random.gaussian()));
        for (int n = 0; n < elements; ++n) {
            responses(t, n) = surface.states()[probe[n]];
        }
        for (Eigen::Index d = 0; d < slopes.cols(); ++d) {
            slopes(t, d) =
                slope_in([&](Response& of) -> Complex& { return of.coupling[d]; },
                         paths,
                         none,
                         probe);
            shape[d] = std::pow(std::abs(truth.neighbourhood->offsets()[d].columns), -3);
        }
    }
    Start start;
    start.noise = { 0.3 };
    start.spread = 1.3;
    start.centre = 1.0;
    start.paths = paths;
    PlainSolver solver(responses, powers, start);
    Posterior warm = solver.posterior();
    warm.response = { surface.states() };
    solver.add_terms(slopes, shape, 0.04);
    for (int iteration = 0; iteration < 400; ++iteration) {
        solver.iterate();
    }
    const Posterior plain = solver.posterior();

    ProbeMatrix matrix(surface, probes.data(), rows);
    const std::vector<Component> no_waves;
    FitOptions options;
    options.tolerance = 0.0;
    options.learns.coupling = true;
    options.neighbourhood = truth.neighbourhood;
    options.warm = { &no_waves, &warm };
    const Posterior fast = solve(matrix, powers, surface.states(), start, options);

    // The slopes hold the paths' phase, so the coefficients turn with it.
    const Complex turn = std::polar(1.0, std::arg(plain.centre) - std::arg(fast.centre));
    for (std::size_t d = 0; d < truth.coupling.size(); ++d) {
        const PathBelief& wanted = plain.paths[elements + d];
        const PathBelief& found = fast.coupling.changes.at(d);
        EXPECT_LT(std::abs(turn * found.mean - wanted.mean),
                  0.05 * std::sqrt(wanted.variance));
        EXPECT_NEAR(found.variance / wanted.variance, 1.0, 0.02);
        EXPECT_LT(std::abs(fast.response.coupling[d] - truth.coupling[d]), 0.06);
    }
    EXPECT_NEAR(fast.noise.variance / plain.noise.variance, 1.0, 0.02);
}

TEST(predict, adds_what_a_neighbour_reflects_and_refuses_what_does_not_fit)
{
    // Element 0 gets a quarter of what element 1 reflects, in units that no float holds.
    Model model = { 1e30, { 2e30, 3e30 }, { 1.0, -1.0 }, 5e60 };
    EXPECT_NEAR(predict(model, { 0, 1 }) / 1e60, 5.0, 1e-9);
    model.coupling = { { 0, 1, 0.25 } };
    EXPECT_THROW(predict(model, { 0, 1 }), std::invalid_argument);
    model.panel_columns = { 2 };
    EXPECT_NEAR(predict(model, { 0, 1 }) / 1e60, std::pow(1 + 2 * 0.75 - 3, 2) + 5, 1e-5);

    EXPECT_THROW(predict(model, { 0 }), std::invalid_argument);
    EXPECT_THROW(predict(model, { 0, 2 }), std::invalid_argument);
    model.coupling[0].rows = 1;
    EXPECT_THROW(predict(model, { 0, 1 }), std::invalid_argument);
}

} // namespace
} // namespace gr::irs::model
