// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/appraise.h"

#include "base/units.h"
#include "model/evidence.h"
#include "model/margin.h"
#include "model/model_free.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using model::Belief;
using model::Judgement;
using model::LogView;
using model::Patterns;

constexpr int most_wild_rows = 50;

//! Sets the powers beside what a belief makes of them, as lengths of fields in its units.
class Fitted
{
public:
    Fitted(const LogView& log, const Belief& belief) : d_log(log), d_belief(belief) {}

    Configuration columns(const std::uint8_t* states) const
    {
        return model::by_column(d_belief, states, d_log.surface.elements());
    }
    double fitted(const std::uint8_t* states) const
    {
        return std::abs(field(d_belief.channel(), d_belief.surface(), columns(states)));
    }
    double measured(double power) const
    {
        const double floor = d_belief.posterior().noise.floor;
        return std::sqrt(std::max(power / d_belief.scale() - floor, 0.0));
    }
    //! Of one measured length.
    double noise() const { return std::sqrt(d_belief.posterior().noise.variance / 2); }

    //! Whether the fit left this power out for being too high.
    bool left_out(const std::uint8_t* states, double power) const
    {
        const double expected = std::sqrt(d_belief.expected_power(columns(states)));
        return std::sqrt(power / d_belief.scale()) > 1.1 * expected + 5 * noise();
    }

private:
    const LogView& d_log;
    const Belief& d_belief;
};

//! The pattern with the highest mean power. One that was measured less often than others
//! owes more to luck, so each mean is drawn towards the mean of all by its own noise.
BestRow
best_row_of(const LogView& log, const Patterns& patterns, const std::vector<bool>& wild)
{
    const auto row_at = [&](std::size_t t, double power) -> BestRow {
        return { t, { log.probe(t), log.probe(t) + log.surface.elements() }, power };
    };
    if (3 * patterns.size() > 2 * log.size) {
        // The few repeats are accidents of a search, or its checks of a lucky row.
        std::size_t best = std::find(wild.begin(), wild.end(), false) - wild.begin();
        for (std::size_t t = best; t < log.size; ++t) {
            best = !wild[t] && log.powers[t] > log.powers[best] ? t : best;
        }
        return row_at(best, log.powers[best]);
    }
    std::vector<double> sums(patterns.size());
    std::vector<double> counts(patterns.size());
    std::vector<std::size_t> strongest(patterns.size());
    for (std::size_t t = 0; t < log.size; ++t) {
        const std::size_t pattern = patterns.of_row[t];
        if (!wild[t]) {
            if (counts[pattern] == 0 || log.powers[t] > log.powers[strongest[pattern]]) {
                strongest[pattern] = t;
            }
            sums[pattern] += log.powers[t];
            counts[pattern] += 1;
        }
    }
    const double rows = std::accumulate(counts.begin(), counts.end(), 0.0);
    const double mean = std::accumulate(sums.begin(), sums.end(), 0.0) / rows;
    const double unit = mean > 0 ? mean : 1.0;
    double all = 0.0;
    double within = 0.0;
    for (std::size_t t = 0; t < log.size; ++t) {
        const std::size_t pattern = patterns.of_row[t];
        if (!wild[t]) {
            all += std::pow((log.powers[t] - mean) / unit, 2) / rows;
            within +=
                std::pow((log.powers[t] - sums[pattern] / counts[pattern]) / unit, 2);
        }
    }
    within /= std::max(rows - patterns.size(), 1.0);
    const double between = std::max(all - within, 0.1 * all) + 1e-300;
    std::size_t best = 0;
    double highest = -INFINITY;
    for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
        if (counts[pattern] > 0) {
            const double expected = (sums[pattern] / counts[pattern] - mean) *
                                    (between / (between + within / counts[pattern]));
            best = expected > highest ? pattern : best;
            highest = std::max(highest, expected);
        }
    }
    return row_at(strongest[best], sums[best] / counts[best]);
}

//! Goes down from the strongest power until one is left that some channel could give.
std::vector<bool>
wild_rows(const LogView& log, const Belief& belief, const Judgement& judgement)
{
    const Fitted fit(log, belief);
    const bool model_decides = belief.posterior().wild_readings > 0 &&
                               judgement.explained >= least_explained &&
                               !judgement.design.sweep;
    std::vector<std::size_t> order(log.size);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return log.powers[a] > log.powers[b];
    });
    std::vector<bool> wild(log.size);
    for (std::size_t i = 0; i < log.size / 10; ++i) {
        const std::size_t t = order[i];
        wild[t] = model_decides ? fit.left_out(log.probe(t), log.powers[t])
                                : !judgement.design.random && i < most_wild_rows &&
                                      model::contradicted(log, t);
        if (!wild[t] && !model_decides) {
            break;
        }
    }
    return wild;
}

//! Powers that scatter far less than fading does lie on a direct path. Each element's
//! part is then linear, so many probes give a fair guess, and the best of them is hardly
//! better than the rest.
bool is_steady(const LogView& log)
{
    const double mean =
        std::accumulate(log.powers, log.powers + log.size, 0.0) / log.size;
    double variance = 0.0;
    for (std::size_t t = 0; t < log.size; ++t) {
        variance += std::pow(log.powers[t] / mean - 1, 2) / log.size;
    }
    return log.size >= 64 && variance < 0.5;
}

void describe_shortage(const LogView& log,
                       const Patterns& patterns,
                       const Judgement& judgement,
                       Appraisal& appraisal)
{
    const auto [lowest, highest] = std::minmax_element(log.powers, log.powers + log.size);
    appraisal.next_probes = further_probes(log, patterns, judgement.design.random);
    appraisal.shortage = fmt::format(
        "{} {} for {} elements{} cannot show whether the {} between the weakest and the "
        "strongest power come from the surface or from noise and drift",
        patterns.size(),
        patterns.size() == 1 ? "pattern" : "different patterns",
        log.surface.elements(),
        judgement.design.random ? "" : ", not chosen at random,",
        *lowest > 0 ? fmt::format("{:.1f} dB", to_db(*highest / *lowest))
                    : "differences");
}

} // namespace

std::uint64_t further_probes(const LogView& log, const Patterns& patterns, bool random)
{
    const std::uint64_t wanted =
        4 * static_cast<std::uint64_t>(log.surface.elements()) + 32;
    const std::uint64_t useful = random ? patterns.size() : 0;
    return std::max(wanted - std::min(wanted, useful), useful);
}

Appraisal appraise(const Configuration& answer,
                   const LogView& log,
                   const Belief& belief,
                   const Judgement& judgement,
                   const std::optional<BestRow>& outside,
                   bool tossed)
{
    const Patterns patterns(log);
    Appraisal appraisal = { judgement.chance, judgement.absence, judgement.shift };
    describe_shortage(log, patterns, judgement, appraisal);
    if (!belief.informative()) {
        appraisal.best_row =
            outside.value_or(best_row_of(log, patterns, std::vector<bool>(log.size)));
        appraisal.best_row_gain_db = 0.0;
        appraisal.doubt = "the powers hold nothing to fit";
        return appraisal;
    }
    const BestRow& row = appraisal.best_row.emplace(
        outside.value_or(best_row_of(log, patterns, wild_rows(log, belief, judgement))));

    // The belief's own value for the row already allows for luck. It may have failed to
    // fit the row, which is then worth at least its power less the most that luck can
    // add.
    const Fitted fit(log, belief);
    const Configuration rival = fit.columns(row.configuration.data());
    const Configuration aimed = fit.columns(answer.data());
    const double luck = fit.noise() * std::sqrt(2 * std::log(patterns.size()));
    const double fitted = fit.fitted(row.configuration.data());
    const double length = std::max(fitted, fit.measured(row.power) - luck);
    const double row_power =
        belief.expected_power(rival) + length * length - fitted * fitted;
    appraisal.best_row_gain_db = to_db(row_power / belief.expected_random_power());
    appraisal.margin_db = to_db(belief.expected_power(aimed) / row_power);

    const bool random = judgement.design.random || tossed;
    const double needed = judgement.design.varied() || judgement.by_wave
                              ? least_explained
                              : least_explained_without_tosses;
    if (!judgement.shift.empty()) {
        appraisal.doubt = judgement.shift;
    } else if (random ? !(judgement.model_chance < worth_a_guess || is_steady(log))
                      : !judgement.effect || judgement.explained < needed) {
        appraisal.doubt = fmt::format(
            "the probes are too few or too alike for a model, which explains {:.0f} % of "
            "those that it was not fitted to",
            100 * judgement.explained);
    } else if (!(*appraisal.margin_db > 0)) {
        appraisal.doubt = "the method's own choice is not expected to be stronger";
    } else if (!random && aimed != rival) {
        const auto holds = [&](model::Directions directions) {
            const auto [mean, deviation] =
                model::margin_of(aimed, rival, belief, log, patterns, directions);
            return mean > 0 && fitted + mean - sure_deviations * deviation >
                                   length * from_db(-allowed_loss_db / 2);
        };
        const bool small_steps = judgement.design.small_steps &&
                                 !judgement.design.sweep &&
                                 patterns.size() < model::plenty_of_probes(rival.size());
        if (!holds(model::Directions::fitted) ||
            ((judgement.search || small_steps) && !holds(model::Directions::alike))) {
            appraisal.doubt = "the probes are too few or too alike to show that the "
                              "method's own choice is stronger";
        }
    }
    return appraisal;
}

} // namespace gr::irs
