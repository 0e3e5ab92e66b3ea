// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/distributions.h"
#include "assess/evidence.h"
#include "base/format.h"
#include "base/units.h"


namespace gr::irs {
namespace {

constexpr const char* all_the_same = "every power is the same";

//! So many standard deviations are exceeded with that probability.
double deviations_for(double p_value)
{
    return gaussian_limit(std::clamp(p_value, 1e-9, 0.5));
}

//! The standard deviation of the amplitudes over their mean. It is taken from the
//! differences of neighbours, which leave out drift.
double scatter_of(const LogView& log)
{
    double squares = 0.0;
    double total = 1e-300;
    for (std::size_t t = 1; t < log.size; ++t) {
        squares +=
            std::pow(std::sqrt(log.powers[t]) - std::sqrt(log.powers[t - 1]), 2) / 2;
        total += std::sqrt(log.powers[t]);
    }
    return std::sqrt(squares * (log.size - 1)) / total;
}

/*!
 * On a steady field each element adds a small length a_n, and the most that all can add
 * is Σ|a_n|, or √(2/π)·√(F·Σ a_n²) for F Gaussian parts. They give T probes a χ² of F
 * degrees of freedom, with the mean F + λ and the variance 2F + 4λ, where
 * λ = T·Σ a_n² / scatter². The largest λ that the tests could have missed bounds the
 * gain.
 */
std::string absence_in_model(
    const Surface& surface, int paths, std::size_t probes, double scatter, double p_value)
{
    const double freedom = paths * (surface.levels() > 2 ? 2.0 : 1.0);
    const double z = deviations_for(thresholds.absence_p) + deviations_for(p_value);
    const double lambda = 2 * z * z + z * std::sqrt(4 * z * z + 2 * freedom);
    const double gain_db =
        2 * to_db(1 + scatter * std::sqrt(2 / pi * freedom * lambda / probes));
    if (probes < Thresholds::plenty_of_probes(paths) ||
        !(scatter < thresholds.most_scatter && gain_db < thresholds.useful_gain_db)) {
        return "";
    }
    return fmt::format(
        "{} varied probes would have shown any gain over {:.2f} dB", probes, gain_db);
}

//! The F ratio of the patterns' means bounds their true variance, and the best of P such
//! patterns lies about √(2·ln P) standard deviations above their mean.
std::string absence_in_repeats(const LogView& log, const Patterns& patterns)
{
    const VarianceTable table(levels_without_drift(log), patterns.of_row);
    if (table.within_freedom <= table.between_freedom || table.between_freedom == 0) {
        return "";
    }
    const double share = beta_quantile(
        table.between_freedom / 2, table.within_freedom / 2, thresholds.absence_p);
    const double lowest_f =
        share / (1 - share) * table.within_freedom / table.between_freedom;
    const double variance = std::max(table.between / lowest_f - table.within, 0.0) *
                            patterns.size() / log.size;
    // A lone strong pattern is no Gaussian's tail, so it is bounded by itself too.
    const double gain_db =
        std::max(std::sqrt(2 * std::log(patterns.size()) * variance),
                 *std::max_element(table.means.begin(), table.means.end()));
    return gain_db < thresholds.useful_gain_db
               ? fmt::format("the repeats of a pattern differ as much as the patterns "
                             "do, and none gains over {:.1f} dB",
                             gain_db)
               : "";
}

std::string absence_in_race(const Standings& standings)
{
    const Runner& winner = standings.leader();
    const Runner& weakest = standings.weakest();
    const double error =
        standings.noise() * std::sqrt(1 / winner.count() + 1 / weakest.count());
    const bool disordered =
        standings.measurements() >=
            standings.runners().size() + 2 * thresholds.least_patterns &&
        (standings.upset() || winner.mean <= weakest.mean * (1 + 1e-9));
    return disordered && winner.mean + thresholds.sure_deviations * error <=
                             weakest.mean * from_db(thresholds.least_gain_db / 2)
               ? "all patterns are within 1 dB, and their order does not hold on repeats"
               : "";
}

} // namespace

std::string find_absence(const Exhibit& exhibit, double p_value)
{
    const Grounds& grounds = exhibit.grounds;
    if (grounds.standings != nullptr) {
        return grounds.all_tried ? absence_in_race(*grounds.standings) : "";
    }
    if (const Tally* const tally = exhibit.tally) {
        const double variance = tally->regress().variance;
        if (!(variance > 0)) {
            return tally->size() >= thresholds.least_patterns ? all_the_same : "";
        }
        return absence_in_model(tally->surface(),
                                tally->surface().elements(),
                                tally->size(),
                                std::sqrt(variance) / tally->mean() / 2,
                                p_value);
    }
    if (!exhibit.log) {
        return "";
    }
    const LogView& log = *exhibit.log;
    const std::size_t patterns = exhibit.patterns->size();
    if (patterns >= thresholds.least_patterns &&
        std::equal(log.powers + 1, log.powers + log.size, log.powers)) {
        return all_the_same;
    }
    // Patterns that differ in an element or two would differ little in any case.
    if (grounds.design.small_steps ||
        patterns <
            std::min<double>(thresholds.least_patterns,
                             std::pow(log.surface.levels(), log.surface.elements()))) {
        return "";
    }
    const std::string by_repeats = absence_in_repeats(log, *exhibit.patterns);
    return !by_repeats.empty() || !grounds.design.varied()
               ? by_repeats
               : absence_in_model(log.surface,
                                  exhibit.belief->matrix().columns(),
                                  exhibit.belief->powers().size(),
                                  scatter_of(log),
                                  p_value);
}

} // namespace gr::irs
