// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/propagation.h"
#include "support/expect.h"
#include "support/hidden_channel.h"
#include "support/lab_plans.h"

#include <rapidcheck/gtest.h>

#include <algorithm>

namespace gr::irs {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

const std::vector<std::string> every_method = { "fit", "pe", "csm", "rms" };

template <typename T>
T one_of(Random& random, std::initializer_list<T> choices)
{
    return choices.begin()[random.below(choices.size())];
}

//! A surface, and one of the four ways in which a lab probes it.
struct Lab {
    Random random;
    int plan;
    int columns = one_of(random, { 6, 8, 16 });
    Surface surface = { columns * (columns == 16 ? 1 : columns),
                        one_of(random, { 2, 2, 4, 8 }) };

    explicit Lab(std::uint64_t seed) : random(seed, Purpose::trial), plan(seed % 4) {}

    LabLog log_of(std::function<double(const Configuration&)> instrument) const
    {
        LabLog log = { surface, std::move(instrument) };
        if (plan < 2) {
            log.search_greedily(1 + plan);
        } else {
            log.sweep(columns, plan == 2 ? 1.0 : columns == 16 ? 4.0 : 1.6);
        }
        return log;
    }
};

//! By the hidden channel, how far the answer lies above the log's strongest row.
double above_best_row_db(std::uint64_t seed, const std::string& method, bool on_grid)
{
    Lab lab(seed);
    const char* const scene = one_of(lab.random, { "open", "blocked", "cluttered" });
    const Channel channel =
        Propagation(read_scene(scene), lab.surface.elements(), lab.columns, seed)
            .channel();
    double mean = std::norm(channel.direct);
    for (const Complex path : channel.paths) {
        mean += std::norm(path);
    }
    const double noise = std::sqrt(mean / from_db(one_of(lab.random, { 15, 25, 40 })));
    const auto signal = [&](const Configuration& c) {
        return field(channel, lab.surface, c);
    };
    const LabLog log = lab.log_of([&](const Configuration& probe) {
        return std::norm(signal(probe) + noise * lab.random.gaussian());
    });
    const Result result = log.evaluate(method, on_grid ? lab.columns : 0);
    EXPECT_NE(result.verdict, Verdict::no_effect) << seed;
    EXPECT_THAT(result.warnings, Not(Contains(HasSubstr("shifted")))) << seed;
    return to_db(std::norm(signal(result.configuration)) /
                 std::norm(signal(log.probes[log.strongest()])));
}

RC_GTEST_PROP(verdict, never_answers_far_below_the_best_row, ())
{
    const auto seed = *rc::gen::resize(100, rc::gen::inRange(1000, 1000000));
    RC_ASSERT(above_best_row_db(seed, *rc::gen::elementOf(every_method), false) > -0.5);
}

TEST(verdict, lies_above_the_best_row_on_average)
{
    SKIP_IF_SLOWED();
    for (const bool on_grid : { false, true }) {
        double total_db = 0.0;
        for (int seed = 0; seed < 40; ++seed) {
            const double above_db = above_best_row_db(seed, "fit", on_grid);
            EXPECT_GT(above_db, -0.5) << seed;
            total_db += above_db;
        }
        EXPECT_GT(total_db, 0.0);
    }
}

TEST(verdict, seldom_claims_a_beam_in_a_search_or_a_sweep_of_noise)
{
    SKIP_IF_SLOWED();
    constexpr int logs = 300;
    int claims = 0;
    for (int seed = 0; seed < logs; ++seed) {
        Lab lab(seed);
        const double steady = one_of(lab.random, { 0, 2, 30 });
        const LabLog log = lab.log_of([&](const Configuration&) {
            return std::norm(steady + lab.random.gaussian());
        });
        claims += log.evaluate(every_method[seed / 4 % 4]).effect ? 1 : 0;
    }
    EXPECT_LE(claims, logs / 100);
}

TEST(verdict, seldom_takes_drift_under_a_search_or_a_sweep_for_an_effect)
{
    SKIP_IF_SLOWED();
    int claims = 0;
    for (int seed = 0; seed < 100; ++seed) {
        Lab lab(seed);
        double gain = 0.0;
        const LabLog log = lab.log_of([&](const Configuration&) {
            gain += seed % 3 < 2 ? 0.003 * (seed % 3 == 0 ? 1 : -1)
                                 : 0.03 * lab.random.gaussian().real();
            return std::exp(gain) * std::norm(30.0 + lab.random.gaussian());
        });
        claims += log.evaluate(every_method[seed / 4 % 4]).effect ? 1 : 0;
    }
    EXPECT_LE(claims, 2);
}

class every : public testing::TestWithParam<std::string>
{
};
INSTANTIATE_TEST_SUITE_P(verdict,
                         every,
                         testing::ValuesIn(every_method),
                         [](const auto& info) { return info.param; });

LabLog log_on(HiddenChannel& bench)
{
    return { bench.surface,
             [&](const Configuration& probe) { return bench.measure(probe); } };
}

TEST_P(every, method_keeps_a_sweeps_main_lobe_and_drops_a_burst)
{
    HiddenChannel bench({ 64, 8 }, 0.0, 1e-2);
    for (int n = 0; n < 64; ++n) {
        bench.channel.paths[n] = std::polar(0.125, 1.1 * n);
    }
    LabLog log = log_on(bench);
    log.sweep(64, 5);
    const std::size_t lobe = log.strongest();
    for (const bool burst : { false, true }) {
        log.powers[20] = burst ? 10 * log.powers[lobe] : log.powers[20];
        const Result result = log.evaluate(GetParam());
        EXPECT_EQ(result.best_row.index, lobe);
        EXPECT_GT(bench.signal(result.configuration),
                  0.95 * bench.signal(log.probes[lobe]));
        EXPECT_EQ(result.verdict, Verdict::beam);
    }
}

TEST_P(every, method_sees_the_effect_in_one_pass_of_a_search)
{
    for (int seed = 1; seed <= 5; ++seed) {
        HiddenChannel bench({ 96, 2 }, 1.0, 1e-4, seed);
        LabLog log = log_on(bench);
        log.search_greedily(1);
        EXPECT_EQ(log.evaluate(GetParam()).verdict, Verdict::beam) << seed;
    }
}

TEST_P(every, method_leaves_a_short_codebook_undecided_until_it_is_repeated)
{
    HiddenChannel bench({ 256, 2 }, 0.0, 1e-3);
    LabLog log = log_on(bench);
    log.repeat_codebook(20, 1, 1, 1);
    const std::size_t best = log.strongest();
    const Result once = log.evaluate(GetParam());
    EXPECT_EQ(once.verdict, Verdict::undecided);
    EXPECT_FALSE(once.effect);
    EXPECT_THAT(once.reason, HasSubstr("too few"));
    EXPECT_GT(once.next_probes, 256U);
    EXPECT_EQ(once.best_row.index, best);
    EXPECT_EQ(once.best_row.configuration, log.probes[best]);
    EXPECT_EQ(once.best_row.power, log.powers[best]);

    log.repeat_codebook(20, 2, 1, 1);
    const Result again = log.evaluate(GetParam());
    EXPECT_EQ(again.verdict, Verdict::beam);
    EXPECT_EQ(again.configuration, log.probes[best]);
    EXPECT_EQ(again.over_best_row_db, 0.0);
}

TEST_P(every, method_finds_no_effect_where_repeats_differ_as_much_as_patterns)
{
    for (const int dwell : { 1, 8 }) {
        HiddenChannel bench({ 256, 2 }, 1.0, 0.1);
        bench.channel.paths.assign(256, 0.0);
        LabLog log = log_on(bench);
        log.repeat_codebook(dwell == 1 ? 20 : 60, 8 / dwell, dwell, 1);
        const Result result = log.evaluate(GetParam());
        EXPECT_EQ(result.verdict, Verdict::no_effect);
        EXPECT_THAT(result.reason, HasSubstr("repeats"));
    }
}

TEST_P(every, method_names_the_shift_of_a_log_that_wanders)
{
    HiddenChannel bench({ 12, 2 }, 2.0, 1e-3);
    LabLog log = log_on(bench);
    Configuration probe(12);
    for (int t = 0; t < 300; ++t) {
        probe[bench.random.below(12)] ^= 1;
        log.measure(probe);
    }
    EXPECT_TRUE(log.evaluate(GetParam()).effect);
    std::rotate(log.powers.rbegin(), log.powers.rbegin() + 1, log.powers.rend());
    const Result result = log.evaluate(GetParam());
    // Only a method that keeps its log can realign it.
    const bool realigns = GetParam() == "fit";
    EXPECT_EQ(result.verdict, realigns ? Verdict::beam : Verdict::undecided);
    EXPECT_THAT(result.warnings,
                Contains(HasSubstr(realigns ? "1 late" : "shifted by 1 row")));
}

TEST_P(every, method_is_not_won_by_one_spike_in_any_pass_of_a_codebook)
{
    for (const int pass : { 0, 5 }) {
        HiddenChannel bench({ 256, 2 }, 0.5, 1e-3);
        LabLog log = log_on(bench);
        log.repeat_codebook(40, 10, 1, 1);
        const std::size_t best = log.strongest();
        const auto first = log.powers.begin() + std::ptrdiff_t{ 40 } * pass;
        *std::min_element(first, first + 40) = 1.2 * log.powers[best];
        EXPECT_GT(bench.signal(log.evaluate(GetParam()).configuration),
                  0.9 * bench.signal(log.probes[best]));
    }
}

TEST_P(every, method_claims_no_absence_from_two_opposite_patterns)
{
    HiddenChannel bench({ 256, 2 }, 0.0, 1e-3);
    LabLog log = log_on(bench);
    for (int t = 0; t < 40; ++t) {
        log.measure(Configuration(256, t % 2));
    }
    EXPECT_EQ(log.evaluate(GetParam()).verdict, Verdict::undecided);
}

TEST(verdict, does_not_put_a_spike_among_random_probes_in_place_of_pes_answer)
{
    for (int seed = 1; seed <= 8; ++seed) {
        HiddenChannel bench({ 32, 2 }, 1.0 + seed % 3, 1e-2, seed);
        LabLog log = log_on(bench);
        log.repeat_codebook(1000, 1, 1, seed);
        const std::size_t best = log.strongest();
        log.powers[500] = 2 * log.powers[best];
        EXPECT_GT(bench.signal(log.evaluate("pe").configuration),
                  bench.signal(log.probes[best]))
            << seed;
    }
}

TEST(verdict, holds_pe_to_a_search_that_follows_random_probes)
{
    HiddenChannel bench({ 64, 2 }, 0.3, 1e-4);
    LabLog log = log_on(bench);
    log.repeat_codebook(100, 1, 1, 1);
    log.search_greedily(3);
    const Result result = log.evaluate("pe");
    EXPECT_TRUE(result.effect);
    EXPECT_GT(bench.signal(result.configuration),
              0.95 * bench.signal(log.probes[log.strongest()]));
    EXPECT_EQ(log.probes.at(result.best_row.index), result.best_row.configuration);
}

TEST(verdict, lets_a_model_win_and_says_by_how_much)
{
    for (const char* method : { "pe", "fit", "adaptive" }) {
        for (const int levels : { 2, 8 }) {
            HiddenChannel bench({ 100, levels }, 2.0, 0.1);
            const Result result = bench.run(bench.settings(method, 1000));
            const double above_db = to_db(bench.signal(result.configuration) /
                                          bench.signal(result.best_row.configuration));
            SCOPED_TRACE(testing::Message() << method << levels);
            // `adaptive` has measured its answer, which is then its best row.
            EXPECT_EQ(above_db > 0, result.method != "adaptive");
            EXPECT_GE(above_db, 0.0);
            EXPECT_NEAR(result.over_best_row_db.value_or(NAN), above_db, 1.5);
            EXPECT_EQ(result.reason, "");
        }
    }
}

TEST(verdict, is_no_effect_only_after_plenty_of_probes)
{
    SKIP_IF_SLOWED();
    for (const char* method : { "pe", "fit", "adaptive" }) {
        HiddenChannel bench({ 32, 2 }, 10.0, 0.01);
        bench.channel.paths.assign(32, 0.0);
        EXPECT_EQ(bench.run(bench.settings(method, 40)).verdict, Verdict::undecided);
        EXPECT_EQ(bench.run(bench.settings(method, 400)).verdict, Verdict::no_effect)
            << method;
    }
    HiddenChannel blocked({ 32, 2 }, 0.0, 1e-3);
    EXPECT_EQ(blocked.run(blocked.settings("pe", 400)).verdict, Verdict::undecided);
}

} // namespace
} // namespace gr::irs
