// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tracking/link_watch.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! A reading is low this far below the usual level; less where the whole gain is small.
constexpr double most_fall_db = 6.0;
constexpr double least_fall_db = 3.0;
//! Below the smoothed level. Such a reading may be mostly noise.
constexpr double sudden_fall_db = 10.0;
constexpr double smoothed_readings = 32;
//! Of each kind. The mean of 6 random powers is 5 dB too high once in 5000 times.
constexpr int test_readings = 6;
constexpr double most_gain_missing_db = 6.0;
constexpr double least_lead_db = 2.0;
constexpr int most_unclear_tests = 2;
constexpr double least_link_power = 1e-150;

} // namespace

void LinkWatch::Means::add(const std::vector<double>& powers)
{
    sums.resize(powers.size());
    counts.resize(powers.size());
    for (std::size_t i = 0; i < powers.size(); ++i) {
        if (!std::isnan(powers[i])) {
            sums[i] += powers[i];
            ++counts[i];
        }
    }
    ++readings;
}

std::vector<double> LinkWatch::Means::values() const
{
    std::vector<double> means(sums.size());
    for (std::size_t i = 0; i < sums.size(); ++i) {
        means[i] = counts[i] > 0 ? sums[i] / counts[i] : NAN;
    }
    return means;
}

LinkWatch::LinkWatch(Objective objective, const Result& aimed)
    : d_objective(std::move(objective)),
      d_mean_power(aimed.mean_power),
      d_gain_db(aimed.predicted_gain_db.value_or(0.0)),
      // Without waves a new aim takes the link down for seconds, so a poor beam is kept.
      d_least_gain_db(aimed.waves.empty()
                          ? d_gain_db / 3
                          : std::max(d_gain_db - most_gain_missing_db, d_gain_db / 2)),
      d_level_db(to_db(d_mean_power + least_link_power) + d_gain_db),
      d_usual_db(d_level_db),
      d_latest(d_objective.powers(), NAN)
{
}

bool LinkWatch::take(const std::vector<double>& powers)
{
    for (std::size_t i = 0; i < powers.size(); ++i) {
        d_latest[i] = std::isnan(powers[i]) ? d_latest[i] : powers[i];
    }
    const double level_db = to_db(d_objective.rank(d_latest).score + least_link_power);
    const double fall_db = std::clamp(d_gain_db / 2, least_fall_db, most_fall_db);
    d_low <<= 1;
    d_low[0] = level_db < d_usual_db - fall_db;
    d_good_in_a_row = level_db > d_usual_db - fall_db / 2
                          ? std::min(d_good_in_a_row + 1, good_readings)
                          : 0;
    const bool sudden = level_db < d_level_db - sudden_fall_db;
    if (!sudden) {
        d_level_db += (level_db - d_level_db) / smoothed_readings;
        d_usual_db = std::max(d_usual_db, d_level_db);
    }
    if (d_testing && back()) {
        d_testing = false;
    } else if (d_testing) {
        d_beam.add(powers);
    }
    if (back()) {
        d_low.reset();
        d_unclear_tests = 0;
    }
    return !sudden;
}

void LinkWatch::take_random(const std::vector<double>& powers)
{
    if (d_testing) {
        d_random.add(powers);
    }
}

void LinkWatch::start_from(const std::vector<double>& powers)
{
    d_usual_db = d_level_db = to_db(d_objective.rank(powers).score + least_link_power);
}

void LinkWatch::begin_test()
{
    d_testing = true;
    d_good_in_a_row = 0;
    d_beam = d_random = {};
}

bool LinkWatch::test_is_over() const
{
    return std::min(d_beam.readings, d_random.readings) >= test_readings;
}

LinkWatch::Finding LinkWatch::end_test()
{
    d_testing = false;
    d_low.reset();
    // A receiver that is silent has no say, and keeps its last power.
    std::vector<double> near = d_beam.values();
    std::vector<double> far = d_random.values();
    std::vector<double> link = near;
    for (std::size_t i = 0; i < near.size(); ++i) {
        link[i] = std::isnan(near[i]) ? d_latest[i] : near[i];
        if (std::isnan(near[i] + far[i])) {
            near[i] = far[i] = NAN;
        }
    }
    const double beam = d_objective.rank(near).score;
    const double random = d_objective.rank(far).score;
    if (beam <= random * from_db(d_least_gain_db)) {
        const bool leads = beam > std::max(random * from_db(least_lead_db),
                                           from_db(d_usual_db - sudden_fall_db));
        return leads && ++d_unclear_tests <= most_unclear_tests ? Finding::unclear
                                                                : Finding::lost;
    }
    d_unclear_tests = 0;
    d_mean_power = random;
    start_from(link);
    return Finding::holds;
}

} // namespace gr::irs
