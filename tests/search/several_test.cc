// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/method.h"
#include "sim/air.h"
#include "support/expect.h"
#include "support/hidden_channel.h"

#include <algorithm>

namespace gr::irs {
namespace {

using testing::Contains;
using testing::HasSubstr;
using Powers = std::vector<double>;

//! Receivers with hidden channels of their own.
struct Room {
    std::vector<HiddenChannel> receivers;
    SearchSettings settings;
    std::function<void(Powers&, std::uint64_t)> spoil;

    Room(int count, const Surface& surface, const char* method, int probes, int seed = 1)
    {
        for (int i = 0; i < count; ++i) {
            receivers.emplace_back(surface, 1.0, 3e-3, 10 * seed + i);
        }
        settings = receivers[0].settings(method, probes);
        settings.receivers = count;
    }

    void deafen(int receiver)
    {
        Channel& channel = receivers[receiver].channel;
        channel = { 0.1, std::vector<Complex>(channel.paths.size()) };
    }

    Result run()
    {
        Search search(settings);
        for (std::uint64_t t = 0; const auto probe = search.ask(); ++t) {
            Powers powers;
            for (HiddenChannel& receiver : receivers) {
                powers.push_back(receiver.measure(*probe));
            }
            if (spoil) {
                spoil(powers, t);
            }
            search.tell(*probe, powers);
        }
        return search.best();
    }

    //! Against the optimiser on the true channels, which objective_test.cc checks.
    double loss_db(const Result& result, const Powers& weights = {}) const
    {
        std::vector<Channel> channels;
        for (const HiddenChannel& receiver : receivers) {
            channels.push_back(receiver.channel);
        }
        SearchSettings scoring = settings;
        scoring.weights = weights;
        scoring.offsets_db = {};
        const Objective objective(scoring);
        const Surface& surface = receivers[0].surface;
        return to_db(
            objective.score_on(channels, surface, objective.best(channels, surface)) /
            objective.score_on(channels, surface, result.configuration));
    }
};

const Surface small(48, 2);

TEST(several, each_objective_is_reached_and_each_gain_predicted)
{
    for (const char* objective : { "min", "sum", "rate" }) {
        for (const char* method : { "fit", "adaptive" }) {
            Room room(3, Surface(32, 4), method, 300);
            room.settings.objective = objective;
            const Result result = room.run();
            EXPECT_EQ(result.verdict, Verdict::beam);
            EXPECT_EQ(result.objective, objective);
            EXPECT_LT(room.loss_db(result), 0.3) << objective << " by " << method;
            for (int i = 0; i < 3; ++i) {
                EXPECT_NEAR(*result.powers.at(i).predicted_gain_db,
                            room.receivers[i].gain_db(result),
                            0.5);
            }
        }
    }
}

TEST(several, a_silent_receiver_does_not_spoil_a_tally)
{
    for (const char* method : { "pe", "csm", "rms" }) {
        Room room(2, small, method, 600);
        room.spoil = [](Powers& powers, std::uint64_t) { powers[1] = NAN; };
        EXPECT_GT(room.receivers[0].gain_db(room.run()), 5.0) << method;
    }
}

TEST(several, a_row_does_not_win_by_the_readings_that_it_missed)
{
    for (const char* method : { "fit", "rms" }) {
        for (const std::uint64_t row : { 0, 7 }) {
            Room room(8, small, method, 20);
            room.spoil = [row](Powers& powers, std::uint64_t t) {
                if (t == row) {
                    powers.assign(8, NAN);
                    powers[0] = 100.0;
                }
            };
            EXPECT_NE(room.run().best_row.index, row) << method;
        }
    }
}

TEST(several, an_offset_changes_nothing_for_one_power)
{
    Room room(1, small, "fit", 300);
    const double mean_power = Room(room).run().mean_power;
    room.settings.offsets_db = { 10.0 };
    EXPECT_EQ(room.run().mean_power, mean_power);
}

TEST(several, the_vote_beats_chance_and_the_fit_beats_the_vote)
{
    Room room(3, small, "mv-csm", 1500);
    const Result voted = room.run();
    EXPECT_TRUE(voted.effect);
    for (const HiddenChannel& receiver : room.receivers) {
        EXPECT_GT(receiver.gain_db(voted), 2.0);
    }
    room.settings.method = "fit";
    EXPECT_LT(room.loss_db(room.run()), room.loss_db(voted) - 1.0);
}

TEST(several, the_vote_is_the_majority_of_what_csm_picks_for_each)
{
    Room room(3, small, "mv-csm", 200);
    std::vector<int> ones(small.elements());
    for (HiddenChannel receiver : room.receivers) {
        Search search(receiver.settings("csm", 200));
        while (const auto probe = search.ask()) {
            search.tell(*probe, receiver.measure(*probe));
        }
        const Configuration own = search.best().configuration;
        std::transform(own.begin(), own.end(), ones.begin(), ones.begin(), std::plus());
    }
    const Configuration voted = room.run().configuration;
    for (int n = 0; n < small.elements(); ++n) {
        EXPECT_EQ(voted[n], ones[n] / 2) << n;
    }
}

TEST(several, offsets_make_up_for_a_receivers_gain)
{
    Room room(2, small, "fit", 300);
    room.spoil = [](Powers& powers, std::uint64_t) { powers[1] *= 1e-4; };
    EXPECT_GT(room.loss_db(room.run()), 2.0);
    room.settings.offsets_db = { 0, 40 };
    EXPECT_LT(room.loss_db(room.run()), 0.3);
}

TEST(several, a_missed_reading_leaves_the_others_their_say)
{
    for (const char* method : { "fit", "adaptive" }) {
        Room room(3, small, method, 450);
        room.spoil = [](Powers& powers, std::uint64_t t) { powers[t % 3] = NAN; };
        const Result result = room.run();
        EXPECT_LT(room.loss_db(result), 0.3);
        EXPECT_EQ(result.probes, 450);
        EXPECT_EQ(result.powers[1].probes, 300);
    }
}

TEST(several, a_receiver_without_an_effect_is_named_and_spoils_nothing)
{
    for (const char* method : { "fit", "adaptive" }) {
        Room room(3, small, method, 400);
        room.deafen(1);
        const Result result = room.run();
        EXPECT_TRUE(result.effect);
        EXPECT_FALSE(result.powers[1].effect);
        EXPECT_THAT(result.warnings,
                    Contains(HasSubstr("no effect of the surface on receiver 1")));
        EXPECT_LT(room.loss_db(result, { 1, 0, 1 }), 0.3) << method;
    }
}

TEST(several, a_receiver_that_never_answers_is_named)
{
    for (const char* method : { "adaptive", "mv-csm" }) {
        Room room(2, small, method, 400);
        room.spoil = [](Powers& powers, std::uint64_t) { powers[0] = NAN; };
        const Result result = room.run();
        EXPECT_TRUE(result.effect);
        EXPECT_THAT(result.warnings, Contains(HasSubstr("receiver 0 gave no reading")));
        EXPECT_LT(room.receivers[1].loss_db(result), 2.0) << method;
    }
}

TEST(several, many_receivers_of_noise_make_no_beam)
{
    SKIP_IF_SLOWED();
    int beams = 0;
    for (int seed = 0; seed < 8; ++seed) {
        Room room(48, Surface(8, 2), "mv-csm", 100, 10 * seed);
        for (int i = 0; i < 48; ++i) {
            room.deafen(i);
        }
        beams += room.run().effect ? 1 : 0;
        room.settings.method = "fit";
        beams += seed < 2 && room.run().effect ? 1 : 0;
    }
    EXPECT_EQ(beams, 0);
}

TEST(several, a_null_with_nobody_served_is_no_beam)
{
    Room room(2, small, "fit", 300);
    room.settings.nulls = { 1 };
    room.deafen(0);
    EXPECT_FALSE(room.run().effect);
}

TEST(several, probes_near_a_null_deepen_it)
{
    const auto mean_depth_db = [](const char* method) {
        double depth_db = 0.0;
        // One null's depth varies by some 5 dB, and another processor finds another null.
        for (int seed = 1; seed <= 10; ++seed) {
            Room room(2, Surface(128, 2), method, 700, seed);
            room.settings.nulls = { 1 };
            const Result result = room.run();
            EXPECT_TRUE(result.effect && result.powers[1].nulled);
            EXPECT_LT(room.receivers[0].loss_db(result), 1.5);
            EXPECT_NEAR(*result.powers[1].predicted_gain_db,
                        room.receivers[1].gain_db(result),
                        5);
            depth_db += to_db(room.receivers[1].signal(result.configuration) / 2) / 10;
        }
        return depth_db;
    };
    const double steered_db = mean_depth_db("adaptive");
    EXPECT_LT(steered_db, -32);
    EXPECT_LT(steered_db, mean_depth_db("fit") - 2);
}

TEST(several, probes_near_a_null_seldom_mislead_the_fit_of_the_served_power)
{
    SKIP_IF_SLOWED();
    int misled = 0;
    for (int seed = 1; seed <= 80; ++seed) {
        Room room(2, Surface(128, 2), "adaptive", 700, seed);
        room.settings.nulls = { 1 };
        misled += room.receivers[0].loss_db(room.run()) > 4 ? 1 : 0;
    }
    EXPECT_LE(misled, 1);
}

TEST(several, one_receiver_that_is_nulled_is_minimised)
{
    Room room(1, small, "adaptive", 400);
    room.settings.nulls = { 0 };
    const Result result = room.run();
    EXPECT_TRUE(result.effect);
    EXPECT_LT(room.receivers[0].gain_db(result), -23);
}

TEST(several, the_stop_rule_holds_for_each_objective)
{
    for (const char* objective : { "min", "sum", "rate", "null", "deaf" }) {
        Room room(3, small, "adaptive", 2000);
        const std::string name = objective;
        room.settings.objective = name == "null" || name == "deaf" ? "min" : name;
        room.settings.nulls.assign(name == "null" ? 1 : 0, 2);
        room.settings.target_loss_db = name == "null" ? 3.0 : 0.5;
        if (name == "deaf") {
            room.deafen(2);
        }
        const Result result = room.run();
        EXPECT_LT(result.probes, 600) << name;
        const Powers weights = { 1, 1, name == "deaf" ? 0.0 : 1.0 };
        EXPECT_LT(room.loss_db(result, weights), name == "null" ? 8.0 : 1.0) << name;
    }
}

TEST(several, bands_are_served_from_few_probes_by_their_waves)
{
    const Surface surface(144, 2);
    SearchSettings settings = { 144, 2, 60, "adaptive" };
    settings.columns = 12;
    settings.bands = 6;
    Scene scene;
    scene.transmit_dbm = 30;
    const Air air(scene, 144, 12, 1, { 1, 6, 300e6 });
    Random noise(1, Purpose::noise);
    Search search(settings);
    while (const auto probe = search.ask()) {
        Powers powers;
        for (const Channel& channel : air.channels()) {
            powers.push_back(
                std::norm(field(channel, surface, *probe) + noise.gaussian()));
        }
        search.tell(*probe, powers);
    }
    const Objective objective(settings);
    const auto score = [&](const Configuration& configuration) {
        return to_db(objective.score_on(air.channels(), surface, configuration));
    };
    const Result result = search.best();
    EXPECT_TRUE(result.effect);
    EXPECT_GT(score(result.configuration),
              score(objective.best(air.channels(), surface)) - 2);
}

TEST(several, bad_input_is_refused_and_changes_nothing)
{
    Room room(2, Surface(4, 2), "fit", 10);
    room.settings.bands = 2;
    Search search(room.settings);
    const Configuration probe(4);
    EXPECT_REFUSED(search.tell(probe, 1.0),
                   "1 power, expected 4 for 2 receivers with 2 bands");
    EXPECT_REFUSED(search.tell(probe, Powers(4, NAN)), "all 4 powers are missing");
    EXPECT_REFUSED(search.tell(probe, Powers{ 1, 1, -1, 1 }), "never negative");
    EXPECT_REFUSED(search.best(), "no measurement");
    search.tell(probe, Powers{ 1, NAN, 0, 1 });
    EXPECT_FALSE(search.best().effect);
    room.settings.method = "greedy";
    EXPECT_REFUSED(Search{ room.settings }, "greedy cannot serve several powers");
    room.settings.method = "pe";
    room.settings.nulls = { 0 };
    EXPECT_REFUSED(Search{ room.settings }, "pe cannot make a null");
}

TEST(search, ask_now_does_not_wait_for_measurements)
{
    HiddenChannel hidden(small, 1.0, 3e-3);
    Search search(hidden.settings("adaptive", 300));
    std::vector<Configuration> waiting;
    for (std::size_t told = 0; told < 300; ++told) {
        while (waiting.size() < std::min<std::size_t>(told + 50, 300)) {
            waiting.push_back(search.ask_now().value());
        }
        search.tell(waiting[told], hidden.measure(waiting[told]));
    }
    EXPECT_FALSE(search.ask_now());
    EXPECT_LT(hidden.loss_db(search.best()), 0.3);
    FixedProbes unsteered(small, 1, {});
    const auto is_unsteered = [&](const Configuration& probe) {
        return probe == unsteered.next();
    };
    // The first fit is of 32 measurements, which are told once 81 probes are out.
    EXPECT_EQ(std::count_if(waiting.begin(), waiting.end(), is_unsteered), 81);
}

} // namespace
} // namespace gr::irs
