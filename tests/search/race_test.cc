// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "support/expect.h"
#include "surface/description.h"

#include <gnuradio/irs/search.h>

#include <algorithm>
#include <functional>
#include <numeric>

namespace gr::irs {
namespace {

SearchSettings stored(int count, std::uint64_t probes, std::uint64_t seed = 1)
{
    const StoredPatterns patterns = { 0, count };
    SearchSettings settings = {
        count > 256 ? 2 : 1, std::min(count, 256), probes, "race", seed
    };
    for (int number = 0; number < count; ++number) {
        settings.codebook.push_back(patterns.configuration(number));
    }
    return settings;
}

//! `measure` takes a pattern's number and how many probes came before.
Result race(const SearchSettings& settings,
            const std::function<double(int, int)>& measure)
{
    Search search(settings);
    for (int count = 0; const auto probe = search.ask(); ++count) {
        search.tell(*probe, measure(pattern_number(*probe), count));
    }
    EXPECT_TRUE(search.done());
    return search.best();
}

std::vector<Complex> random_fields(int count, Random& random)
{
    std::vector<Complex> fields(count);
    std::generate(fields.begin(), fields.end(), [&] { return random.gaussian(); });
    return fields;
}

double loss_db(const std::vector<Complex>& fields, const Result& result)
{
    double best = 0.0;
    for (const Complex field : fields) {
        best = std::max(best, std::norm(field));
    }
    return to_db(best / std::norm(fields[pattern_number(result.configuration)]));
}

TEST(race, loses_far_less_than_even_repeats_with_as_many_probes)
{
    constexpr int trials = 100;
    constexpr int count = 200;
    constexpr double noise = 0.7;
    double raced = 0.0;
    double even = 0.0;
    int effects = 0;
    for (int seed = 0; seed < trials; ++seed) {
        Random random(seed, Purpose::trial);
        const std::vector<Complex> fields = random_fields(count, random);
        const auto measure = [&](int number, int) {
            return std::norm(fields[number] + noise * random.gaussian());
        };
        const Result result = race(stored(count, 2 * count, seed), measure);
        effects += result.effect ? 1 : 0;
        raced += loss_db(fields, result) / trials;

        std::vector<double> sums(count);
        for (int probe = 0; probe < 2 * count; ++probe) {
            sums[probe % count] += measure(probe % count, probe);
        }
        const auto strongest = std::max_element(sums.begin(), sums.end()) - sums.begin();
        even += loss_db(fields, { { static_cast<std::uint8_t>(strongest) } }) / trials;
    }
    RecordProperty("losses_db", fmt::format("{:.3f} {:.3f}", raced, even));
    EXPECT_GE(effects, 95);
    EXPECT_LT(raced, 0.3);
    EXPECT_LT(raced, even / 3);
}

TEST(race, finds_the_best_of_65536_and_then_stops)
{
    Random random(1, Purpose::trial);
    const std::vector<Complex> fields = random_fields(65536, random);
    const Result result = race(stored(65536, 100'000), [&](int number, int) {
        return std::norm(fields[number] + 0.1 * random.gaussian());
    });
    EXPECT_LT(loss_db(fields, result), 0.1);
    EXPECT_LT(result.probes, 75'000U);
    EXPECT_TRUE(result.effect && result.warnings.empty());
}

TEST(race, sees_no_effect_in_noise_drift_spikes_or_a_constant)
{
    for (int seed = 0; seed < 50; ++seed) {
        Random random(seed, Purpose::noise);
        const std::function<double(int, int)> receivers[] = {
            [&](int, int) { return std::norm(random.gaussian()); },
            [&](int, int probe) {
                return from_db(0.02 * probe + 0.1 * random.gaussian().real());
            },
            [&](int, int) {
                return random.uniform() < 0.02 ? 100.0 : 1 + 0.1 * random.uniform();
            },
            [&](int, int) { return 0.3; },
        };
        for (const auto& measure : receivers) {
            EXPECT_FALSE(race(stored(22, 222, seed), measure).effect)
                << seed << ' ' << &measure - receivers;
        }
    }
    EXPECT_EQ(race(stored(22, 222), [](int, int) { return 0.3; }).verdict,
              Verdict::no_effect);
}

TEST(race, sees_no_absence_in_an_order_that_has_held_so_far)
{
    const auto measure = [](int number, int) { return from_db(0.9 * number / 48); };
    EXPECT_EQ(race(stored(48, 64), measure).verdict, Verdict::undecided);
    EXPECT_EQ(race(stored(48, 200), measure).verdict, Verdict::beam);
}

TEST(race, is_not_won_by_one_outlier)
{
    const Result result = race(stored(22, 222), [](int number, int probe) {
        return probe == 5 ? 1e4 : 1.0 + number;
    });
    EXPECT_EQ(pattern_number(result.configuration), 21);
    EXPECT_TRUE(result.effect);
}

TEST(race, says_so_when_it_could_not_try_all)
{
    const Result result =
        race(stored(730, 400), [](int number, int) { return 1.0 + number; });
    EXPECT_THAT(result.warnings, testing::ElementsAre(testing::HasSubstr("430 of 730")));
}

TEST(race, resumes_without_trying_a_pattern_twice_and_need_not_wait)
{
    Search search(stored(40, 240));
    for (std::uint8_t number = 0; number < 30; ++number) {
        search.tell({ number }, 1.0);
    }
    int rest = 0;
    for (; const auto probe = search.ask(); ++rest) {
        EXPECT_GE(pattern_number(*probe), 30);
    }
    EXPECT_EQ(rest, 10);
    EXPECT_TRUE(search.ask_now());
}

TEST(race, a_codebook_of_the_patterns_finds_the_best_with_few_probes)
{
    constexpr int count = 4096;
    constexpr int elements = 32;
    double guided = 0.0;
    double blind = 0.0;
    for (int seed = 0; seed < 10; ++seed) {
        Random random(seed, Purpose::trial);
        const std::vector<Complex> paths = random_fields(elements, random);
        SearchSettings settings = stored(count, 400, seed);
        std::vector<Configuration> patterns(count);
        std::vector<Complex> fields(count, 5.0);
        for (int number = 0; number < count; ++number) {
            for (const Complex path : paths) {
                patterns[number].push_back(random.below(2));
                fields[number] += patterns[number].back() == 0 ? path : -path;
            }
        }
        const auto measure = [&](int number, int) {
            return std::norm(fields[number] + 0.5 * random.gaussian());
        };
        blind += loss_db(fields, race(settings, measure)) / 10;
        settings.patterns = patterns;
        guided += loss_db(fields, race(settings, measure)) / 10;
    }
    RecordProperty("losses_db", fmt::format("{:.3f} {:.3f}", guided, blind));
    EXPECT_LT(guided, 0.1);
    EXPECT_GT(blind, 0.5);
}

} // namespace
} // namespace gr::irs
