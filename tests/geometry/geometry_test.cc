// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "sim/propagation.h"
#include "support/expect.h"

#include <gnuradio/irs/geometry.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <numeric>

// The truth here is the simulator's, which traces each ray by its own length.
namespace gr::irs {
namespace {

using Point = Scene::Point;

constexpr double carrier_hz = 5.5e9;
constexpr double half_wave_m = light_speed_m_per_s / carrier_hz / 2;
//! 30 degrees off the axis.
const Point aside = { -1.5, 0, 2.598 };

Geometry square(int side, int levels, double pitch_m = half_wave_m)
{
    return { side * side, side, levels, { pitch_m, pitch_m }, carrier_hz };
}

Scene empty_room(const Point& transmitter,
                 const Point& receiver,
                 double pitch_m = half_wave_m)
{
    Scene scene;
    scene.direct = false;
    scene.pitch_m = pitch_m;
    scene.transmitter = { transmitter };
    scene.receivers = { { receiver } };
    return scene;
}

Channel traced(const Geometry& geometry, const Point& transmitter, const Point& receiver)
{
    return Propagation(empty_room(transmitter, receiver, geometry.pitch_m[0]),
                       geometry.elements,
                       geometry.columns,
                       1)
        .channel();
}

double
short_db(const Channel& channel, const Surface& surface, const Configuration& states)
{
    return to_db(std::norm(field(channel, surface, optimum(channel, surface))) /
                 std::norm(field(channel, surface, states)));
}

double off_deg(const Place& place, const Point& truth)
{
    const double azimuth = place.azimuth_deg * pi / 180;
    const double elevation = place.elevation_deg * pi / 180;
    const double along = (truth[0] * std::sin(azimuth) + truth[2] * std::cos(azimuth)) *
                             std::cos(elevation) +
                         truth[1] * std::sin(elevation);
    return std::acos(std::min(along / std::hypot(truth[0], truth[1], truth[2]), 1.0)) *
           180 / pi;
}

//! What `fit` makes of a channel, with noise 30 dB below a random probe.
Result fitted(const Geometry& geometry,
              const Channel& channel,
              int probes,
              const std::vector<Complex>& true_states = {})
{
    SearchSettings settings = { static_cast<int>(channel.paths.size()),
                                geometry.levels,
                                static_cast<std::uint64_t>(probes),
                                "fit" };
    settings.columns = geometry.columns;
    settings.panel_columns = geometry.panel_columns;
    const Surface surface(settings.elements, geometry.levels, true_states);
    const double size = std::abs(channel.paths[0]) * std::sqrt(settings.elements);
    Search search(settings);
    Random random(1, Purpose::fading);
    while (const auto probe = search.ask()) {
        search.tell(*probe,
                    std::norm(field(channel, surface, *probe) / size + 1.0 +
                              0.03 * random.gaussian()));
    }
    return search.best();
}

Point some_point(double distance_m)
{
    const double x = *rc::gen::inRange(-100, 101) / 60.0;
    const double y = *rc::gen::inRange(-100, 101) / 100.0;
    const double scale = distance_m / std::hypot(x, y, 1.0);
    return { scale * x, scale * y, scale };
}

RC_GTEST_PROP(Steer, IsTheOptimumOfAnEmptyRoomFromNearToFarForAnyStates, ())
{
    const int columns = *rc::gen::inRange(1, 13);
    Geometry geometry = square(columns, *rc::gen::inRange(2, 6));
    geometry.elements = columns * *rc::gen::inRange(1, 13);
    if (*rc::gen::arbitrary<bool>()) {
        for (int k = 0; k < geometry.levels; ++k) {
            geometry.states.push_back(std::polar(1 - 0.1 * k, -0.9 * k));
        }
    }
    const Point transmitter = some_point(*rc::gen::element(0.1, 1.0, 1e3));
    const Point receiver = some_point(*rc::gen::element(0.1, 1.0, 1e3));
    const Report beam = steer(geometry, place_at(transmitter), place_at(receiver));
    RC_ASSERT(short_db(traced(geometry, transmitter, receiver),
                       Surface(geometry.elements, geometry.levels, geometry.states),
                       beam.result.configuration) < 1e-6);
}

TEST(Steer, ADirectionIsAFarPositionAndMissesANearOne)
{
    const Geometry geometry = square(16, 4);
    const Place direction = { 45, -35.2644 };
    const Configuration beam =
        steer(geometry, place_at(aside), direction).result.configuration;
    EXPECT_LT(short_db(traced(geometry, aside, { 1e3, -1e3, 1e3 }), { 256, 4 }, beam),
              0.01);
    EXPECT_GT(short_db(traced(geometry, aside, { 0.3, -0.3, 0.3 }), { 256, 4 }, beam), 5);
    EXPECT_EQ(steer_codebook(geometry, place_at(aside), { { 0, 0 }, direction })
                  .configurations.at(1),
              beam);
}

TEST(Steer, GroupsGetTheBestThatTheirElementsCanDoTogether)
{
    const Point receiver = { 0.8, 0.1, 1.5 };
    Geometry geometry = square(8, 4);
    const Channel each = traced(geometry, aside, receiver);
    Channel grouped = { 0.0, std::vector<Complex>(16) };
    for (int n = 0; n < 64; ++n) {
        geometry.groups.push_back(n / 32 * 8 + n % 8);
        grouped.paths[geometry.groups.back()] += each.paths[n];
    }
    const Report beam = steer(geometry, place_at(aside), place_at(receiver));
    EXPECT_LT(short_db(grouped, { 16, 4 }, beam.result.configuration), 1e-6);
    EXPECT_EQ(beam.setup.rows, 2);
    EXPECT_EQ(beam.setup.columns, 8);
    EXPECT_NEAR(beam.setup.pitch_m[1], 4 * half_wave_m, 1e-12);
}

//! The same channel with its elements in the order of two panels of 6 columns, of which
//! the second has a longer cable.
Channel in_two_panels(const Channel& channel)
{
    Channel panels;
    for (int n = 0; n < 144; ++n) {
        const int panel = n / 72;
        panels.paths.push_back(channel.paths[n % 72 / 6 * 12 + 6 * panel + n % 6] *
                               std::polar(1.0, 2.2 * panel));
    }
    return panels;
}

TEST(Steer, KeepsThePhaseBetweenPanelsFromAnEarlierRun)
{
    const Point then = { 0.5, 0.2, 1.2 };
    const Point now = { 1.5, -0.6, 2 };
    for (const int levels : { 2, 4 }) {
        Geometry geometry = square(12, levels);
        geometry.panel_columns = { 6, 6 };
        const Result run =
            fitted(geometry, in_two_panels(traced(geometry, aside, then)), 500);
        const Channel truth = in_two_panels(traced(geometry, aside, now));
        const auto loss_db = [&](const std::optional<EarlierRun>& earlier) {
            return short_db(truth,
                            { 144, levels },
                            steer(geometry, place_at(aside), place_at(now), earlier)
                                .result.configuration);
        };
        EXPECT_GT(loss_db({}), 3);
        EXPECT_LT(loss_db(EarlierRun{ run }), 0.2);
        EXPECT_LT(loss_db(EarlierRun{ run, place_at(then) }), 0.2);
    }
}

TEST(Steer, KeepsABoardThatShowsNoWaveIfTheEarlierReceiverIsGiven)
{
    const Point then = { 0.5, 0.2, 1.2 };
    const Point now = { 1.5, -0.6, 2 };
    const auto flawed = [](Channel channel) {
        Random random(3, Purpose::fading);
        for (Complex& path : channel.paths) {
            path *= std::polar(1.0, 2 * pi * random.uniform());
        }
        return channel;
    };
    for (const int levels : { 2, 4 }) {
        const Geometry geometry = square(8, levels);
        const Result run = fitted(geometry, flawed(traced(geometry, aside, then)), 600);
        EXPECT_REFUSED(steer(geometry, place_at(aside), place_at(now), EarlierRun{ run }),
                       "no wave");
        const Result beam = steer(geometry,
                                  place_at(aside),
                                  place_at(now),
                                  EarlierRun{ run, place_at(then) })
                                .result;
        if (levels == 2) {
            EXPECT_THAT(beam.warnings,
                        testing::Contains(testing::HasSubstr("mirror image")));
        } else {
            EXPECT_LT(short_db(flawed(traced(geometry, aside, now)),
                               { 64, 4 },
                               beam.configuration),
                      0.1);
            EXPECT_THAT(beam.warnings, testing::IsEmpty());
        }
    }
}

TEST(Steer, AnEarlierRunShowsThatThePhasesRunTheOtherWay)
{
    const Geometry geometry = square(12, 4);
    const std::vector<Complex> delays = { { 1, 0 }, { 0, -1 }, { -1, 0 }, { 0, 1 } };
    const Point now = { 1.5, -0.6, 2 };
    const Result run =
        fitted(geometry, traced(geometry, aside, { 0.5, 0.2, 1.2 }), 300, delays);
    const Result beam =
        steer(geometry, place_at(aside), place_at(now), EarlierRun{ run }).result;
    EXPECT_LT(
        short_db(traced(geometry, aside, now), { 144, 4, delays }, beam.configuration),
        0.2);
    EXPECT_THAT(beam.warnings, testing::Contains(testing::HasSubstr("the other way")));
}

TEST(Steer, WarnsOfAnEarlierReceiverThatTheRunContradicts)
{
    const Geometry geometry = square(8, 4);
    const Result run = fitted(geometry, traced(geometry, aside, { 0.5, 0.2, 1.2 }), 200);
    EXPECT_THAT(steer(geometry, place_at(aside), {}, EarlierRun{ run, Place{ -10, 0 } })
                    .result.warnings,
                testing::Contains(testing::HasSubstr("does not go to the place")));
}

TEST(Locate, FindsTheReceiverInOpenWithinTwoDegreesAndItsErrorIsHonest)
{
    SKIP_IF_SLOWED();
    constexpr int rooms = 40;
    int outside = 0;
    double errors_deg = 0.0;
    double stated_deg = 0.0;
    for (std::uint64_t seed = 1; seed <= rooms; ++seed) {
        Trial trial = { { 256, 2, 128, "adaptive", seed } };
        trial.scene = read_scene("open");
        trial.scene->transmitter = { aside };
        const Outcome outcome = simulate(trial);
        const Report report = report_of(*outcome.status, 2, outcome.setup);
        const Bearing found =
            locate(geometry_of(report), report.result, place_at(aside)).bearings.at(0);
        const double error_deg =
            off_deg(found.place, Propagation(*trial.scene, 256, 16, seed).position_m(0));
        EXPECT_LT(error_deg, 2) << seed;
        outside += error_deg > found.error_deg ? 1 : 0;
        errors_deg += error_deg;
        stated_deg += found.error_deg;
    }
    // At 1 in 20, more than 5 of 40 happens once in 70 times. A Gaussian error's bound is
    // twice its mean, so one of four times is no longer of use.
    EXPECT_LE(outside, 5);
    EXPECT_LT(stated_deg, 4 * errors_deg);
}

TEST(Locate, FarAntennasLeaveTheMirrorImageOpenAndMoreStatesHaveNone)
{
    const Point transmitter = { -200, 0, 1000 };
    const Point receiver = { 500, 200, 1000 };
    const auto bearings = [&](int levels) {
        const Geometry geometry = square(8, levels);
        return locate(geometry,
                      fitted(geometry, traced(geometry, transmitter, receiver), 200),
                      place_at(transmitter))
            .bearings;
    };
    const std::vector<Bearing> two = bearings(2);
    ASSERT_EQ(two.size(), 2U);
    EXPECT_TRUE(two[1].mirror_image && !two[0].mirror_image);
    EXPECT_GT(two[1].probability, 0.1);
    EXPECT_LT(std::min(off_deg(two[0].place, receiver), off_deg(two[1].place, receiver)),
              0.5);
    const std::vector<Bearing> four = bearings(4);
    ASSERT_EQ(four.size(), 1U);
    EXPECT_LT(off_deg(four[0].place, receiver), 0.5);
}

TEST(Locate, AWidePitchGivesEachGratingLobe)
{
    const Geometry geometry = square(8, 4, 2 * half_wave_m);
    const Point receiver = { 80, 0, 100 };
    const Location found =
        locate(geometry,
               fitted(geometry, traced(geometry, aside, receiver), 200),
               place_at(aside));
    EXPECT_GE(found.bearings.size(), 2U);
    EXPECT_TRUE(std::any_of(
        found.bearings.begin(), found.bearings.end(), [&](const Bearing& bearing) {
            return off_deg(bearing.place, receiver) < 0.5 && bearing.probability > 0.1;
        }));
}

TEST(Locate, ARowGivesTheAzimuthAndSaysThatItHasNoElevation)
{
    Geometry geometry = square(32, 4);
    geometry.elements = 32;
    const Point receiver = { 1, 0, 2 };
    const Location found =
        locate(geometry,
               fitted(geometry, traced(geometry, aside, receiver), 200),
               place_at(aside));
    EXPECT_LT(off_deg(found.bearings.at(0).place, receiver), 0.2);
    EXPECT_LT(found.bearings[0].error_deg, 1);
    EXPECT_THAT(found.warnings, testing::Contains(testing::HasSubstr("elevation")));
}

TEST(Pattern, ASurfaceInOneStateIsAMirrorWithTheGainOfItsArea)
{
    // 4πA·cos θ/λ², and the first null of 16 elements half a wavelength apart.
    const std::vector<double> gains_dbi =
        pattern(square(16, 2),
                Configuration(256),
                { -30, 0 },
                { { 30, 0 }, { std::asin(0.5 + 1.0 / 8) * 180 / pi, 0 }, { 90, 0 } });
    EXPECT_NEAR(gains_dbi[0], to_db(256 * pi * std::cos(pi / 6)), 1e-9);
    EXPECT_LT(gains_dbi[1], -100);
    EXPECT_LT(gains_dbi[2], -60);
}

TEST(Pattern, TwoStatesHaveAQuantisationLobeAsStrongAsTheBeam)
{
    const auto lobe_db = [](int levels) {
        const Geometry geometry = square(16, levels);
        const auto gains_dbi =
            pattern(geometry,
                    steer(geometry, {}, { 23, 0 }).result.configuration,
                    {},
                    { { 23, 0 }, { -23, 0 } });
        return gains_dbi[1] - gains_dbi[0];
    };
    EXPECT_NEAR(lobe_db(2), 0, 1e-6);
    EXPECT_LT(lobe_db(4), -15);
}

TEST(Coverage, AtTheReceiverIsTheSnrOfTheSimulation)
{
    for (const char* name : { "open", "coupled" }) {
        Trial trial = { { 16, 2, 40, "rms", 7 } };
        trial.scene = read_scene(name);
        const Outcome outcome = simulate(trial);
        std::vector<Point> points(70, { 0, 0, 1 });
        points.back() = Propagation(*trial.scene, 16, 4, 7).position_m(0);
        const std::vector<double> snrs_db =
            coverage(trial, outcome.configuration, points);
        ASSERT_EQ(snrs_db.size(), 70U);
        EXPECT_NEAR(snrs_db.back(), outcome.snr_db, 1e-6);
    }
}

TEST(Geometry, BadInputIsNamed)
{
    const Geometry good = square(4, 2);
    const auto with = [&](auto field, auto value) {
        Geometry changed = good;
        changed.*field = value;
        return changed;
    };
    using Pitch = std::array<double, 2>;
    EXPECT_REFUSED(place_at({ 0, 0, -1 }, "the horn"), "the horn is behind the surface");
    EXPECT_REFUSED(place_at({ NAN, 0, 1 }), "finite");
    EXPECT_REFUSED(steer(good, { 120, 0 }, {}), "the transmitter is behind");
    EXPECT_REFUSED(steer(good, {}, { 0, NAN }), "the receiver's elevation is nan");
    EXPECT_REFUSED(steer(good, {}, { 0, 0, -2 }), "distance");
    EXPECT_REFUSED(steer(with(&Geometry::pitch_m, Pitch{}), {}, {}), "pitch");
    EXPECT_REFUSED(steer(with(&Geometry::pitch_m, Pitch{ 27, 27 }), {}, {}), "in metres");
    EXPECT_REFUSED(steer(with(&Geometry::pitch_m, Pitch{ NAN, 1 }), {}, {}),
                   "pitch of nan");
    EXPECT_REFUSED(steer(with(&Geometry::frequency_hz, 5.5), {}, {}), "frequency in Hz");
    EXPECT_REFUSED(steer(with(&Geometry::columns, 5), {}, {}), "do not fill");
    EXPECT_REFUSED(steer(with(&Geometry::groups, std::vector(16, 1)), {}, {}), "from 0");
    EXPECT_REFUSED(steer(with(&Geometry::states_unknown, true), {}, {}), "not known");
    EXPECT_REFUSED(pattern(good, Configuration(15), {}, { {} }), "15");
    EXPECT_REFUSED(locate(good, Result(), {}), "not a beam");
    EXPECT_REFUSED(locate(square(3, 2), steer(good, {}, {}).result, {}),
                   "has 16 elements");
    EXPECT_REFUSED(coverage({ { 16 } }, Configuration(16), {}), "scene");
}

} // namespace
} // namespace gr::irs
