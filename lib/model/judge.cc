// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/judge.h"

#include "model/evidence.h"
#include "model/model_free.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::irs::model {
namespace {

constexpr std::size_t enough_held_out = 200;
//! A chance so small that no further fit could change the verdict.
constexpr double beyond_doubt = 1e-4;
constexpr double poorly_explained = 0.1;

//! A warning, if the powers belong to the probes a row or two away.
std::string find_shift(const LogView& log,
                       Belief& belief,
                       const FitOptions& options,
                       double to_beat,
                       double as_told)
{
    std::string warning;
    for (const int shift : { 1, -1, 2, -2 }) {
        const std::size_t rows = belief.powers().size();
        std::vector<float> powers(rows, -1.0F);
        for (std::size_t t = std::max(-shift, 0); t < rows && t + shift < rows; ++t) {
            powers[t] = belief.powers()[t + shift];
        }
        Forecast forecast;
        forecast_held_out(belief.matrix(),
                          powers,
                          log.surface.states(),
                          options,
                          enough_held_out,
                          forecast);
        const double share = explained(forecast, powers);
        if (share > to_beat && chance(forecast, powers) < false_alarm_rate / 10) {
            to_beat = share;
            warning = fmt::format(
                "the powers seem shifted by {0} {1}: each fits the probe {0} {1} {2} it "
                "({3:.0f} % explained, against {4:.0f} % as told); {5}",
                std::abs(shift),
                std::abs(shift) == 1 ? "row" : "rows",
                shift > 0 ? "before" : "after",
                100 * share,
                100 * as_told,
                shift > 0 ? "wait longer before each reading, or realign the log"
                          : "realign the log");
        }
    }
    return warning;
}

//! Where neighbouring probes are alike, a model can often be bent to powers that are a
//! row off. Only a far better fit from far more rows than paths then shows a shift.
std::string check_alignment(const LogView& log,
                            Belief& belief,
                            const FitOptions& options,
                            const Judgement& judgement)
{
    const double as_told = judgement.explained;
    if (judgement.design.random) {
        const double step = std::min(0.25 * (1 - as_told), std::max(as_told, 0.02));
        return judgement.model_chance > beyond_doubt
                   ? find_shift(log, belief, options, as_told + step, as_told)
                   : "";
    }
    const double to_beat = std::max({ 1 - (1 - as_told) / 3, as_told + 0.02, 0.7 });
    const bool enough = Patterns(log).size() >= 4U * belief.matrix().columns();
    return enough && to_beat < 1 && !judgement.design.sweep
               ? find_shift(log, belief, options, to_beat, as_told)
               : "";
}

//! Fills in `explained` and `model_chance`, and returns the closest of the fits.
std::optional<Posterior> hold_out(const LogView& log,
                                  Belief& belief,
                                  const FitOptions& options,
                                  Judgement& judgement)
{
    const std::vector<float>& powers = belief.powers();
    Forecast held_out;
    double& least = judgement.model_chance;
    for (const std::size_t wanted : { enough_held_out, log.size }) {
        if (least > beyond_doubt) {
            forecast_held_out(
                belief.matrix(), powers, log.surface.states(), options, wanted, held_out);
            least = std::min(least, chance(held_out, powers));
        }
    }
    judgement.explained = explained(held_out, powers);
    return held_out.closest;
}

//! Why there is no effect, given that no test has found one; "" if the log cannot say.
std::string find_absence(const LogView& log,
                         const Belief& belief,
                         const Patterns& patterns,
                         const Repeats& repeats,
                         const Judgement& judgement)
{
    if (patterns.size() >= 8 &&
        std::equal(log.powers + 1, log.powers + log.size, log.powers)) {
        return "every power is the same";
    }
    // A few patterns may be alike by symmetry, as opposite ones are with no direct path.
    const double possible = std::pow(log.surface.levels(), log.surface.elements());
    if (judgement.chance < 0.02 || patterns.size() < std::min(8.0, possible)) {
        return "";
    }
    // Patterns that differ in an element or two would differ little in any case.
    const Design& design = judgement.design;
    if (repeats.rule_out_effect && !design.small_steps &&
        (!design.sweep || log.size >= 3 * patterns.size())) {
        return "the repeats of a pattern differ as much as the patterns do";
    }
    if (design.varied() &&
        belief.powers().size() >= plenty_of_probes(belief.matrix().columns())) {
        return fmt::format("{} varied probes are enough for a model, and it predicts "
                           "nothing above the noise",
                           log.size);
    }
    return "";
}

} // namespace

FitOptions options_for(const LogView& log, FitOptions options)
{
    const Design design = design_of(log);
    const std::size_t peak =
        std::max_element(log.powers, log.powers + log.size) - log.powers;
    // Random probes, and those of a search, each have others that tell what to expect.
    options.trusts_peaks = design.sweep && !contradicted(log, peak);
    return options;
}

Judgement judge(const LogView& log, Belief& belief, const FitOptions& options)
{
    Judgement result;
    result.design = design_of(log);
    const Patterns patterns(log);
    const Repeats repeats(log, patterns);
    if (!belief.informative()) {
        result.absence = find_absence(log, belief, patterns, repeats, result);
        return result;
    }

    // Waves that were chosen with all the powers make a held-out test look too good, so
    // they take part only where their own evidence has already shown the effect.
    // Their Bayes factor is scaled so that a convincing one is just an effect.
    const double wave_chance =
        false_alarm_rate * std::exp(convincing_log_factor - belief.wave_log_factor());
    result.by_wave = wave_chance < false_alarm_rate;
    FitOptions rough = result.by_wave ? belief.with_this_prior(options) : options;
    rough.tolerance *= 10;
    const std::optional<Posterior> closest = hold_out(log, belief, rough, result);

    // A search's own choices show that each power stands beside its probe.
    const Climb climb = result.design.random ? Climb() : Climb(log);
    result.search = climb.is_search;
    if (!result.by_wave && !result.search) {
        result.shift = check_alignment(log, belief, rough, result);
    }

    // Where the whole fit got stuck and a part's did not, the part's good marks must not
    // vouch for the whole.
    const bool stuck = result.explained > 0.2 && closest &&
                       closest->error < 0.5 * belief.posterior().error;
    belief.adopt(stuck ? *closest : belief.posterior());
    if (!result.shift.empty()) {
        result.warnings.push_back(result.shift);
        return result;
    }

    // A search picks each probe by the powers before it, which lets them leak into the
    // forecasts.
    result.model_chance *= result.search ? 10 : 1;
    result.model_chance =
        std::min({ result.model_chance, chance_in_order(log), wave_chance });
    // The tests without a model share one look's false alarms: few logs allow two of
    // them.
    const double lobe_chance = result.design.sweep ? chance_of_lobe(log) : 1.0;
    const double model_free_chance =
        2 * std::min({ repeats.chance, climb.chance, lobe_chance });
    result.chance = std::min(result.model_chance, model_free_chance);
    result.effect = result.chance < false_alarm_rate;
    result.credible = result.explained >= poorly_explained;
    if (!result.effect) {
        result.absence = find_absence(log, belief, patterns, repeats, result);
    }
    if (const int wild = belief.posterior().wild_readings; wild > 0) {
        result.warnings.push_back(fmt::format(
            "{} of {} readings are far from what the others predict and were left out",
            wild,
            belief.powers().size()));
    }
    if (!result.credible && (result.effect || (result.design.random && log.size >= 32 &&
                                               result.absence.empty()))) {
        result.warnings.push_back(fmt::format(
            "the model explains only {:.0f} % of the power's variance on probes it was "
            "not fitted to, so a better configuration is likely; measure more probes, or "
            "average each for longer",
            100 * result.explained));
    }
    if (result.effect && result.model_chance > false_alarm_rate && climb.by_progress) {
        result.warnings.emplace_back(
            "only the search's steady progress shows the effect, and a drifting gain can "
            "look the same; measure its first and its best row again");
    }
    return result;
}

bool has_clear_effect(const LogView& log, Belief& belief, const FitOptions& options)
{
    if (!belief.informative()) {
        return false;
    }
    if (belief.wave_log_factor() > -std::log(beyond_doubt) ||
        chance_in_order(log) < beyond_doubt) {
        return true;
    }
    Forecast held_out;
    forecast_held_out(belief.matrix(),
                      belief.powers(),
                      log.surface.states(),
                      options,
                      enough_held_out,
                      held_out);
    belief.matrix().set_states(belief.posterior().states);
    return chance(held_out, belief.powers()) < beyond_doubt;
}

} // namespace gr::irs::model
