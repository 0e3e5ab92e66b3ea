// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/random.h"
#include "base/units.h"
#include "sim/propagation.h"
#include "support/expect.h"

#include <gmock/gmock.h>
#include <gnuradio/irs/search.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <numeric>

namespace gr::irs {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr int probes_per_s = 133;
constexpr int elements = 144;

using Channels = std::function<std::vector<Channel>(double time_s)>;

SearchSettings tracking(double seconds, int levels = 2)
{
    SearchSettings settings = {
        elements, levels, std::uint64_t(seconds * probes_per_s), "adaptive"
    };
    settings.columns = 12;
    settings.track = true;
    return settings;
}

struct Flight {
    std::vector<Configuration> probes;
    std::vector<std::vector<double>> powers;
    std::vector<double> losses_db; //!< of the first receiver, against its optimum
    std::vector<double> weakest;   //!< true power
    Result result;

    double loss_db(double from_s, double to_s) const
    {
        const auto first = losses_db.begin() + std::lround(from_s * probes_per_s);
        const auto last = losses_db.begin() + std::lround(to_s * probes_per_s);
        return std::accumulate(first, last, 0.0) / (last - first);
    }

    std::vector<std::string> events() const
    {
        std::vector<std::string> kinds;
        for (const Track::Event& event : result.track->events) {
            kinds.push_back(event.kind);
        }
        return kinds;
    }
};

//! Each reading comes `late` probes after its probe was asked for. The noise has power 1,
//! and the receiver's gain jitters by 0.1 dB.
Flight
fly(const SearchSettings& settings, const Channels& channels_at, std::size_t late = 0)
{
    Search search(settings);
    const Surface surface(settings.elements, settings.levels);
    Random random(1, Purpose::noise);
    Flight flight;
    for (std::size_t told = 0; !search.done(); ++told) {
        while (flight.probes.size() <=
               std::min<std::size_t>(told + late, settings.probes - 1)) {
            flight.probes.push_back((late > 0 ? search.ask_now() : search.ask()).value());
        }
        const Configuration& probe = flight.probes[told];
        const std::vector<Channel> channels = channels_at(1.0 * told / probes_per_s);
        std::vector<double>& powers = flight.powers.emplace_back();
        double& weakest = flight.weakest.emplace_back(INFINITY);
        for (const Channel& channel : channels) {
            const Complex signal = field(channel, surface, probe);
            weakest = std::min(weakest, std::norm(signal));
            powers.push_back(std::norm(signal + random.gaussian()) *
                             from_db(0.14 * random.gaussian().real()));
        }
        flight.losses_db.push_back(
            to_db(std::norm(field(channels[0], surface, optimum(channels[0], surface)) /
                            field(channels[0], surface, probe))));
        search.tell(probe, powers);
    }
    flight.result = search.best();
    return flight;
}

Channels in(const Scene& scene, std::uint64_t seed = 1)
{
    return [room = Propagation(scene, elements, 12, seed)](double time_s) {
        std::vector<Channel> channels;
        for (std::size_t receiver = 0; receiver < room.receivers(); ++receiver) {
            channels.push_back(room.channel(receiver, 0, time_s));
        }
        return channels;
    };
}

//! The same for the probes of the first `seconds`, computed once for several flights.
Channels recorded(const Channels& channels_at, int seconds)
{
    std::vector<std::vector<Channel>> record(seconds * probes_per_s + 1);
    for (std::size_t probe = 0; probe < record.size(); ++probe) {
        record[probe] = channels_at(1.0 * probe / probes_per_s);
    }
    return [record = std::move(record)](double time_s) {
        return record.at(std::lround(time_s * probes_per_s));
    };
}

//! One flight in ten loses its beam for a while, and chance decides which. So a test of a
//! walk judges several rooms together.
double middle_of(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

//! A still room whose signal is `gain_db` stronger from 2 s to `until_s`.
Channels with_step(double gain_db, double until_s)
{
    return [=, still = in(read_scene("open"))(0)](double time_s) {
        std::vector<Channel> channels = still;
        const double factor =
            time_s >= 2 && time_s < until_s ? std::sqrt(from_db(gain_db)) : 1;
        channels[0].direct *= factor;
        for (Complex& path : channels[0].paths) {
            path *= factor;
        }
        return channels;
    };
}

TEST(tracking, costs_next_to_nothing_in_a_still_room)
{
    const Flight flight = fly(tracking(12), with_step(0, 0));
    EXPECT_LT(flight.loss_db(2, 12), 0.5);
    EXPECT_LT(flight.loss_db(10, 12), 0.25);
    EXPECT_THAT(flight.events(), ElementsAre("began"));
    EXPECT_TRUE(flight.result.effect);
}

TEST(tracking, follows_a_walk_that_loses_a_held_beam_even_with_late_readings)
{
    SKIP_IF_SLOWED();
    std::vector<double> two_states, four_states, late, held;
    for (int seed = 1; seed <= 7; ++seed) {
        const Channels walk = recorded(in(read_scene("walk"), seed), 9);
        two_states.push_back(fly(tracking(9), walk).loss_db(3, 9));
        four_states.push_back(fly(tracking(9, 4), walk).loss_db(3, 9));
        late.push_back(fly(tracking(9), walk, 10).loss_db(3, 9));
        const Surface surface(elements, 2);
        const Channel last = walk(9)[0];
        held.push_back(
            to_db(std::norm(field(last, surface, optimum(last, surface)) /
                            field(last, surface, optimum(walk(0)[0], surface)))));
    }
    // These are 2.0, 1.8 and 2.5 dB, so a doubled loss fails.
    EXPECT_LT(middle_of(two_states), 2.9);
    EXPECT_LT(middle_of(four_states), 2.7);
    EXPECT_LT(middle_of(late), 4.2);
    EXPECT_GT(middle_of(held), 8);
}

TEST(tracking, keeps_in_phase_with_a_strong_direct_ray)
{
    Scene scene = read_scene("walk");
    scene.direct_loss_db = 15;
    scene.reflectors = {};
    scene.scatter.count = 0;
    scene.receivers[0].route = { { 2, { 0, 0, 0 } }, { 6, { 0.6, 0, 0 } } };
    EXPECT_LT(fly(tracking(6), in(scene)).loss_db(2, 6), 1);
}

TEST(tracking, finds_a_beam_that_ran_away_while_the_direct_path_keeps_turning)
{
    SKIP_IF_SLOWED();
    Scene scene = read_scene("open");
    scene.receivers = {
        { { 0, 0, 3 },
          {},
          { { 2, { 0, 0, 0 } }, { 2, { 0.6, 0, 0 } }, { 6, { 0.6, 0, 2 } } } }
    };
    double at_first_db = 0;
    double at_last_db = 0;
    for (int seed = 1; seed <= 15; ++seed) {
        const Flight flight = fly(tracking(6), in(scene, seed));
        at_first_db += flight.loss_db(2, 2.1) / 15;
        at_last_db += flight.loss_db(4, 6) / 15;
    }
    EXPECT_GT(at_first_db, 9);
    // Half of the rooms are back within 1 dB. The mean is 3.6 dB, give or take 0.9.
    EXPECT_LT(at_last_db, 5.8);
}

TEST(tracking, follows_independent_paths_that_fade_with_no_grid)
{
    Random random(1, Purpose::fading);
    Channel channel = { 0.0, std::vector<Complex>(elements) };
    double kept = 0;
    SearchSettings settings = tracking(25);
    settings.columns = 0;
    const Flight flight = fly(settings, [&](double time_s) {
        for (Complex& path : channel.paths) {
            path = kept * path + std::sqrt(1 - kept * kept) * random.gaussian();
        }
        kept = time_s < 5 ? 1 : std::exp(-1.0 / (20 * probes_per_s));
        return std::vector{ channel };
    });
    // A held beam keeps 1/e of its field, which is 8.7 dB.
    EXPECT_LT(flight.loss_db(20, 25), 1.8);
}

TEST(tracking, finds_a_receiver_that_jumped_within_two_seconds_and_says_so)
{
    SKIP_IF_SLOWED();
    Scene scene = read_scene("open");
    scene.receivers = {
        { { -1, 0, 3 }, {}, { { 2, { 0, 0, 0 } }, { 2, { 2.5, 0.5, 0 } } } }
    };
    for (const int seed : { 1, 2, 3 }) {
        const Flight flight = fly(tracking(5), in(scene, seed));
        EXPECT_GT(flight.loss_db(2, 2.1), 6);
        EXPECT_LT(flight.loss_db(4, 5), 1);
        EXPECT_THAT(flight.events(), ElementsAre("began", "lost", "recovered"));
        EXPECT_EQ(flight.result.track->losses, 1U);
    }
}

TEST(tracking, keeps_the_beam_when_the_transmitter_changes_or_a_shadow_passes)
{
    SKIP_IF_SLOWED();
    for (const double gain_db : { -12.0, -4.0, 10.0 }) {
        for (const double until_s : { 2.03, 2.5, 99.0 }) {
            const Flight flight = fly(tracking(4), with_step(gain_db, until_s));
            EXPECT_EQ(flight.result.track->losses, 0U) << gain_db << " until " << until_s;
            EXPECT_LT(flight.loss_db(2.2, 4), 1) << gain_db << " until " << until_s;
        }
    }
}

TEST(tracking, takes_the_old_beam_up_again_after_a_blockage)
{
    const Flight flight = fly(tracking(4), with_step(-80, 3));
    EXPECT_THAT(flight.events(), ElementsAre("began", "lost", "recovered"));
    EXPECT_LT(flight.loss_db(3.25, 4), 1);
}

TEST(tracking, claims_no_beam_while_there_is_none)
{
    SKIP_IF_SLOWED();
    const Flight blocked = fly(tracking(3), with_step(-80, 99));
    EXPECT_FALSE(blocked.result.effect);
    EXPECT_FALSE(blocked.result.track->following);

    const Flight noise = fly(tracking(3), [](double) {
        return std::vector{ Channel{ 3.0, std::vector<Complex>(elements) } };
    });
    EXPECT_FALSE(noise.result.effect);
    EXPECT_EQ(noise.result.track->began, 0U);
}

TEST(tracking, keeps_the_weaker_of_two_receivers_up_while_one_walks)
{
    SKIP_IF_SLOWED();
    Scene scene = read_scene("walk");
    scene.receivers.push_back({ { -2, 0.3, 3 } });
    SearchSettings settings = tracking(9);
    settings.receivers = 2;
    const Objective weakest(settings);
    const Surface surface(elements, 2);
    double loss_db = 0;
    for (int seed = 1; seed <= 7; ++seed) {
        const Channels walk = in(scene, seed);
        const Flight flight = fly(settings, walk);
        for (int probe = 5 * probes_per_s; probe < 9 * probes_per_s; probe += 38) {
            const std::vector<Channel> truth = walk(1.0 * probe / probes_per_s);
            loss_db +=
                to_db(weakest.score_on(truth, surface, weakest.best(truth, surface)) /
                      flight.weakest[probe]) /
                (7 * 14);
        }
    }
    // It is 2.8 dB, give or take 0.5.
    EXPECT_LT(loss_db, 4.4);
}

TEST(tracking, notices_a_jump_while_the_other_receiver_is_silent)
{
    Scene scene = read_scene("open");
    scene.receivers = {
        { { -1, 0, 3 }, {}, { { 4, { 0, 0, 0 } }, { 4, { 2.5, 0.5, 0 } } } },
        { { -2, 0.3, 3 } },
    };
    SearchSettings settings = tracking(6);
    settings.receivers = 2;
    const Flight flight = fly(settings, [room = in(scene)](double time_s) {
        std::vector<Channel> channels = room(time_s);
        channels[1].direct = time_s < 3.5 ? channels[1].direct : NAN;
        return channels;
    });
    EXPECT_THAT(flight.events(), testing::Contains("lost"));
}

TEST(tracking, gives_the_same_beam_when_its_log_is_played_back)
{
    const Flight flight = fly(tracking(5), in(read_scene("walk")), 4);
    Search again(tracking(5));
    for (std::size_t probe = 0; probe < flight.powers.size(); ++probe) {
        again.tell(flight.probes[probe], flight.powers[probe]);
    }
    EXPECT_EQ(again.best().configuration, flight.result.configuration);
}

TEST(tracking, refuses_what_it_cannot_follow)
{
    SearchSettings settings = tracking(1);
    settings.method = "pe";
    const auto make = [&] { Search search(settings); };
    EXPECT_THAT(make, ThrowsMessage<std::invalid_argument>(HasSubstr("cannot track")));
    settings.method = "adaptive";
    settings.nulls = { 0 };
    EXPECT_THAT(make, ThrowsMessage<std::invalid_argument>(HasSubstr("null")));
}

} // namespace
} // namespace gr::irs
