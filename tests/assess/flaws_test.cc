// SPDX-License-Identifier: GPL-3.0-or-later

// Benches with a flaw. What a result says of itself is held against the hidden channel.

#include "sim/propagation.h"
#include "support/expect.h"
#include "support/hidden_channel.h"
#include "support/lab_plans.h"

#include <rapidcheck/gtest.h>

#include <algorithm>
#include <deque>

namespace gr::irs {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

HiddenChannel traced(const char* scene, int side, std::uint64_t seed)
{
    HiddenChannel hidden({ side * side, 2 }, 0.0, 1.0, seed);
    hidden.channel = Propagation(read_scene(scene), side * side, side, seed).channel();
    return hidden;
}

SearchSettings adaptive_on_grid(const HiddenChannel& hidden,
                                std::uint64_t probes,
                                double target_loss_db = 0.0)
{
    SearchSettings settings = hidden.settings("adaptive", probes);
    settings.columns = std::lround(std::sqrt(settings.elements));
    settings.target_loss_db = target_loss_db;
    return settings;
}

LabLog lab_log_on(HiddenChannel& bench)
{
    return { bench.surface,
             [&](const Configuration& probe) { return bench.measure(probe); } };
}

TEST(check, measures_the_answer_within_the_budget)
{
    for (const double target_loss_db : { 0.0, 0.5 }) {
        HiddenChannel hidden = traced("open", 10, 1);
        Search search(adaptive_on_grid(hidden, 150, target_loss_db));
        std::vector<Configuration> probes;
        while (const auto probe = search.ask()) {
            search.tell(probes.emplace_back(*probe), hidden.measure(*probe));
        }
        const Result result = search.best();
        EXPECT_EQ(probes.size() == 150, target_loss_db == 0);
        EXPECT_EQ(result.verdict, Verdict::beam);
        EXPECT_EQ(probes.rbegin()[0], result.configuration);
        EXPECT_EQ(probes.rbegin()[1], result.configuration);
        EXPECT_THAT(result.warnings, IsEmpty());
    }
}

TEST(check, withdraws_a_beam_whose_room_has_moved)
{
    HiddenChannel hidden = traced("blocked", 10, 1);
    int count = 0;
    const Result result = hidden.run(adaptive_on_grid(hidden, 100), [&](double power) {
        if (++count == 98) {
            hidden.channel = traced("blocked", 10, 2).channel;
        }
        return power;
    });
    EXPECT_EQ(result.verdict, Verdict::undecided);
    EXPECT_EQ(result.reason, "the beam failed its check");
}

TEST(check, that_fails_lets_the_search_carry_on)
{
    HiddenChannel hidden = traced("open", 10, 1);
    const SearchSettings settings = adaptive_on_grid(hidden, 400, 0.5);
    const std::uint64_t usual = HiddenChannel(hidden).run(settings).probes;
    std::uint64_t count = 0;
    const Result result = hidden.run(settings, [&](double power) {
        ++count;
        return count == usual || count + 1 == usual ? power / 100 : power;
    });
    EXPECT_GT(result.probes, usual);
    EXPECT_LT(result.probes, 400U);
    EXPECT_EQ(result.verdict, Verdict::beam);
    EXPECT_LT(hidden.loss_db(result), 0.8);
}

TEST(assessment, keeps_the_beam_that_a_search_stopped_on_for_unequal_receivers)
{
    SKIP_IF_SLOWED();
    double loss_db = 0.0;
    for (int seed = 1; seed <= 8; ++seed) {
        HiddenChannel loud = traced("open", 12, seed);
        HiddenChannel weak = traced("open", 12, 100 + seed);
        SearchSettings settings = adaptive_on_grid(loud, 700, 0.5);
        settings.receivers = 2;
        Search search(settings);
        while (const auto probe = search.ask()) {
            search.tell(*probe, { 1e6 * loud.measure(*probe), weak.measure(*probe) });
        }
        const Result result = search.best();
        EXPECT_EQ(result.reason, "") << seed;
        loss_db += weak.loss_db(result) / 8;
    }
    EXPECT_LT(loss_db, 0.6);
}

TEST(assessment, predicts_the_gain_of_the_answer_that_it_gives_in_rich_scatter)
{
    SKIP_IF_SLOWED();
    int beams = 0;
    for (int seed = 1; seed <= 30; ++seed) {
        HiddenChannel hidden = traced("cluttered", 12, seed);
        const Result result = hidden.run(adaptive_on_grid(hidden, 56));
        beams += result.effect ? 1 : 0;
        EXPECT_TRUE(!result.effect ||
                    hidden.gain_db(result) > *result.predicted_gain_db - 3)
            << seed;
    }
    EXPECT_GE(beams, 15);
}

TEST(instrument, allows_for_a_level_that_drifts_or_steps_and_says_how_far)
{
    const std::function<double(int)> levels_db[] = {
        [](int count) { return -0.02 * count; },
        [](int count) { return count > 120 ? -4.0 : 0.0; },
        [](int count) { return count > 40 ? 4.0 : 0.0; },
    };
    for (const char* method : { "fit", "adaptive" }) {
        for (const auto& level_db : levels_db) {
            HiddenChannel hidden({ 24, 4 }, 1.0, 1e-3);
            int count = 0;
            const Result result =
                hidden.run(hidden.settings(method, 200), [&](double power) {
                    return power * from_db(level_db(++count));
                });
            SCOPED_TRACE(testing::Message() << method << " " << &level_db - levels_db);
            EXPECT_LT(hidden.loss_db(result), 0.05);
            EXPECT_NEAR(*result.predicted_gain_db, hidden.gain_db(result), 0.3);
            EXPECT_THAT(result.warnings,
                        Contains(testing::ContainsRegex(
                            level_db(200) < 0 ? "level fell by (3.[7-9]|4.[0-3])"
                                              : "level rose by (3.[7-9]|4.[0-3])")));
        }
    }
}

TEST(instrument, invents_no_change_of_a_steady_level)
{
    SKIP_IF_SLOWED();
    int warned = 0;
    for (int seed = 1; seed <= 40; ++seed) {
        HiddenChannel hidden = traced(seed % 2 == 0 ? "open" : "blocked", 8, seed);
        warned += hidden.run(adaptive_on_grid(hidden, 100)).warnings.empty() ? 0 : 1;
    }
    EXPECT_LE(warned, 2);
}

RC_GTEST_PROP(instrument, never_makes_a_marker_the_best_row, (std::uint64_t seed))
{
    HiddenChannel hidden({ 12, 2 }, 1.5, 1e-2, seed);
    const std::string method =
        *rc::gen::element<std::string>("fit", "adaptive", "pe", "csm", "rms");
    const double marker = *rc::gen::element(1e4, 1e7, 1e20);
    const int first = *rc::gen::resize(100, rc::gen::inRange(0, 25));
    int count = 0;
    const Result result = hidden.run(hidden.settings(method, 100), [&](double power) {
        return count++ % 25 == first ? marker : power;
    });
    RC_ASSERT(result.best_row.power < 100 && result.mean_power < 10);
    RC_ASSERT(hidden.gain_db(result) > 1);
    RC_ASSERT(
        testing::Matches(Contains(HasSubstr("4 of 100 readings")))(result.warnings));
}

TEST(instrument, leaves_an_element_that_moved_only_under_a_marker_as_it_was_read)
{
    const Surface surface(16, 2);
    Random random(1, Purpose::fading);
    Channel channel = { 3.0, std::vector<Complex>(16) };
    std::generate(
        channel.paths.begin(), channel.paths.end(), [&] { return random.gaussian(); });
    Search search({ 16, 2, 100, "fit" });
    for (int t = 0; t < 100; ++t) {
        Configuration probe =
            random_configuration(surface, Random(1, Purpose::probes, t));
        probe[0] = t == 0 ? 1 : 0;
        search.tell(probe, t == 0 ? 1e9 : std::norm(field(channel, surface, probe)));
    }
    EXPECT_EQ(search.best().configuration[0], 0);
}

TEST(instrument, knows_a_marker_within_reach_by_its_repeats)
{
    for (const double marker : { 1e-9, 150.0 }) {
        HiddenChannel hidden({ 32, 2 }, 2.0, 1e-3);
        int count = 0;
        const Result result = hidden.run(hidden.settings("fit", 240), [&](double power) {
            return ++count % 6 == 0 ? marker : power;
        });
        EXPECT_LT(hidden.loss_db(result), 0.05);
        EXPECT_THAT(result.warnings, Contains(HasSubstr("40 of 240 readings")));
    }
}

TEST(instrument, takes_no_pattern_that_is_strong_every_time_for_a_marker)
{
    const Surface surface(8, 2);
    const Configuration strong =
        random_configuration(surface, Random(1, Purpose::probes, 3));
    Random noise(1, Purpose::noise);
    LabLog log = { surface, [&](const Configuration& probe) {
                      return (probe == strong ? 1e4 : 1.0) * (1 + 0.1 * noise.uniform());
                  } };
    log.repeat_codebook(12, 5, 1, 1);
    EXPECT_EQ(log.evaluate("fit").best_row.configuration, strong);
}

TEST(absence, is_not_claimed_for_late_readings_said_to_be_prompt_and_their_delay_is_named)
{
    for (const int delay : { 1, 3, 7 }) {
        HiddenChannel hidden({ 32, 2 }, 2.0, 1e-3, delay);
        SearchSettings settings = hidden.settings("fit", 300);
        settings.lag = Lag();
        std::deque<double> waiting(delay, 1.0);
        const Result result = hidden.run(settings, [&](double power) {
            waiting.push_back(power);
            power = waiting.front();
            waiting.pop_front();
            return power;
        });
        EXPECT_EQ(result.verdict, Verdict::undecided);
        EXPECT_THAT(result.reason,
                    HasSubstr("shifted by " + std::to_string(delay) + " row"));
    }
}

TEST(absence, is_not_claimed_where_noise_could_hide_a_gain)
{
    for (const char* method : { "pe", "fit", "adaptive" }) {
        HiddenChannel hidden({ 32, 2 }, 1.0, 100.0);
        const Result result = hidden.run(hidden.settings(method, 300));
        EXPECT_EQ(result.verdict, Verdict::undecided) << method;
        EXPECT_THAT(result.reason, HasSubstr("nois"));
    }
}

TEST(passes, show_one_strong_pattern_among_like_ones_and_state_its_own_gain)
{
    const Surface surface(200, 2);
    const Configuration strong =
        random_configuration(surface, Random(1, Purpose::probes, 9));
    int claims = 0;
    for (int seed = 1; seed <= 20; ++seed) {
        for (const double gain_db : { 0.0, 8.0 }) {
            Random random(seed, Purpose::noise);
            double fading_db = 0.0;
            LabLog log = { surface, [&](const Configuration& probe) {
                              fading_db =
                                  0.5 * fading_db + 2.2 * random.gaussian().real();
                              return from_db(fading_db +
                                             (probe == strong ? gain_db : 0.0));
                          } };
            log.repeat_codebook(24, 6, 1, 1);
            const Result result = log.evaluate("fit");
            claims += gain_db == 0 && result.effect ? 1 : 0;
            if (gain_db > 0) {
                EXPECT_EQ(result.verdict, Verdict::beam) << seed;
                EXPECT_EQ(result.configuration, strong);
                EXPECT_DOUBLE_EQ(*result.predicted_gain_db,
                                 to_db(result.best_row.power / result.mean_power));
            }
        }
    }
    EXPECT_EQ(claims, 0);
}

TEST(progress, makes_a_beam_of_a_greedy_pass_that_climbs_five_db)
{
    SKIP_IF_SLOWED();
    int climbs = 0;
    int beams = 0;
    for (int seed = 1; seed <= 60; ++seed) {
        HiddenChannel hidden = traced("open", 11, seed);
        double power = 0.0;
        for (const Complex path : hidden.channel.paths) {
            power += std::norm(path);
        }
        hidden.channel.direct = std::polar(3 * std::sqrt(power), 1.0 * seed);
        hidden.noise_power = power / 200;
        LabLog log = lab_log_on(hidden);
        log.search_greedily(1);
        if (hidden.signal(log.probes[log.strongest()]) >
            from_db(5) * hidden.signal(log.probes[0])) {
            ++climbs;
            beams += log.evaluate("fit").effect ? 1 : 0;
        }
    }
    EXPECT_GE(climbs, 30);
    EXPECT_GE(beams, 0.9 * climbs);
}

TEST(progress, warns_that_a_steep_drift_looks_the_same)
{
    Random random(1, Purpose::noise);
    int count = 0;
    LabLog log = { { 120, 2 }, [&](const Configuration&) {
                      return std::norm(30 + 0.25 * ++count + random.gaussian());
                  } };
    log.search_greedily(1);
    EXPECT_THAT(log.evaluate("fit").warnings, Contains(HasSubstr("a drifting gain")));
}

} // namespace
} // namespace gr::irs
