// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/judge.h"

#include "model/evidence.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::irs::model {
namespace {

constexpr std::size_t enough_held_out = 200;
//! A chance so small that no further fit could change the verdict.
constexpr double beyond_doubt = 1e-4;
constexpr double poorly_explained = 0.1;

//! True if the powers could follow the probes even when filed a row or two off, which
//! they can only if neighbouring probes are more alike, or unlike, than distant ones.
bool has_order(const LogView& log)
{
    const std::size_t elements = log.surface.elements();
    const std::size_t stride = 1 + log.size / 500;
    const auto likeness = [&](std::size_t lag) {
        double same = 0.0;
        double compared = 1.0;
        for (std::size_t t = lag; t < log.size; t += stride) {
            const std::uint8_t* const probe = log.probe(t);
            const std::uint8_t* const earlier = log.probe(t - lag);
            int count = 0;
            for (std::size_t n = 0; n < elements; ++n) {
                count += probe[n] == earlier[n] ? 1 : 0;
            }
            same += count;
            compared += elements;
        }
        return same / compared;
    };
    const double distant = likeness(11);
    return std::abs(likeness(1) - distant) > 0.03 ||
           std::abs(likeness(2) - distant) > 0.03;
}

//! A warning, if the powers belong to the probes a row or two away.
std::optional<std::string>
find_shift(const LogView& log, Belief& belief, const FitOptions& options, double as_told)
{
    std::optional<std::string> warning;
    double to_beat = as_told + std::min(0.25 * (1 - as_told), std::max(as_told, 0.02));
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

void warn_of_doubts(const Belief& belief,
                    double share,
                    std::vector<std::string>& warnings)
{
    if (const int wild = belief.posterior().wild_readings; wild > 0) {
        warnings.push_back(fmt::format(
            "{} of {} readings are far from what the others predict and were left out",
            wild,
            belief.powers().size()));
    }
    if (share < poorly_explained) {
        warnings.push_back(fmt::format(
            "the model explains only {:.0f} % of the power's variance on probes it was "
            "not fitted to, so the configuration and its predicted gain are uncertain; "
            "measure more probes, or average each for longer",
            100 * share));
    }
}

} // namespace

Judgement judge(const LogView& log, Belief& belief, const FitOptions& options)
{
    if (!belief.informative()) {
        return {};
    }

    // Waves that were chosen with all the powers make a held-out test look too good, so
    // they take part only where their own evidence has already shown the effect.
    const bool by_wave = belief.wave_log_factor() > -std::log(false_alarm_rate);
    FitOptions rough = by_wave ? belief.with_this_prior(options) : options;
    rough.tolerance *= 10;
    const std::vector<float>& powers = belief.powers();
    Forecast held_out;
    double held_out_chance = 1.0;
    for (const std::size_t wanted : { enough_held_out, log.size }) {
        if (held_out_chance > beyond_doubt) {
            forecast_held_out(
                belief.matrix(), powers, log.surface.states(), rough, wanted, held_out);
            held_out_chance = std::min(held_out_chance, chance(held_out, powers));
        }
    }
    const double share = explained(held_out, powers);
    const auto shift = !by_wave && (held_out_chance > beyond_doubt || has_order(log))
                           ? find_shift(log, belief, rough, share)
                           : std::nullopt;

    // Where the whole fit got stuck and a part's did not, the part's good marks must not
    // vouch for the whole.
    const bool stuck = share > 0.2 && held_out.closest &&
                       held_out.closest->error < 0.5 * belief.posterior().error;
    belief.adopt(stuck ? *held_out.closest : belief.posterior());

    Judgement result;
    result.explained = share;
    if (shift) {
        result.warnings.push_back(*shift);
        return result;
    }
    result.effect = by_wave || held_out_chance < false_alarm_rate ||
                    chance_in_order(log) < false_alarm_rate;
    result.credible = share >= poorly_explained;
    warn_of_doubts(belief, share, result.warnings);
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
