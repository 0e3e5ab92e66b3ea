// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "files/scene_file.h"
#include "search/fixed_probes.h"
#include "sim/bench.h"
#include "sim/trial.h"
#include "support/expect.h"
#include "support/scratch.h"

#include <fmt/format.h>

#include <numeric>

namespace gr::irs {
namespace {

//! A wavelength of 1 m, no scatter, and a transmit power equal to the noise's.
Scene dipoles_in_free_space(double pitch_m)
{
    Scene scene;
    scene.frequency_hz = 299'792'458.0;
    scene.pitch_m = pitch_m;
    scene.transmit_dbm = scene.noise_dbm;
    scene.direct = false;
    scene.transmitter = { { -5, 0, 11 } };
    scene.receivers = { { { 8, 1, 9 } } };
    scene.dipoles = { {}, {}, 0.0 };
    return scene;
}

//! Dipoles along y over a perfect conductor, solved by nec2c.
class NecDeck
{
public:
    //! `load_ohm` lies in its middle.
    void add(const Scene::Point& centre, double length_m, Complex load_ohm = 0.0)
    {
        const auto [x, y, z] = centre;
        d_wires +=
            fmt::format("GW {} {} {:.4f} {:.4f} {:.4f} {:.4f} {:.4f} {:.4f} 0.0001\n",
                        ++d_count,
                        segments,
                        x,
                        y - length_m / 2,
                        z,
                        x,
                        y + length_m / 2,
                        z);
        d_loads += fmt::format("LD 4 {0} {1} {1} {2:.4f} {3:.4f}\n",
                               d_count,
                               middle,
                               load_ohm.real(),
                               load_ohm.imag());
    }

    //! In the middle of each wire, with 1 V on the first.
    std::vector<Complex> currents() const
    {
        const Scratch scratch;
        scratch.write(
            "in",
            fmt::format(
                "CE\n{}GE 1\nGN 1\n{}FR 0 1 0 0 299.8 0\nEX 0 1 {} 0 1 0\nXQ\nEN\n",
                d_wires,
                d_loads,
                middle));
        const std::string command =
            fmt::format("cd '{}' && nec2c -iin -oout", scratch.path(""));
        if (std::system(command.c_str()) !=
            0) { // NOLINT(cert-env33-c,concurrency-mt-unsafe)
            throw std::runtime_error("nec2c failed, or is not installed");
        }
        const std::string text = scratch.read("out");
        std::istringstream lines(text.substr(text.find("CURRENTS AND LOCATION")));
        std::vector<Complex> currents;
        for (std::string line; std::getline(lines, line);) {
            std::istringstream words(line);
            // Segment, wire, place, length, and the current's two parts.
            std::array<double, 8> row = {};
            for (double& value : row) {
                words >> value;
            }
            if (words && static_cast<int>(row[0]) % segments == middle) {
                currents.emplace_back(row[6], row[7]);
            }
        }
        currents.resize(d_count);
        return currents;
    }

private:
    static constexpr int segments = 11;
    static constexpr int middle = 6;
    int d_count = 0;
    std::string d_wires;
    std::string d_loads;
};

std::vector<Complex> about_their_mean(std::vector<Complex> values)
{
    const Complex mean = std::accumulate(values.begin(), values.end(), Complex()) /
                         static_cast<double>(values.size());
    for (Complex& value : values) {
        value -= mean;
    }
    return values;
}

Complex inner(const std::vector<Complex>& a, const std::vector<Complex>& b)
{
    return std::inner_product(
        a.begin(), a.end(), b.begin(), Complex(), std::plus(), [](Complex x, Complex y) {
            return std::conj(x) * y;
        });
}

//! The share of one's power that no multiple of the other explains.
double mismatch(const std::vector<Complex>& a, const std::vector<Complex>& b)
{
    return 1 - std::norm(inner(a, b)) / (inner(a, a).real() * inner(b, b).real());
}

TEST(coupled, the_field_changes_with_the_loads_as_nec2c_says)
{
    constexpr double half_wave_gain = 1.64;
    for (const double pitch_m : { 0.5, 0.3 }) {
        Scene scene = dipoles_in_free_space(pitch_m);
        scene.dipoles->phase_deg = 45;
        const Surface surface(12, 4);
        const Air air(scene, 12, 4, 1, {});
        const double length_m = 0.92 * pitch_m;
        NecDeck lone;
        lone.add({ 0, 0, 0.25 }, length_m);
        const Complex own_ohm = 1.0 / lone.currents()[0];

        std::vector<Complex> solved;
        std::vector<Complex> ours;
        std::vector<Complex> summed;
        for (int probe = 0; probe < 16; ++probe) {
            const Configuration states =
                random_configuration(surface, Random(1, Purpose::probes, probe));
            NecDeck deck;
            deck.add(scene.transmitter.position_m, 0.48);
            deck.add(scene.receivers[0].position_m, 0.48);
            for (int n = 0; n < 12; ++n) {
                const Complex reflection =
                    std::polar(1.0, pi / 4) * surface.states()[states[n]];
                const int row = n / 4;
                deck.add({ pitch_m * (n % 4 - 1.5), pitch_m * (1 - row), 0.25 },
                         length_m,
                         (std::conj(own_ohm) + reflection * own_ohm) /
                             (1.0 - reflection));
            }
            const std::vector<Complex> currents = deck.currents();
            // From the current in a shorted antenna to the wave between matched isotropic
            // ones.
            const Complex antenna_ohm = 1.0 / currents[0];
            solved.push_back(currents[1] * std::norm(antenna_ohm) /
                             (2 * antenna_ohm.real() * half_wave_gain));
            ours.push_back(air.fields(surface, states)[0]);
            summed.push_back(field(air.channel(), surface, states));
        }
        solved = about_their_mean(solved);
        ours = about_their_mean(ours);
        // One sinusoid on a wire is not quite the current that NEC finds on its segments.
        EXPECT_LT(mismatch(solved, ours), 0.01) << pitch_m;
        EXPECT_NEAR(
            to_db(inner(ours, ours).real() / inner(solved, solved).real()), 0, 0.5);
        EXPECT_GT(mismatch(solved, about_their_mean(summed)), 0.1) << pitch_m;
    }
}

TEST(coupled, open_loads_leave_a_metal_plate_and_no_load_reflects_more)
{
    Scene scene = dipoles_in_free_space(0.5);
    scene.transmitter = { { 0, 0, 900 } };
    scene.receivers = { { { 1, 0, 900 } } };
    scene.dipoles->phase_deg = 0;
    const Surface surface(100, 8);
    const Air air(scene, 100, 10, 1, {});
    scene.dipoles.reset();
    const Complex plate =
        Air(scene, 100, 10, 1, {}).fields(surface, Configuration(100))[0];
    EXPECT_LT(std::abs(air.fields(surface, Configuration(100))[0] / plate - 1.0), 1e-9);
    // Without loss, all that falls on it comes back, but for some spill at the edges.
    for (int state = 1; state < 8; ++state) {
        EXPECT_NEAR(
            std::abs(air.fields(surface, Configuration(100, state))[0] / plate), 1, 0.1)
            << state;
    }
}

TEST(coupled, the_yardstick_is_the_best_of_all_on_a_small_surface)
{
    for (const auto& [receivers, nulls] : { std::pair(1, 0), { 2, 0 }, { 2, 1 } }) {
        for (std::uint64_t seed = 1; seed <= 3; ++seed) {
            Trial trial = { { 9, 2, 10, "fit", seed }, {}, read_scene("coupled") };
            trial.search.receivers = receivers;
            trial.search.nulls.assign(nulls, 1);
            const Truth truth(trial, draw_air(trial));
            double best = 0.0;
            for (int bits = 0; bits < 1 << 9; ++bits) {
                Configuration states(9);
                for (int n = 0; n < 9; ++n) {
                    states[n] = bits >> n & 1;
                }
                best = std::max(best, truth.score(states));
            }
            EXPECT_NEAR(truth.score(truth.yardstick("optimum")) / best, 1, 1e-9)
                << receivers << nulls << seed;
        }
    }
}

TEST(coupled, a_trial_and_a_bench_both_measure_the_coupled_field_as_it_moves)
{
    Trial trial = { { 16, 2, 10, "fit" }, {}, read_scene("coupled") };
    trial.scene->noise_dbm = -200;
    trial.scene->receivers[0].route = { { 0, { 0, 0, 0 } }, { 1, { 1, 0, 0 } } };
    trial.probes_per_s = 1;
    const Surface surface = true_surface(trial);
    const Configuration states =
        random_configuration(surface, Random(1, Purpose::probes));
    Air air = draw_air(trial);
    const Bench bench(surface, air, { 1e3, 0, 0, 0, 1 });
    EXPECT_EQ(bench.powers_of(states)[0], std::norm(air.fields(surface, states)[0]));
    const Truth truth(trial, air);
    EXPECT_EQ(bench.optimum_power(), truth.score(truth.yardstick("optimum")));

    const Measure measure = receiver_in(air, trial);
    for (const double time_s : { 0.0, 1.0 }) {
        Measurement measurement = { { states } };
        measure(measurement);
        air.advance_to(time_s);
        EXPECT_NEAR(
            measurement.power / std::norm(air.fields(surface, states)[0]), 1, 1e-4);
        EXPECT_GT(
            std::abs(
                measurement.power / std::norm(field(air.channel(), surface, states)) - 1),
            0.01);
    }
}

TEST(coupled, dipoles_that_cannot_be_are_refused)
{
    const auto parse = [](int version, const char* dipoles) {
        return parse_scene(
            fmt::format(
                "format: gr-irs scene\nversion: {}\nfrequency_hz: 3e8\npitch_m: 0.4\n"
                "transmitter: {{position_m: [0, 0, 3]}}\nreceivers: [{{position_m: [1, "
                "0, 3]}}]\ndipoles: {}\n",
                version,
                dipoles),
            "a.yaml");
    };
    EXPECT_EQ(parse(2, "{height_m: 0.1}").dipoles->height_m, 0.1);
    EXPECT_REFUSED(parse(1, "{}"), "a.yaml:7: 'dipoles' needs 'version: 2'");
    EXPECT_REFUSED(parse(3, "{}"), "install a newer one");
    EXPECT_REFUSED(parse(2, "{length_m: 0.45}"), "would touch");
    EXPECT_REFUSED(parse(2, "{height_m: 0}"), "height in wavelengths");
    EXPECT_REFUSED(Air(parse(2, "{}"), 2048, 64, 1, {}), "scene with dipoles");
}

} // namespace
} // namespace gr::irs
