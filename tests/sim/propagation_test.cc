// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "files/scene_file.h"
#include "sim/propagation.h"

#include <gmock/gmock.h>

namespace gr::irs {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr double wavelength_m = 0.05;

//! No scatter and no losses, and a transmit power equal to the noise's.
Scene free_space(Scene::Point transmitter, Scene::Point receiver)
{
    Scene scene;
    scene.frequency_hz = 299'792'458.0 / wavelength_m;
    scene.transmit_dbm = scene.noise_dbm;
    scene.direct_loss_db = 0;
    scene.transmitter = { transmitter };
    scene.receivers = { { receiver } };
    return scene;
}

double power_of_paths(const Channel& channel)
{
    double sum = 0;
    for (const Complex path : channel.paths) {
        sum += std::norm(path);
    }
    return sum;
}

TEST(propagation, the_direct_path_follows_friis)
{
    const Channel channel =
        Propagation(free_space({ 0, 0, 1 }, { 3, 4, 1 }), 1, 1, 1).channel();
    EXPECT_NEAR(std::abs(channel.direct), wavelength_m / (4 * pi * 5), 1e-12);
}

TEST(propagation, a_plain_surface_far_away_reflects_as_a_metal_plate)
{
    // The radar equation, with a plate's cross section of 4πA²/λ².
    const double area_m2 = 64 * std::pow(wavelength_m / 2, 2);
    const double cross_section_m2 = 4 * pi * std::pow(area_m2 / wavelength_m, 2);
    const double expected = cross_section_m2 * std::pow(wavelength_m, 2) /
                            (std::pow(4 * pi, 3) * std::pow(300.0 * 500.0, 2));
    Scene scene = free_space({ 0, 0, 300 }, { 0, 0, 500 });
    scene.direct = false;
    const Complex sum =
        field(Propagation(scene, 64, 8, 1).channel(), Surface(64, 2), Configuration(64));
    EXPECT_NEAR(std::norm(sum) / expected, 1, 1e-4);
}

TEST(propagation, phase_grows_towards_the_receiver_along_rows_and_up_the_columns)
{
    // Direction cosines of 0.6 and 0.28, at half a wavelength between elements.
    const double z = 1e4 * std::sqrt(1 - 0.36 - 0.0784);
    const auto paths = Propagation(free_space({ 0, 0, 1e4 }, { 6000, 2800, z }), 6, 3, 1)
                           .channel()
                           .paths;
    EXPECT_NEAR(std::arg(paths[1] / paths[0]), 0.6 * pi, 1e-3);
    EXPECT_NEAR(std::arg(paths[0] / paths[3]), 0.28 * pi, 1e-3);
}

TEST(propagation, a_band_turns_each_path_by_its_delay)
{
    const Propagation room(free_space({ 0, 0, 2 }, { 0, 0, 5 }), 1, 1, 1);
    EXPECT_NEAR(std::arg(room.channel(0, 1e6).paths[0] / room.channel().paths[0]),
                -2 * pi * 1e6 * 7 / 299'792'458.0,
                1e-9);
}

TEST(propagation, a_perfect_floor_cancels_the_field_on_it)
{
    Scene scene = free_space({ -1, 0, 2 }, { 1, -1 + 1e-9, 3 });
    const double without = std::abs(Propagation(scene, 4, 2, 1).channel().direct);
    scene.reflectors = { { { 0, -1, 0 }, { 0, 2, 0 }, 0 } };
    EXPECT_LT(std::abs(Propagation(scene, 4, 2, 1).channel().direct), 1e-5 * without);
}

TEST(propagation, scatter_has_the_power_that_the_scene_asks_for)
{
    Scene scene = free_space({ -1, 0, 3 }, { 1, 0, 3 });
    const double clear = power_of_paths(Propagation(scene, 64, 8, 1).channel());
    scene.scatter = { 20, -3.0 };
    double mean = 0;
    for (int seed = 0; seed < 300; ++seed) {
        mean += power_of_paths(Propagation(scene, 64, 8, seed).channel()) / 300;
    }
    EXPECT_NEAR(to_db(mean / clear), 2 * to_db(1 + from_db(-3)), 0.4);
}

TEST(propagation, a_receiver_waits_walks_jumps_and_starts_again)
{
    Scene scene = free_space({ 0, 0, 1 }, { 1, 0, 2 });
    scene.receivers[0].route = {
        { 1, { 0, 0, 0 } }, { 3, { 2, 0, 0 } }, { 3, { 5, 0, 0 } }, { 4, { 5, 0, 0 } }
    };
    const auto x_at = [&](double time_s) {
        return Propagation(scene, 1, 1, 1).position_m(0, time_s)[0];
    };
    EXPECT_DOUBLE_EQ(x_at(0.5), 1);
    EXPECT_DOUBLE_EQ(x_at(2), 2);
    EXPECT_DOUBLE_EQ(x_at(3), 6);
    EXPECT_DOUBLE_EQ(x_at(5), 6);
    scene.receivers[0].repeats = true;
    EXPECT_DOUBLE_EQ(x_at(5), 2);
}

TEST(propagation, a_further_receiver_changes_nothing_for_the_first)
{
    Scene scene = read_scene("cluttered");
    const Channel alone = Propagation(scene, 12, 4, 7).channel();
    scene.receivers.push_back(scene.receivers[0]);
    const Propagation both(scene, 12, 4, 7);
    EXPECT_EQ(both.channel(0).paths, alone.paths);
    EXPECT_NE(both.channel(1).paths, alone.paths);
    EXPECT_THAT([&] { both.channel(2); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("no receiver 2")));
}

TEST(scene_file, every_built_in_scene_opens_and_only_some_move)
{
    for (const std::string& name : scenes()) {
        const Propagation room(read_scene(name), 16, 0, 1);
        EXPECT_EQ(room.moves(), room.channel().paths != room.channel(0, 0, 9).paths)
            << name;
    }
}

TEST(scene_file, an_error_names_the_line_and_the_key)
{
    const std::string head = "format: gr-irs scene\nversion: 1\nfrequency_hz: 5e9\n"
                             "transmitter: {position_m: [0, 0, 2]}\n";
    const std::string whole = head + "receivers:\n- position_m: [1, 0, 2]\n";
    const std::pair<std::string, std::string> cases[] = {
        { "rows: 4\n", "f:1: 'format' is missing" },
        { "format: gr-irs scene\nversion: 3\nnew: 1\n", "f:2: 'version' is 3" },
        { head, "f:1: 'receivers' is missing" },
        { head + "receivers: {position_m: [1, 0, 2]}",
          "f:5: 'receivers' must be a list" },
        { head + "receivers:\n- position_m: [1, 0]", "f:6: 'position_m' must be three" },
        { head + "receivers:\n- position_m: [1, 0, -2]",
          "f:6: 'receivers': an antenna's" },
        { whole + "  spread_m: [0, 0, 2]", "reaches z = 0 m" },
        { whole + "  route:\n  - {time_s: 2, offset_m: [0, 0, 0]}\n"
                  "  - {time_s: 1, offset_m: [0, 0, 0]}",
          "f:9: 'time_s' is '1', expected a number from 2" },
        { whole + "pitch: 0.02", "f:7: unknown key 'pitch'" },
        { whole + "pitch_m: 2 cm", "f:7: 'pitch_m' is '2 cm'" },
        { whole + "scatter: {ratio_db: 0}", "f:7: 'count' is missing" },
        { whole + "reflectors:\n- {point_m: [0, 1, 0], normal: [0, 0, 0]}",
          "f:8: 'reflectors': a reflector's normal" },
    };
    for (const auto& bad : cases) {
        EXPECT_THAT([&] { parse_scene(bad.first, "f"); },
                    ThrowsMessage<std::invalid_argument>(HasSubstr(bad.second)));
    }
}

} // namespace
} // namespace gr::irs
