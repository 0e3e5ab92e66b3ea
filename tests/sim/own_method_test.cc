// SPDX-License-Identifier: GPL-3.0-or-later

#include <gmock/gmock.h>
#include <gnuradio/irs/own_method.h>
#include <gnuradio/irs/simulation.h>

#include <cmath>

namespace gr::irs {
namespace {

//! Random-max sampling, as a user would write it.
class KeepStrongest
{
public:
    explicit KeepStrongest(const SearchSettings& settings) : d_random(settings) {}

    std::optional<Configuration> ask() { return d_random.ask(); }
    void tell(const Configuration& configuration, const std::vector<double>& powers)
    {
        if (powers[0] > d_power) {
            d_power = powers[0];
            d_best = configuration;
        }
    }
    Configuration best() const { return d_best; }

private:
    Search d_random;
    double d_power = -1.0;
    Configuration d_best;
};

struct Throwing {
    static Configuration ask() { throw std::out_of_range("my own mistake"); }
    void tell(const Configuration& /*probe*/, const std::vector<double>& /*powers*/) {}
    static Configuration best() { return {}; }
};

Trial trial_with_own_methods()
{
    Trial trial = { { 16, 4, 100, "mine" } };
    trial.scenario.transmit_dbm = 50;
    trial.search.own_methods = {
        { "mine", [](const SearchSettings& s) { return KeepStrongest(s); } },
        { "throwing", [](const SearchSettings&) { return Throwing(); } }
    };
    return trial;
}

TEST(OwnMethod, ACopyOfRmsGivesItsResultTrialByTrial)
{
    const std::vector<Curve> curves = sweep(
        trial_with_own_methods(), { "levels", { 2, 4 }, { "mine", "rms", "pe" }, 20, 3 });
    EXPECT_EQ(curves[0].trials_snr_db, curves[1].trials_snr_db);
    EXPECT_NE(curves[0].trials_snr_db, curves[2].trials_snr_db);
}

TEST(OwnMethod, NoiseAloneIsSeldomCalledABeam)
{
    Trial trial = trial_with_own_methods();
    trial.scenario.transmit_dbm = -50;
    int beams = 0;
    for (trial.search.seed = 0; trial.search.seed < 400; ++trial.search.seed) {
        beams += simulate(trial).status->result->effect ? 1 : 0;
    }
    EXPECT_LE(beams,
              6); // at a p-value of 0.005, more happen in under 1 of 200 such tests
}

TEST(OwnMethod, AnAnswerThatSilencesAReceiverIsNoBeam)
{
    for (const double second : { 100.0, static_cast<double>(NAN) }) {
        SearchSettings settings = trial_with_own_methods().search;
        settings.receivers = 2;
        Search search(settings);
        const Configuration first = search.ask().value();
        search.tell(first, { 100.0, second });
        for (int t = 0; const auto probe = search.ask(); ++t) {
            const double weak = 1 + 0.01 * (t % 7);
            search.tell(*probe,
                        *probe == first ? std::vector{ 100.0, second }
                                        : std::vector{ weak, weak });
        }
        EXPECT_EQ(search.best().effect, !std::isnan(second));
    }
}

TEST(OwnMethod, AnExceptionEndsTheRunWithItsMessage)
{
    Trial trial = trial_with_own_methods();
    trial.search.method = "throwing";
    EXPECT_THAT([&] { simulate(trial); },
                testing::ThrowsMessage<std::runtime_error>(testing::StrEq(
                    "the method throwing failed in ask(): my own mistake")));
}

} // namespace
} // namespace gr::irs
