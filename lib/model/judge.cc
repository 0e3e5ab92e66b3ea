// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/judge.h"

#include "base/units.h"
#include "model/evidence.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::irs::model {
namespace {

constexpr std::size_t enough_held_out = 200;
//! A chance so small that no further fit could change the verdict.
constexpr double beyond_doubt = 1e-4;
constexpr double poorly_explained = 0.1;
constexpr double large_loss_db = 3.0;

//! Spreads the columns over the elements, in the units of the log.
Result describe(const LogView& log, const Estimate& estimate)
{
    const ProbeMatrix& matrix = estimate.matrix();
    const Posterior& posterior = estimate.posterior();
    const Channel& channel = estimate.channel();
    const double best_rad = std::arg(field(channel, estimate.surface(), estimate.best()));
    const Complex unit =
        std::polar(std::sqrt(estimate.scale()), -std::arg(channel.direct));

    Result result;
    Model& model = result.model.emplace();
    model.direct = std::abs(channel.direct * unit);
    model.states = posterior.states;
    model.noise_power =
        estimate.scale() * (posterior.noise.variance + posterior.noise.floor);
    int never_moved = 0;
    for (int n = 0; n < log.surface.elements(); ++n) {
        const int column = matrix.column_of(n);
        const bool moved = column != ProbeMatrix::no_column;
        const Complex path =
            moved ? channel.paths[column] / (1.0 * matrix.members(column)) : 0.0;
        result.configuration.push_back(moved ? estimate.best()[column] : log.probes[n]);
        result.amplitudes.push_back(std::abs(path));
        const double phase_rad = std::remainder(best_rad - std::arg(path), 2 * pi);
        result.phases_rad.push_back(path == 0.0 ? 0.0 : phase_rad > -pi ? phase_rad : pi);
        model.paths.push_back(path * unit);
        never_moved += moved ? 0 : 1;
    }
    result.predicted_gain_db = to_db(estimate.predicted_gain());
    result.explained = 0.0;
    if (never_moved > 0) {
        result.warnings.push_back(
            fmt::format("{} of {} elements never changed state, so the data say nothing "
                        "about them and they keep that state",
                        never_moved,
                        log.surface.elements()));
    }
    return result;
}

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
std::optional<std::string> find_shift(const LogView& log,
                                      Estimate& estimate,
                                      const FitOptions& options,
                                      double as_told)
{
    std::optional<std::string> warning;
    double to_beat = as_told + std::min(0.25 * (1 - as_told), std::max(as_told, 0.02));
    for (const int shift : { 1, -1, 2, -2 }) {
        const std::size_t rows = estimate.powers().size();
        std::vector<float> powers(rows, -1.0F);
        for (std::size_t t = std::max(-shift, 0); t < rows && t + shift < rows; ++t) {
            powers[t] = estimate.powers()[t + shift];
        }
        Forecast forecast;
        forecast_held_out(estimate.matrix(),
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

void warn_of_doubts(const Estimate& estimate,
                    double share,
                    std::vector<std::string>& warnings)
{
    if (const int wild = estimate.posterior().wild_readings; wild > 0) {
        warnings.push_back(fmt::format(
            "{} of {} readings are far from what the others predict and were left out",
            wild,
            estimate.powers().size()));
    }
    if (share < poorly_explained) {
        warnings.push_back(fmt::format(
            "the model explains only {:.0f} % of the power's variance on probes it was "
            "not fitted to, so the configuration and its predicted gain are uncertain; "
            "measure more probes, or average each for longer",
            100 * share));
    } else if (const double loss_db = to_db(estimate.expected_loss());
               loss_db > large_loss_db) {
        warnings.push_back(fmt::format("the configuration is probably {:.0f} dB short of "
                                       "the best one; measure more probes",
                                       loss_db));
    }
}

} // namespace

Result judge(const LogView& log, const FitOptions& options)
{
    Estimate estimate(log, options);
    if (!estimate.informative()) {
        return describe(log, estimate);
    }

    FitOptions rough = options;
    rough.tolerance *= 10;
    const std::vector<float>& powers = estimate.powers();
    Forecast held_out;
    double held_out_chance = 1.0;
    for (const std::size_t wanted : { enough_held_out, log.size }) {
        if (held_out_chance > beyond_doubt) {
            forecast_held_out(
                estimate.matrix(), powers, log.surface.states(), rough, wanted, held_out);
            held_out_chance = std::min(held_out_chance, chance(held_out, powers));
        }
    }
    const double share = explained(held_out, powers);
    const auto shift = held_out_chance > beyond_doubt || has_order(log)
                           ? find_shift(log, estimate, rough, share)
                           : std::nullopt;

    // Where the whole fit got stuck and a part's did not, the part's good marks must not
    // vouch for the whole.
    const bool stuck = share > 0.2 && held_out.closest &&
                       held_out.closest->error < 0.5 * estimate.posterior().error;
    estimate.adopt(stuck ? *held_out.closest : estimate.posterior());

    Result result = describe(log, estimate);
    result.explained = share;
    if (shift) {
        result.warnings.push_back(*shift);
        return result;
    }
    result.effect =
        held_out_chance < false_alarm_rate || chance_in_order(log) < false_alarm_rate;
    warn_of_doubts(estimate, share, result.warnings);
    return result;
}

bool is_within(double loss_db,
               const LogView& log,
               Estimate& estimate,
               const FitOptions& options)
{
    if (!estimate.informative() || !(to_db(estimate.expected_loss()) < loss_db)) {
        return false;
    }
    if (chance_in_order(log) < beyond_doubt) {
        return true;
    }
    Forecast held_out;
    forecast_held_out(estimate.matrix(),
                      estimate.powers(),
                      log.surface.states(),
                      options,
                      enough_held_out,
                      held_out);
    estimate.matrix().set_states(estimate.posterior().states);
    return chance(held_out, estimate.powers()) < beyond_doubt;
}

} // namespace gr::irs::model
