// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/expect.h"
#include "support/hidden_channel.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using Probes = std::vector<Configuration>;

Result
evaluate(SearchSettings settings, const Probes& probes, const std::vector<double>& powers)
{
    Search search(std::move(settings));
    for (std::size_t t = 0; t < probes.size(); ++t) {
        search.tell(probes[t], powers[t]);
    }
    return search.best();
}

Probes random_probes(const Surface& surface, int count, std::uint64_t seed = 1)
{
    Probes probes;
    for (int t = 0; t < count; ++t) {
        probes.push_back(random_configuration(surface, Random(seed, Purpose::probes, t)));
    }
    return probes;
}

//! Each probe differs from the one before in one element, and most states are 0.
Probes wandering_probes(const Surface& surface, int count, std::uint64_t seed = 1)
{
    Random random(seed, Purpose::probes);
    Probes probes(1, Configuration(surface.elements()));
    while (static_cast<int>(probes.size()) < count) {
        probes.push_back(probes.back());
        probes.back()[random.below(surface.elements())] =
            random.below(3) == 0 ? 1 + random.below(surface.levels() - 1) : 0;
    }
    return probes;
}

std::vector<double> measure_all(HiddenChannel& bench, const Probes& probes)
{
    std::vector<double> powers;
    for (const Configuration& probe : probes) {
        powers.push_back(bench.measure(probe));
    }
    return powers;
}

class model_methods : public testing::TestWithParam<std::string>
{
};
INSTANTIATE_TEST_SUITE_P(,
                         model_methods,
                         testing::Values("fit", "adaptive"),
                         [](const auto& info) { return info.param; });

TEST_P(model_methods, find_the_optimum_with_or_without_a_direct_path)
{
    for (const int levels : { 2, 3, 8, 256 }) {
        for (const double direct : { 0.0, 1.0, 30.0 }) {
            HiddenChannel bench({ 24, levels }, direct, 1e-3);
            const Result result = bench.run(bench.settings(GetParam(), 300));
            SCOPED_TRACE(testing::Message() << levels << " levels, direct " << direct);
            EXPECT_LT(bench.loss_db(result), 0.05);
            EXPECT_TRUE(result.effect);
            EXPECT_GT(result.explained, 0.9);
            EXPECT_NEAR(result.predicted_gain_db.value_or(0), bench.gain_db(result), 0.3);
        }
    }
}

TEST_P(model_methods, beat_pe_and_predict_their_gain_in_noise)
{
    SKIP_IF_SLOWED();
    double advantage_db = 0.0;
    for (int seed = 1; seed <= 4; ++seed) {
        HiddenChannel bench({ 50, 8 }, 0.6, 1.0, seed);
        const Result result = bench.run(bench.settings(GetParam(), 800));
        EXPECT_NEAR(result.predicted_gain_db.value_or(0), bench.gain_db(result), 1.5);
        advantage_db += (bench.loss_db(bench.run(bench.settings("pe", 800))) -
                         bench.loss_db(result)) /
                        4;
    }
    EXPECT_GT(advantage_db, 0.5);
}

TEST_P(model_methods, learn_the_floor_of_averaged_readings)
{
    HiddenChannel bench({ 50, 4 }, 0.0, 1.0);
    bench.samples = 100;
    const Result result = bench.run(bench.settings(GetParam(), 350));
    EXPECT_LT(bench.loss_db(result), 0.15);
    EXPECT_NEAR(result.model.value_or(Model()).noise_power, 1.0, 0.1);
}

TEST_P(model_methods, find_a_small_surface_far_below_the_noise_with_no_direct_path)
{
    SKIP_IF_SLOWED();
    for (int seed = 1; seed <= 12; ++seed) {
        HiddenChannel bench({ 32, 8 }, 0.0, 6.0, seed);
        bench.samples = 1000;
        EXPECT_LT(bench.loss_db(bench.run(bench.settings(GetParam(), 256))), 0.5) << seed;
    }
}

TEST_P(model_methods, bear_rounded_readings_and_outliers)
{
    HiddenChannel bench({ 32, 2 }, 0.5, 1e-3);
    int count = 0;
    const Result result = bench.run(bench.settings(GetParam(), 400), [&](double power) {
        ++count;
        return count % 100 == 7    ? 1e4 * power
               : count % 100 == 50 ? 0.0
                                   : from_db(std::round(to_db(power)));
    });
    EXPECT_LT(bench.loss_db(result), 0.2);
    EXPECT_GT(result.explained, 0.85);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("were left out")));
}

TEST_P(model_methods, use_given_states_and_learn_unknown_ones)
{
    const std::vector<Complex> states = {
        1.0, std::polar(0.4, 0.9), std::polar(0.9, 2.7), std::polar(0.8, 3.9)
    };
    HiddenChannel bench({ 32, 4, states }, 0.5, 1e-3);
    SearchSettings settings = bench.settings(GetParam(), 600);
    Result as_if_ideal;
    as_if_ideal.configuration = optimum(bench.channel, Surface(32, 4));
    EXPECT_GT(bench.loss_db(as_if_ideal), 0.1);
    EXPECT_LT(bench.loss_db(bench.run(settings)), 0.03);

    settings.learn_states = true;
    const Result learned = bench.run(settings);
    EXPECT_LT(bench.loss_db(learned), 0.03);
    // The powers leave an offset and a factor open, which these ratios do not depend on.
    const std::vector<Complex> found = learned.model.value_or(Model()).states;
    for (const int k : { 1, 3 }) {
        EXPECT_LT(std::abs((found.at(k) - found[0]) / (found[2] - found[0]) -
                           (states[k] - states[0]) / (states[2] - states[0])),
                  0.02);
    }

    settings.states = states;
    settings.learn_states = false;
    EXPECT_LT(bench.loss_db(bench.run(settings)), 0.03);
}

TEST_P(model_methods, stop_at_the_target_loss)
{
    SKIP_IF_SLOWED();
    for (const double direct : { 0.0, 1.0 }) {
        // The rule promises a mean. One channel's loss scatters by 0.3 dB.
        constexpr int channels = 8;
        double loss_db = 0.0;
        for (int seed = 1; seed <= channels; ++seed) {
            HiddenChannel bench({ 40, 4 }, direct, 0.3, seed);
            SearchSettings settings = bench.settings(GetParam(), 5000);
            settings.target_loss_db = 0.5;
            const Result result = bench.run(settings);
            EXPECT_LT(result.probes, 1000U);
            EXPECT_LT(result.expected_loss_db.value(), 0.5);
            EXPECT_TRUE(result.effect);
            loss_db += bench.loss_db(result) / channels;
        }
        EXPECT_LT(loss_db, 0.6) << direct;
    }
}

TEST_P(model_methods, do_not_stop_early_on_a_dead_surface)
{
    HiddenChannel bench({ 8, 4 }, 10.0, 0.01);
    bench.channel.paths.assign(8, 0.0);
    SearchSettings settings = bench.settings(GetParam(), 200);
    settings.target_loss_db = 1.0;
    EXPECT_EQ(bench.run(settings).probes, 200U);
}

TEST_P(model_methods, take_neither_noise_nor_drift_for_an_effect)
{
    SKIP_IF_SLOWED();
    int claims = 0;
    for (int seed = 0; seed < 90; ++seed) {
        HiddenChannel bench({ 8, 2 + seed % 2 }, 1.0, 0.01, seed);
        bench.channel.paths.assign(8, 0.0);
        SearchSettings settings = bench.settings(GetParam(), 100);
        settings.seed = seed;
        if (GetParam() == "fit" && seed % 2 == 0) {
            settings.codebook = wandering_probes(bench.surface, 100, seed);
        }
        double drift = 0.0;
        const Result result = bench.run(settings, [&](double power) {
            drift += seed % 3 == 0   ? 0.0
                     : seed % 3 == 1 ? 0.02
                                     : 0.1 * bench.random.gaussian().real();
            return power * std::exp(drift);
        });
        claims += result.effect ? 1 : 0;
    }
    EXPECT_LE(claims, 1);
}

TEST_P(model_methods, answer_constant_powers_with_no_effect)
{
    for (const double power : { 0.0, 1e-300, 3.0, max_power }) {
        for (const int probes : { 1, 60 }) {
            HiddenChannel bench({ 5, 4 }, 1.0, 0.0);
            const Result result = bench.run(bench.settings(GetParam(), probes),
                                            [&](double) { return power; });
            EXPECT_FALSE(result.effect);
            EXPECT_EQ(result.configuration.size(), 5U);
            EXPECT_NEAR(result.predicted_gain_db.value_or(1), 0.0, 1e-9);
        }
    }
}

TEST_P(model_methods, aim_a_single_element)
{
    for (const int levels : { 2, 4 }) {
        HiddenChannel bench({ 1, levels }, 1.0, 1e-3);
        const Result result = bench.run(bench.settings(GetParam(), 60));
        EXPECT_EQ(result.configuration, optimum(bench.channel, bench.surface));
        EXPECT_TRUE(result.effect);
    }
}

TEST_P(model_methods, gain_something_and_warn_with_fewer_probes_than_elements)
{
    HiddenChannel bench({ 200, 4 }, 2.0, 0.01);
    const Result result = bench.run(bench.settings(GetParam(), 100));
    EXPECT_GT(bench.gain_db(result), 5.0);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("measure more probes")));
}

TEST_P(model_methods, refuse_a_log_that_cannot_fit_in_memory)
{
    EXPECT_REFUSED(Search({ max_elements, 2, 1000000000, GetParam() }), "GB of memory");
}

TEST(fit, gives_the_same_answer_in_any_unit)
{
    HiddenChannel bench({ 20, 4 }, 0.5, 0.1);
    const Probes probes = random_probes(bench.surface, 200);
    const std::vector<double> powers = measure_all(bench, probes);
    const Result plain = evaluate(bench.settings("fit", 200), probes, powers);
    for (const double unit : { 1e-200, 1e-15, 1e6, 1e90 }) {
        std::vector<double> scaled = powers;
        for (double& power : scaled) {
            power *= unit;
        }
        const Result result = evaluate(bench.settings("fit", 200), probes, scaled);
        EXPECT_EQ(result.configuration, plain.configuration);
        EXPECT_NEAR(result.predicted_gain_db.value_or(0),
                    plain.predicted_gain_db.value_or(1),
                    0.01);
    }
}

TEST(fit, returns_a_model_that_predicts_new_probes)
{
    HiddenChannel bench({ 20, 4 }, 0.7, 1e-4);
    bench.channel.paths[3] = 0.0;
    const Result result = bench.run(bench.settings("fit", 300));
    const Model model = result.model.value_or(Model());
    for (const Configuration& probe : random_probes(bench.surface, 20, 99)) {
        const Complex predicted =
            field({ model.direct, model.paths }, { 20, 4, model.states }, probe);
        EXPECT_NEAR(std::norm(predicted) + model.noise_power, bench.signal(probe), 0.05);
    }
    EXPECT_LT(result.amplitudes[3], 0.02);
    EXPECT_EQ(*std::max_element(result.amplitudes.begin(), result.amplitudes.end()), 1.0);
    for (int n = 0; n < 20; ++n) {
        EXPECT_EQ(bench.surface.nearest_state(std::polar(1.0, result.phases_rad[n])),
                  result.configuration[n]);
    }
    EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(fit, copes_with_an_unbalanced_codebook_in_order)
{
    HiddenChannel bench({ 16, 2 }, 0.5, 1e-3);
    const Probes probes = wandering_probes(bench.surface, 900);
    const Result result =
        evaluate(bench.settings("fit", 900), probes, measure_all(bench, probes));
    EXPECT_LT(bench.loss_db(result), 0.05);
    EXPECT_TRUE(result.effect);
}

TEST(fit, moves_tied_elements_together_and_leaves_unmoved_ones)
{
    HiddenChannel bench({ 8, 4 }, 0.5, 1e-3);
    Probes probes = random_probes(bench.surface, 200);
    const std::vector<double> powers = measure_all(bench, probes);
    const auto widen = [](Configuration states) {
        for (int n = 0; n < 16; ++n) {
            states.push_back(states[n]);
        }
        states.push_back(3);
        return states;
    };
    std::transform(probes.begin(), probes.end(), probes.begin(), widen);
    const Result result = evaluate({ 25, 4, 200, "fit" }, probes, powers);
    EXPECT_EQ(result.configuration, widen(optimum(bench.channel, bench.surface)));
    EXPECT_THAT(result.warnings, Contains(HasSubstr("1 of 25 elements never changed")));
}

TEST(fit, is_not_made_sure_by_repeating_a_short_codebook)
{
    HiddenChannel bench({ 100, 4 }, 1.0, 1e-3);
    SearchSettings settings = bench.settings("fit", 1000);
    settings.codebook = random_probes(bench.surface, 50);
    const Result result = bench.run(settings);
    EXPECT_GT(bench.loss_db(result), 3.0);
    EXPECT_LT(result.explained, 0.5);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("measure more probes")));
}

TEST(fit, realigns_a_late_log_and_names_the_shift_of_an_early_one)
{
    HiddenChannel bench({ 12, 2 }, 0.5, 1e-3);
    for (const Probes& probes :
         { random_probes(bench.surface, 300), wandering_probes(bench.surface, 300) }) {
        for (const auto& [turn, words] : { std::pair(299, "1 late"),
                                           std::pair(298, "2 late"),
                                           std::pair(1, "1 row after") }) {
            std::vector<double> powers = measure_all(bench, probes);
            std::rotate(powers.begin(), powers.begin() + turn, powers.end());
            const Result result = evaluate(bench.settings("fit", 300), probes, powers);
            EXPECT_EQ(result.effect, turn > 1);
            EXPECT_TRUE(!result.effect || bench.loss_db(result) < 0.05);
            EXPECT_THAT(result.warnings, Contains(HasSubstr(words)));
        }
    }
}

TEST(adaptive, needs_fewer_probes_than_fit)
{
    SKIP_IF_SLOWED();
    HiddenChannel bench({ 100, 8 }, 0.0, 1.0);
    EXPECT_LT(bench.loss_db(bench.run(bench.settings("adaptive", 600))) + 1.0,
              bench.loss_db(bench.run(bench.settings("fit", 600))));
}

TEST(adaptive, asks_the_same_however_the_calls_interleave_and_reads_its_own_log)
{
    HiddenChannel bench({ 20, 4 }, 0.5, 0.1);
    SearchSettings settings = bench.settings("adaptive", 200);
    settings.lookahead = 24;
    Search eager(settings);
    Probes probes;
    std::vector<double> powers;
    while (!eager.done()) {
        while (const auto probe = eager.ask()) {
            probes.push_back(*probe);
        }
        ASSERT_GT(probes.size(), std::min<std::size_t>(powers.size() + 24, 199));
        powers.push_back(bench.measure(probes[powers.size()]));
        eager.tell(probes[powers.size() - 1], powers.back());
    }

    for (const std::size_t resumed : { 0, 20, 131 }) {
        Search patient(settings);
        for (std::size_t t = 0; t < probes.size(); ++t) {
            if (t >= resumed) {
                ASSERT_EQ(patient.ask(), probes[t]) << t;
            }
            patient.tell(probes[t], powers[t]);
            if (t == 150) {
                patient.best();
            }
        }
    }

    const Result steered = eager.best();
    const Result read = evaluate(bench.settings("adaptive", 200), probes, powers);
    EXPECT_EQ(evaluate(bench.settings("fit", 200), probes, powers).configuration,
              steered.configuration);
    EXPECT_EQ(read.configuration, steered.configuration);
    EXPECT_EQ(read.predicted_gain_db, steered.predicted_gain_db);
    EXPECT_DOUBLE_EQ(steered.mean_power,
                     std::accumulate(powers.begin(), powers.begin() + 40, 0.0) / 40);
}

TEST(adaptive, waits_for_its_first_measurements)
{
    Search search({ 10, 2, 100, "adaptive" });
    int asked = 0;
    while (search.ask()) {
        ++asked;
    }
    EXPECT_EQ(asked, 32);
    EXPECT_FALSE(search.done());
}

} // namespace
} // namespace gr::irs
