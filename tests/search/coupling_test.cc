// SPDX-License-Identifier: GPL-3.0-or-later

// The fit's response against surfaces that owe it nothing: the simulator's loaded
// dipoles.

#include "aim/coupled_search.h"
#include "files/scene_file.h"
#include "model/response/prediction.h"
#include "sim/trial.h"
#include "support/expect.h"
#include "support/hidden_channel.h"

namespace gr::irs {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

constexpr int side = 10;

//! Ten by ten dipoles half a wavelength apart, read with little noise.
class DipoleRoom
{
public:
    DipoleRoom(std::uint64_t probes,
               std::uint64_t seed,
               int levels = 2,
               int receivers = 1)
        : trial(trial_of(probes, seed, levels, receivers)), d_air(draw_air(trial))
    {
    }

    Trial trial;

    Result run(const SearchSettings& settings)
    {
        Search search(settings);
        Random noise(settings.seed, Purpose::noise);
        while (const auto probe = search.ask()) {
            std::vector<double> powers = true_powers(*probe);
            for (double& power : powers) {
                power = std::norm(std::sqrt(power) + noise.gaussian());
            }
            search.tell(*probe, powers);
        }
        return search.best();
    }

    std::vector<double> true_powers(const Configuration& configuration)
    {
        std::vector<double> powers;
        for (const Complex field : d_air.fields(true_surface(trial), configuration)) {
            powers.push_back(std::norm(field));
        }
        return powers;
    }

    double loss_db(const Result& result) const
    {
        const Truth truth(trial, d_air);
        return to_db(truth.score(truth.yardstick("optimum")) /
                     truth.score(result.configuration));
    }

private:
    static Trial
    trial_of(std::uint64_t probes, std::uint64_t seed, int levels, int receivers)
    {
        Trial made;
        made.search = { side * side, levels, probes, "adaptive", seed };
        made.search.columns = side;
        made.search.receivers = receivers;
        made.scene = read_scene("coupled");
        made.scene->noise_dbm -= 20;
        made.scene->receivers.resize(receivers, made.scene->receivers[0]);
        return made;
    }

    Air d_air;
};

SearchSettings without_grid(SearchSettings settings)
{
    settings.columns = 0;
    return settings;
}

TEST(coupled_surface, is_predicted_by_the_model_that_a_result_gives)
{
    DipoleRoom room(300, 1);
    room.trial.search.method = "fit";
    const Result result = room.run(room.trial.search);
    Model model = result.model.value_or(Model());
    ASSERT_EQ(model.coupling.size(), 24U);
    const auto error_of_fresh_probes = [&] {
        double squares = 0.0;
        for (int t = 0; t < 100; ++t) {
            const Configuration probe = random_configuration(
                true_surface(room.trial), Random(9, Purpose::probes, t));
            squares += std::pow(std::sqrt(predict(model, probe) - model.noise_power) -
                                    std::sqrt(room.true_powers(probe)[0]),
                                2);
        }
        return squares;
    };
    const double with_coupling = error_of_fresh_probes();
    model.coupling.clear();
    EXPECT_LT(with_coupling, error_of_fresh_probes() / 2);
}

TEST(coupled_surface, loses_half_as_much_once_its_coupling_is_fitted)
{
    SKIP_IF_SLOWED();
    constexpr int rooms = 6;
    double fitted_db = 0.0;
    double ignored_db = 0.0;
    for (int seed = 1; seed <= rooms; ++seed) {
        DipoleRoom room(400, seed);
        fitted_db += room.loss_db(room.run(room.trial.search)) / rooms;
        ignored_db += room.loss_db(room.run(without_grid(room.trial.search))) / rooms;
    }
    EXPECT_LT(fitted_db, ignored_db / 2);
    EXPECT_LT(fitted_db, 0.5);
}

TEST(coupled_surface, serves_two_receivers_better_once_its_coupling_is_fitted)
{
    SKIP_IF_SLOWED();
    constexpr int rooms = 3;
    double gain_db = 0.0;
    for (int seed = 1; seed <= rooms; ++seed) {
        DipoleRoom room(500, seed, 2, 2);
        const auto weakest = [&](const SearchSettings& settings) {
            const std::vector<double> powers =
                room.true_powers(room.run(settings).configuration);
            return std::min(powers[0], powers[1]);
        };
        gain_db +=
            to_db(weakest(room.trial.search) / weakest(without_grid(room.trial.search))) /
            rooms;
    }
    EXPECT_GT(gain_db, 0.3);
}

// The channel is known here, since the best row of a run is a deep null by luck alone.
TEST(coupled_search, digs_a_null_that_the_bare_channels_would_miss)
{
    SearchSettings settings = { side * side, 2 };
    settings.receivers = 2;
    settings.nulls = { 1 };
    const Objective objective(settings);
    const Surface surface(side * side, 2);
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        std::vector<Model> models;
        std::vector<Reception> bare;
        for (const std::uint64_t receiver : { 0, 10 }) {
            HiddenChannel hidden(surface, 0.5, 0.0, seed + receiver);
            Model& model = models.emplace_back(
                Model{ hidden.channel.direct, hidden.channel.paths, surface.states() });
            model.panel_columns = { side };
            for (const auto& [rows, columns] :
                 { std::pair(0, 1), { 0, -1 }, { 1, 0 }, { -1, 0 } }) {
                model.coupling.push_back(
                    { rows, columns, 0.2 * hidden.random.gaussian() });
            }
            bare.push_back({ hidden.channel, surface.states() });
        }
        const auto tangents = [&](const Configuration& at) {
            std::vector<Reception> here = bare;
            here[0].channel = model::tangent_of(models[0], at);
            here[1].channel = model::tangent_of(models[1], at);
            return here;
        };
        const Configuration bare_best = objective.best(bare);
        const Configuration best = best_when_coupled(
            objective, bare, bare_best, Objective::enough_starts, tangents);
        // Random probes give about 1. One element alone moves the field by −14 dB.
        EXPECT_LT(to_db(predict(models[1], best)), -25);
        EXPECT_GT(to_db(predict(models[1], bare_best)), -25);
        EXPECT_GT(predict(models[0], best), predict(models[0], bare_best));
    }
}

TEST(coupled_surface, without_a_grid_owns_up_to_what_the_model_misses)
{
    SKIP_IF_SLOWED();
    constexpr int rooms = 6;
    double expected_db = 0.0;
    double true_db = 0.0;
    for (int seed = 1; seed <= rooms; ++seed) {
        DipoleRoom room(800, seed);
        const Result result = room.run(without_grid(room.trial.search));
        EXPECT_THAT(result.warnings, Contains(HasSubstr("give --columns")));
        expected_db += result.expected_loss_db.value_or(0) / rooms;
        true_db += room.loss_db(result) / rooms;
    }
    EXPECT_GT(expected_db, true_db / 2);
    EXPECT_LT(expected_db, true_db * 2);
}

TEST(surface_as_described, is_given_no_coupling_no_other_states_and_no_misfit)
{
    SKIP_IF_SLOWED();
    int wrong = 0;
    int runs = 0;
    for (const char* scene : { "open", "blocked", "cluttered" }) {
        for (std::uint64_t seed = 1; seed <= 34; ++seed, ++runs) {
            Trial trial;
            trial.search = {
                64, seed % 2 == 0 ? 2 : 4, 40 + 12 * seed, "adaptive", seed
            };
            trial.scene = read_scene(scene);
            const Result result = simulate(trial).status.value().result.value();
            const Model& model = result.model.value();
            wrong += !model.coupling.empty() || !model.state_variances.empty() ||
                             testing::Matches(Contains(HasSubstr("unexplained")))(
                                 result.warnings)
                         ? 1
                         : 0;
        }
    }
    EXPECT_LE(wrong, runs / 50);
}

TEST(swapped_states, are_found_with_no_flag)
{
    const std::vector<Complex> states = { 1.0, { 0, 1 }, { 0, -1 }, -1.0 };
    HiddenChannel bench({ 24, 4, states }, 1.0, 1e-3);
    const Result result = bench.run(bench.settings("adaptive", 400));
    EXPECT_EQ(result.model.value_or(Model()).state_variances.size(), 4U);
    EXPECT_LT(bench.loss_db(result), 0.1);
}

TEST(noise_in_whole_db, is_not_taken_for_the_models_error)
{
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        HiddenChannel bench({ 32, 2 }, 3.0, 1e-6, seed);
        const Result result =
            bench.run(bench.settings("adaptive", 700),
                      [](double power) { return from_db(std::round(to_db(power))); });
        EXPECT_THAT(result.warnings, Not(Contains(HasSubstr("unexplained"))));
    }
}

TEST(search_that_stops_improving, ends_and_says_so)
{
    // An amplifier that is overdriven by the beam alone, which no probe before it shows.
    HiddenChannel bench({ 48, 4 }, 0.5, 0.05);
    const double beam = bench.signal(optimum(bench.channel, bench.surface));
    SearchSettings settings = bench.settings("adaptive", 5000);
    settings.target_loss_db = 0.5;
    Search search(settings);
    while (const auto probe = search.ask()) {
        const double loss = bench.signal(*probe) > 0.8 * beam ? 0.35 : 1.0;
        search.tell(*probe, loss * bench.measure(*probe));
    }
    const Result result = search.best();
    EXPECT_LT(result.probes, 2000U);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("stopped improving")));
}

} // namespace
} // namespace gr::irs
