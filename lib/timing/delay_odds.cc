// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/delay_odds.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! A delay is ruled out if its log likelihood is this far below the best.
constexpr double ruled_out = 6.0;
//! So many ratios neither overflow nor underflow a double.
constexpr int max_factors = 64;

} // namespace

DelayOdds::DelayOdds(Interval range, double cell_s)
    : d_first_s(range.low_s),
      d_cell_s(cell_s),
      d_products(std::ceil(range.width_s() / cell_s) + 1, 1.0),
      d_logs(d_products.size(), 0.0)
{
}

std::vector<double>& DelayOdds::likelihoods()
{
    if (d_factors == max_factors) {
        take_logs();
    }
    ++d_factors;
    return d_products;
}

void DelayOdds::take_logs()
{
    for (std::size_t j = 0; j < d_logs.size(); ++j) {
        d_logs[j] += d_products[j] == 1 ? 0.0 : std::log(d_products[j]);
        d_products[j] = 1.0;
    }
    d_factors = 0;
}

bool DelayOdds::holds(const Interval& delays, std::size_t j) const
{
    return std::abs(delay_s(j) - delays.middle_s()) <= (delays.width_s() + d_cell_s) / 2;
}

double DelayOdds::best_in(Interval delays)
{
    take_logs();
    double best = -HUGE_VAL;
    for (std::size_t j = 0; j < d_logs.size(); ++j) {
        best = holds(delays, j) ? std::max(best, d_logs[j]) : best;
    }
    return best;
}

DelayOdds::Peak DelayOdds::peak(double period_s, const std::vector<Expected>& expected)
{
    take_logs();
    double elsewhere = 1.0;
    for (const Expected& one : expected) {
        elsewhere -= one.probability;
    }
    const double top = *std::max_element(d_logs.begin(), d_logs.end());
    std::vector<double> posterior(d_logs.size());
    for (std::size_t j = 0; j < posterior.size(); ++j) {
        double prior = elsewhere / posterior.size();
        for (const auto& [delay, probability] : expected) {
            prior += holds(delay, j) ? probability / (1 + delay.width_s() / d_cell_s) : 0;
        }
        posterior[j] = prior * std::exp(std::max(d_logs[j] - top, -100.0));
    }

    const std::size_t best =
        std::max_element(posterior.begin(), posterior.end()) - posterior.begin();
    const Interval lobe = Interval{ delay_s(best), delay_s(best) }.widened(period_s / 2);
    double lobe_top = d_logs[best];
    double all = 0.0;
    double outside = 0.0;
    double as_expected = 0.0;
    for (std::size_t j = 0; j < posterior.size(); ++j) {
        lobe_top = holds(lobe, j) ? std::max(lobe_top, d_logs[j]) : lobe_top;
        all += posterior[j];
        outside += holds(lobe, j) ? 0.0 : posterior[j];
        as_expected +=
            !expected.empty() && holds(expected[0].delay, j) ? posterior[j] : 0;
    }
    Interval delay = { HUGE_VAL, -HUGE_VAL };
    for (std::size_t j = 0; j < posterior.size(); ++j) {
        if (holds(lobe, j) && d_logs[j] >= lobe_top - ruled_out) {
            delay = { std::min(delay.low_s, delay_s(j)), delay_s(j) };
        }
    }
    const double no_steps = std::exp(std::min(-top, 100.0));
    return { delay,
             top + std::log(all),
             (outside + no_steps) / (all + no_steps),
             as_expected / all };
}

} // namespace gr::irs
