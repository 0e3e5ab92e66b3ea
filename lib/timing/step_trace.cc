// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/step_trace.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr double cells_per_period = 48;
//! The share of switches that may show their step outside their bounds, as a command that
//! was lost does. It limits the harm that one switch can do to the right delay.
constexpr double stray_share = 0.03;

/*!
 * The log of the likelihood ratio of a step in the middle of `powers`, against none.
 *
 * Without one, z² is χ² with one degree of freedom. A step whose variance is ρ times the
 * noise's widens it by 1 + ρ. Steps are taken to be faint, clear or absent.
 */
double log_ratio_of_step(const std::vector<double>& powers)
{
    const std::size_t half = powers.size() / 2;
    double before = 0.0;
    double after = 0.0;
    double squares = 0.0;
    for (std::size_t i = 0; i < half; ++i) {
        const double early = powers[i] - powers[0];
        const double late = powers[half + i] - powers[0];
        before += early;
        after += late;
        squares += early * early + late * late;
    }
    const double total = squares - (before + after) * (before + after) / (2 * half);
    const double between = (after - before) * (after - before) / (2 * half);
    // Constant power, lost samples and NaN all end here.
    const double explained = total > 0 && std::isfinite(total) ? between / total : 0.0;
    const double z2 = -(2.0 * half - 2.5) * std::log1p(-std::min(explained, 1 - 1e-9));

    constexpr double faint = 2;
    constexpr double clear = 30;
    const auto log_ratio = [z2](double rho) {
        return z2 / 2 * rho / (1 + rho) - std::log1p(rho) / 2;
    };
    const double top = log_ratio(clear);
    return top +
           std::log(0.4 + 0.4 * std::exp(log_ratio(faint) - top) + 0.2 * std::exp(-top));
}

//! The ratio in the middle over the mean of all.
double density_in_middle(const std::vector<double>& log_ratios)
{
    constexpr double negligible = -12;
    const double top = *std::max_element(log_ratios.begin(), log_ratios.end());
    const double middle = log_ratios[log_ratios.size() / 2] - top;
    if (middle < negligible) {
        return 0.0;
    }
    float sum = 0;
    for (const double log_ratio : log_ratios) {
        sum += std::exp(static_cast<float>(std::max(log_ratio - top, negligible)));
    }
    return std::exp(middle) * log_ratios.size() / sum;
}

//! True once `window` is full.
bool slide(std::vector<double>& window, std::size_t size, double value)
{
    if (window.size() == size) {
        window.erase(window.begin());
    }
    window.push_back(value);
    return window.size() == size;
}

} // namespace

StepTrace::StepTrace(std::int64_t start_ns, double reading_s, double period_s)
    : d_start_ns(start_ns),
      d_reading_s(reading_s),
      d_period_s(period_s),
      d_cell_s(reading_s *
               std::max(1.0, std::round(period_s / cells_per_period / reading_s))),
      d_reach(std::max(2.0, std::floor(period_s / 2 / d_cell_s))),
      d_first_edge(2 * d_reach)
{
}

void StepTrace::extend(const PowerHistory& history)
{
    const auto edge_ns = [&](std::int64_t edge, double readings) {
        return d_start_ns + to_ns(edge * d_cell_s + readings * d_reading_s);
    };
    // A cell has the readings whose middles are in it.
    while (edge_ns(d_cells + 1, 0.5) <= history.end_ns()) {
        const PowerHistory::Span span =
            history.between(edge_ns(d_cells, -0.5), edge_ns(d_cells + 1, 0.5));
        add_cell(span.readings > 0 ? span.mean : NAN);
    }
}

void StepTrace::extend(const PowerHistory& history,
                       const Packets& packets,
                       double mean_period_s)
{
    if (!d_packet_steps) {
        const double back = to_seconds(history.end_ns() - d_start_ns) / d_reading_s;
        d_packet_steps.emplace(packets.readings() - back, d_cell_s / d_reading_s);
        d_first_edge = 0;
        d_unrelated = { 0.0 };
    }
    for (const auto& [ratio, log_unrelated] :
         d_packet_steps->advance(packets, mean_period_s / d_reading_s)) {
        d_sums.push_back(d_sums.back() + ratio);
        d_unrelated.push_back(d_unrelated.back() + log_unrelated);
    }
}

void StepTrace::add_cell(double power)
{
    ++d_cells;
    if (slide(d_powers, 2 * d_reach, power) &&
        slide(d_log_ratios, 2 * d_reach + 1, log_ratio_of_step(d_powers))) {
        d_sums.push_back(d_sums.back() + density_in_middle(d_log_ratios));
    }
}

void StepTrace::forget_before(double time_s)
{
    const auto old = std::min<std::int64_t>(
        static_cast<std::int64_t>(time_s / d_cell_s) - d_first_edge, d_sums.size() - 1);
    if (old > static_cast<std::int64_t>(d_sums.size() / 2)) {
        d_sums.erase(d_sums.begin(), d_sums.begin() + old);
        d_unrelated.erase(d_unrelated.begin(),
                          d_unrelated.begin() + (of_packets() ? old : 0));
        d_first_edge += old;
    }
}

void StepTrace::weigh(double earliest_s,
                      double latest_s,
                      double held_s,
                      double begin_s,
                      double end_s,
                      std::vector<double>& likelihoods) const
{
    // The odds of unrelated switches hold only at about the pace that they were taken
    // for.
    if (of_packets() && (held_s < 0.75 * d_period_s || held_s > 2 * d_period_s)) {
        return;
    }
    const auto index = [this](double time_s) { return time_s / d_cell_s - d_first_edge; };
    const auto low = static_cast<std::int64_t>(std::floor(index(earliest_s)));
    const auto high = static_cast<std::int64_t>(std::ceil(index(latest_s))) + 1;
    // Among packets, each switch answers for the stream up to the next.
    const auto next =
        of_packets() ? static_cast<std::int64_t>(std::floor(index(earliest_s + held_s)))
                     : high;
    const double first = std::max(0.0, std::max(0.0, std::ceil(index(begin_s))) - low);
    const double end = std::min<double>(
        likelihoods.size(),
        std::min<double>(d_sums.size(), std::floor(index(end_s))) - std::max(high, next));
    if (first >= end) {
        return;
    }
    const double weight = (1 - stray_share) / (high - low);
    for (std::int64_t j = first; j < static_cast<std::int64_t>(end); ++j) {
        likelihoods[j] *= stray_share + weight * (d_sums[high + j] - d_sums[low + j]);
    }
    for (std::int64_t j = first; of_packets() && j < static_cast<std::int64_t>(end);
         ++j) {
        likelihoods[j] *=
            std::exp(static_cast<float>(d_unrelated[low + j] - d_unrelated[next + j]));
    }
}

} // namespace gr::irs
