// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "search/fixed_probes.h"
#include "search/method.h"
#include "search/methods/pe.h"
#include "support/expect.h"

#include <malloc.h>
#include <rapidcheck/gtest.h>

namespace gr::irs {
namespace {

using Data = std::vector<std::pair<Configuration, double>>;

Result best_of(const char* method, int levels, const Data& data, double scale = 1.0)
{
    Search search({ static_cast<int>(data[0].first.size()), levels, 1, method });
    for (const auto& [configuration, power] : data) {
        search.tell(configuration, power * scale);
    }
    return search.best();
}

template <typename Power>
Data measure(const Surface& surface, int probes, std::uint64_t seed, Power power)
{
    Data data;
    FixedProbes plan(surface, seed, {});
    for (int t = 0; t < probes; ++t) {
        const Configuration probe = plan.next();
        data.emplace_back(probe, power(probe));
    }
    return data;
}

RC_GTEST_PROP(pe,
              equals_csm_at_two_levels_even_in_ties,
              (std::uint64_t seed, bool coarse))
{
    Random random(seed, Purpose::noise);
    const Data data =
        measure(Surface(9, 2), 1 + random.below(30), seed, [&](const Configuration&) {
            return coarse ? 0.1 * random.below(3) : random.uniform();
        });
    RC_ASSERT(best_of("pe", 2, data).configuration ==
              best_of("csm", 2, data).configuration);
}

RC_GTEST_PROP(methods, pick_the_same_from_a_shared_tally, (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const Data data = measure(Surface(12, 4), 100, seed, [&](const Configuration&) {
        return random.uniform();
    });
    Search search({ 12, 4, 100, "csm" });
    for (const auto& [configuration, power] : data) {
        search.tell(configuration, power);
    }
    for (const char* method : { "pe", "csm", "rms" }) {
        RC_ASSERT(SearchInternals::best_by(search, method).configuration ==
                  best_of(method, 4, data).configuration);
    }
}

RC_GTEST_PROP(methods, ignore_the_scale_of_the_powers, (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const int levels = 2 + random.below(7);
    const Data data =
        measure(Surface(12, levels), 150, seed, [&](const Configuration& probe) {
            return random.uniform() + (probe[0] == 0 ? 0.3 : 0.0);
        });
    for (const char* method : { "pe", "csm", "rms" }) {
        const Result expected = best_of(method, levels, data);
        for (const double scale : { 1e-15, 1e-7, 3.0, 1e6 }) {
            const Result scaled = best_of(method, levels, data, scale);
            RC_ASSERT(scaled.configuration == expected.configuration);
            RC_ASSERT(scaled.effect == expected.effect);
        }
    }
}

Data cosine(int levels,
            double amplitude,
            double phase_rad,
            const std::vector<std::uint8_t>& states)
{
    Data data;
    for (const std::uint8_t k : states) {
        data.push_back(
            { { k }, 10 + amplitude * std::cos(2 * pi * k / levels - phase_rad) });
    }
    return data;
}

TEST(pe, wraps_round_the_circle)
{
    const std::vector<std::uint8_t> all = { 0, 1, 2, 3, 4, 5, 6, 7 };
    for (const auto& [degrees, state] :
         { std::pair(350, 0), { 338, 0 }, { 337, 7 }, { 179, 4 }, { 181, 4 } }) {
        EXPECT_EQ(
            best_of("pe", 8, cosine(8, 1, degrees * pi / 180, all)).configuration[0],
            state)
            << degrees;
    }
}

TEST(pe, estimates_the_amplitude_for_any_number_of_levels)
{
    for (const auto& states : std::vector<std::vector<std::uint8_t>>{
             { 0, 1 }, { 0, 1, 2 }, { 0, 1, 2, 3 } }) {
        Tally tally(Surface(1, states.size()));
        for (const auto& [configuration, power] : cosine(states.size(), 3, 0, states)) {
            tally.add(configuration, power);
        }
        EXPECT_NEAR(std::abs(phase_estimate(tally.settled(), 0) - 3.0), 0, 1e-12);
    }
}

TEST(pe, fits_the_states_that_were_seen_and_says_so)
{
    const Result result = best_of("pe", 8, cosine(8, 1, 2 * pi * 6 / 8, { 0, 1, 3 }));
    EXPECT_EQ(result.configuration[0], 6);
    EXPECT_THAT(result.warnings,
                testing::ElementsAre(testing::HasSubstr("never took some")));
}

TEST(pe, keeps_its_memory_however_many_probes_come)
{
    Search search({ 64, 4, 1'000'000, "pe" });
    const std::size_t before = mallinfo2().uordblks;
    for (int t = 0; t < 100'000; ++t) {
        search.tell(*search.ask(), t % 7);
    }
    EXPECT_LT(mallinfo2().uordblks, before + 4096);
}

TEST(csm_and_rms, pick_the_largest_mean_and_the_largest_power)
{
    const Data data = {
        { { 0, 0 }, 5 }, { { 0, 1 }, 6 }, { { 1, 1 }, 1 }, { { 1, 2 }, 7 }
    };
    EXPECT_EQ(best_of("csm", 3, data).configuration, (Configuration{ 0, 2 }));
    EXPECT_EQ(best_of("rms", 3, data).configuration, (Configuration{ 1, 2 }));
}

TEST(pe, seldom_takes_noise_for_an_effect_even_where_elements_move_together)
{
    int claims = 0;
    for (int seed = 0; seed < 500; ++seed) {
        Random random(seed, Purpose::noise);
        Data data =
            measure(Surface(16, 2 + seed % 3), 200, seed, [&](const Configuration&) {
                return std::norm(random.gaussian());
            });
        for (auto& [configuration, power] : data) {
            configuration.resize(seed % 2 == 0 ? 16 : 64, configuration[0]);
        }
        claims += best_of("pe", 2 + seed % 3, data).effect ? 1 : 0;
    }
    EXPECT_LE(claims, 5);
}

// The values come from a separate implementation of SplitMix64 in Python.
TEST(probe_plan, is_the_same_on_every_platform)
{
    EXPECT_EQ(to_text(FixedProbes(Surface(10, 8), 1, {}).next()), "2 4 5 5 3 2 4 3 2 3");
    EXPECT_EQ(to_text(FixedProbes(Surface(10, 5), 1, {}).next()), "1 2 4 4 2 0 1 0 1 2");
}

TEST(search, resumes_a_codebook_with_the_rows_that_were_not_measured)
{
    SearchSettings settings = { 1, 4, 4, "pe" };
    settings.codebook = { { 0 }, { 1 }, { 2 }, { 3 } };
    Search search(settings);
    search.tell({ 0 }, 1);
    search.tell({ 2 }, 1);
    EXPECT_EQ(search.ask(), Configuration{ 1 });
    EXPECT_EQ(search.ask(), Configuration{ 3 });
    EXPECT_EQ(search.ask(), std::nullopt);
}

TEST(search, names_bad_input_and_is_unchanged_by_it)
{
    EXPECT_REFUSED(Search({ 0, 2 }), "elements is 0");
    EXPECT_REFUSED(Search({ 65537, 2 }), "elements is 65537");
    EXPECT_REFUSED(Search({ 4, 1 }), "levels is 1");
    EXPECT_REFUSED(Search({ 4, 257 }), "levels is 257");
    EXPECT_REFUSED(Search({ 4, 2, 0 }), "probes is 0");
    EXPECT_REFUSED(Search({ 4, 2, 9, "optimum" }), "unknown method 'optimum'");
    EXPECT_REFUSED(Search({ 4, 2, 9, "pe", 1, { 1.0 } }), "1 state responses");
    EXPECT_REFUSED(Search({ 1, 2, 9, "pe", 1, {}, false, { { 0 }, { 2 } } }),
                   "codebook row 2");
    Search search({ 2, 2 });
    EXPECT_REFUSED(search.tell({ 0 }, 1), "1 states, expected 2");
    EXPECT_REFUSED(search.tell({ 0, 2 }, 1), "element 1 has state 2");
    EXPECT_REFUSED(search.tell({ 0, 1 }, NAN), "nan");
    EXPECT_REFUSED(search.tell({ 0, 1 }, INFINITY), "inf");
    EXPECT_REFUSED(search.best(), "no measurement");
}

TEST(to_hex, puts_element_zero_first)
{
    EXPECT_EQ(to_hex({ 1, 0, 0, 0, 1 }, 2), "0x11");
    EXPECT_EQ(to_hex({ 3, 0, 1, 2 }, 4), "0xc6");
}

} // namespace
} // namespace gr::irs
