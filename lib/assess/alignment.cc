// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"
#include "base/format.h"


namespace gr::irs {
namespace {

constexpr int longest_delay = 12;

//! A fit for each delay would take too long, so phase estimation names the one to try.
//! Returns its p-value and the delay.
std::pair<double, int> likeliest_delay(const LogView& log)
{
    std::pair<double, int> best = { std::min(p_in_order(log), thresholds.effect_p), 0 };
    for (int delay = 1; delay <= std::min<int>(longest_delay, log.size / 4); ++delay) {
        best = std::min({ best,
                          { p_in_order(log, delay), delay },
                          { p_in_order(log, -delay), -delay } });
    }
    return best;
}

void note_shift(int shift, const std::string& grounds, Evidence& evidence)
{
    evidence.shift = fmt::format(
        "the powers seem shifted by {0} {1}: each fits the probe {0} {1} {2} it{3}; {4}",
        std::abs(shift),
        std::abs(shift) == 1 ? "row" : "rows",
        shift > 0 ? "before" : "after",
        grounds,
        shift > 0 ? "wait longer before each reading, or realign the log"
                  : "realign the log");
}

} // namespace

void find_shift(const Exhibit& exhibit, Evidence& evidence)
{
    // A wave, or a search's own choices, show that each power stands beside its probe. In
    // a sweep a shift only turns the beam.
    const Design& design = exhibit.grounds.design;
    if (!exhibit.modelled() || exhibit.belief->forecast_by_waves() ||
        exhibit.searched() || (design.sweep && !design.random)) {
        return;
    }
    const model::Belief& belief = *exhibit.belief;
    const double as_told = exhibit.explained();
    const bool clear = evidence.p_value < thresholds.clear_p;
    // Where neighbouring probes are alike, a model can often be bent to powers that are a
    // row off. Only a third of the error, from rows enough for a model, then shows a
    // shift.
    double to_beat =
        design.tossed()
            ? as_told + std::min(0.25 * (1 - as_told), std::max(as_told, 0.02))
            : std::max({ 1 - (1 - as_told) / 3, as_told + 0.02, 0.7 });
    if (to_beat >= 1 || (design.random && clear) ||
        (design.steered && clear && as_told > thresholds.least_explained_if_alike) ||
        (!design.tossed() && exhibit.patterns->size() < 4U * belief.matrix().columns())) {
        return;
    }

    std::vector<int> shifts =
        design.steered && clear ? std::vector<int>() : std::vector{ 1, -1, 2, -2 };
    const auto [p_of_delay, delay] = likeliest_delay(*exhibit.log);
    if (delay != 0 && std::count(shifts.begin(), shifts.end(), delay) == 0) {
        shifts.push_back(delay);
    }
    // Phase estimation follows a drifting level, which can spoil every fit below.
    if (delay != 0 && !evidence.effect() &&
        2 * longest_delay * p_of_delay < thresholds.clear_p) {
        evidence.rows_late = delay;
        note_shift(delay, "", evidence);
    }

    for (const int shift : shifts) {
        const std::size_t rows = belief.powers().size();
        std::vector<float> powers(rows, -1.0F);
        for (std::size_t t = std::max(-shift, 0); t < rows && t + shift < rows; ++t) {
            powers[t] = belief.powers()[t + shift];
        }
        const model::Forecast forecast = belief.forecast_of(powers);
        if (forecast.explained > to_beat &&
            p_of_forecast(forecast, { powers.begin(), powers.end() }) <
                thresholds.clear_p) {
            to_beat = forecast.explained;
            // The belief has one row for all repeats of a pattern.
            evidence.rows_late = std::lround(1.0 * shift * exhibit.log->size / rows);
            note_shift(shift,
                       fmt::format(" ({:.0f} % explained, against {:.0f} % as told)",
                                   100 * to_beat,
                                   100 * as_told),
                       evidence);
        }
    }
}

} // namespace gr::irs
