// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/link_watch.h"

#include "assess/thresholds.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr double smoothed_readings = 32;
constexpr double least_link_power = 1e-150;

} // namespace

LinkWatch::LinkWatch(Objective objective, const Result& aimed)
    : d_objective(std::move(objective)),
      d_mean_power(aimed.mean_power),
      d_gain_db(aimed.predicted_gain_db.value_or(0.0)),
      // Without waves a new aim takes the link down for seconds, so a poor beam is kept.
      d_least_gain_db(
          aimed.waves.empty()
              ? d_gain_db / 3
              : std::max(d_gain_db - thresholds.most_gain_missing_db, d_gain_db / 2)),
      d_level_db(to_db(d_mean_power + least_link_power) + d_gain_db),
      d_usual_db(d_level_db),
      d_latest(d_objective.powers(), NAN),
      d_beam(d_latest.size()),
      d_random(d_beam)
{
}

bool LinkWatch::take(const std::vector<double>& powers)
{
    for (std::size_t i = 0; i < powers.size(); ++i) {
        d_latest[i] = std::isnan(powers[i]) ? d_latest[i] : powers[i];
    }
    const double level_db = to_db(d_objective.rank(d_latest).score + least_link_power);
    const double fall_db =
        std::clamp(d_gain_db / 2, thresholds.least_fall_db, thresholds.most_fall_db);
    d_low <<= 1;
    d_low[0] = level_db < d_usual_db - fall_db;
    d_good_in_a_row = level_db > d_usual_db - fall_db / 2
                          ? std::min(d_good_in_a_row + 1, good_readings)
                          : 0;
    const bool sudden = level_db < d_level_db - thresholds.sudden_fall_db;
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
    d_beam = d_random = MeanPowers(d_latest.size());
}

bool LinkWatch::test_is_over() const
{
    return std::min(d_beam.observations(), d_random.observations()) >=
           thresholds.test_readings;
}

LinkWatch::Finding LinkWatch::end_test()
{
    d_testing = false;
    d_low.reset();
    // A receiver that is silent has no say, and keeps its last power.
    std::vector<double> near = d_beam.means();
    std::vector<double> far = d_random.means();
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
        const bool leads =
            beam > std::max(random * from_db(thresholds.least_lead_db),
                            from_db(d_usual_db - thresholds.sudden_fall_db));
        return leads && ++d_unclear_tests <= thresholds.most_unclear_tests
                   ? Finding::unclear
                   : Finding::lost;
    }
    d_unclear_tests = 0;
    d_mean_power = random;
    start_from(link);
    return Finding::holds;
}

} // namespace gr::irs
