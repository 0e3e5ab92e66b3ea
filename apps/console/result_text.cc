// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/result_text.h"

#include "base/format.h"
#include "console/power_table.h"
#include "console/track_news.h"
#include "console/verdict_text.h"
#include "files/reception_text.h"
#include "run/diagnosis.h"
#include "surface/grid.h"
#include "surface/surface.h"


#include <algorithm>
#include <numeric>

namespace gr::irs::app {
namespace {

//! What fits beside the labels in a terminal of 80 × 40.
constexpr int picture_width = 64;
constexpr int picture_height = 32;

bool is_small(const Configuration& configuration)
{
    return 2 * configuration.size() <= picture_width;
}

//! A line for each row, with a character for each element. Empty if that does not fit.
std::vector<std::string>
picture_of(const Configuration& configuration, int levels, const Setup& setup)
{
    const std::string_view marks = levels == 2 ? ".#" : "0123456789abcdef";
    const int elements = configuration.size();
    if (levels > static_cast<int>(marks.size()) || setup.rows > picture_height ||
        setup.columns > picture_width || setup.rows * setup.columns != elements) {
        return {};
    }
    const std::vector<int>& widths = setup.panel_columns;
    if (!widths.empty() &&
        std::accumulate(widths.begin(), widths.end(), 0) != setup.columns) {
        return {};
    }
    // A character is twice as high as it is wide.
    const std::size_t step = 2 * setup.columns <= picture_width ? 2 : 1;
    const Grid grid(elements, setup.columns, setup.panel_columns);
    std::vector rows(setup.rows, std::string(step * (setup.columns - 1) + 1, ' '));
    for (int n = 0; n < elements; ++n) {
        rows[grid.place(n).row][step * grid.place(n).column] = marks[configuration[n]];
    }
    return rows;
}

std::string live_lines(const LiveFigures& live)
{
    std::string text;
    if (live.drift_db) {
        text +=
            labelled("drift", fmt::format("{:+.1f} dB during the run", *live.drift_db));
    }
    if (live.reception && live.reception->clock_drift_ppm) {
        text += labelled("timing", timing_text(*live.reception));
    }
    if (live.reception && live.reception->tone_hz) {
        text += labelled("tone", tone_text(*live.reception));
    }
    const bool packets = live.reception && live.reception->packet_share;
    if (packets) {
        text += labelled("packets",
                         fmt::format("{}; {} windows were void",
                                     packets_text(*live.reception),
                                     live.voided));
    }
    if ((packets ? 0 : live.voided) + live.overflows + live.clipped > 0) {
        text += labelled(
            "faults",
            fmt::format(
                "{} probes voided and repeated, {} overflows, {} measurements clipped",
                live.voided,
                live.overflows,
                live.clipped));
    }
    return text;
}

std::string explanation_of(const Result& result)
{
    if (result.waves.empty()) {
        return "independent elements, no wave; in a plain room, check the order of the "
               "elements";
    }
    double share = 0.0;
    for (const Wave& wave : result.waves) {
        share += wave.share;
    }
    return fmt::format("{} {} over the grid, with {:.0f} % of the surface's power",
                       result.waves.size(),
                       result.waves.size() == 1 ? "wave" : "waves",
                       100 * share);
}

std::string verdict_of(const Report& report)
{
    const Result& result = report.result;
    if (report.receiver) {
        return "a beam by geometry, which nothing has measured";
    }
    if (result.effect) {
        return figure_name(result) == std::string_view("depth") ? "null" : "beam";
    }
    return "no beam: " + other_cause(report).value_or(lack_of_beam(result));
}

std::string figure_lines(const Report& report)
{
    const Result& result = report.result;
    const std::string name = figure_name(result);
    std::string text;
    if (report.live && report.live->gain_db) {
        text += labelled("measured " + name, figure_text(result, *report.live->gain_db));
    }
    if (result.effect && result.predicted_gain_db) {
        text +=
            labelled("predicted " + name, figure_text(result, *result.predicted_gain_db));
    }
    if (result.effect && result.over_best_row_db &&
        result.configuration != result.best_row.configuration) {
        text += labelled(result.predicted_gain_db ? "" : "predicted " + name,
                         fmt::format("{:.1f} dB {} the best row",
                                     *result.over_best_row_db,
                                     name == "depth" ? "below" : "over"));
    }
    return text;
}

std::string method_lines(const Report& report)
{
    const Result& result = report.result;
    if (report.transmitter && report.receiver) {
        return labelled("transmitter", place_text(*report.transmitter)) +
               labelled("receiver", place_text(*report.receiver));
    }
    const bool interrupted = report.live && report.live->interrupted;
    std::string text = labelled("method",
                                fmt::format("{}, from {} probes{}",
                                            result.method,
                                            result.probes,
                                            interrupted ? " (interrupted)" : ""));
    if (result.effect && !result.explanation.empty()) {
        text += labelled("explanation", explanation_of(result));
    }
    if (result.effect && result.explained) {
        text += labelled(
            "model explains",
            fmt::format("{:.0f} % of the variance of probes it was not fitted to",
                        100 * *result.explained));
    }
    if (result.track) {
        text += labelled("tracking", track_text(*result.track));
    }
    return text;
}

} // namespace

std::string labelled(const std::string& label, const std::string& text)
{
    return fmt::format("{:<16}{}\n", label, text);
}

std::string configuration_text(const Configuration& configuration, int levels)
{
    return is_small(configuration) ? to_text(configuration)
                                   : to_hex(configuration, levels);
}

std::string
configuration_lines(const Configuration& configuration, int levels, const Setup& setup)
{
    const std::string hex = to_hex(configuration, levels);
    if (is_small(configuration)) {
        return labelled("configuration", to_text(configuration)) +
               (levels == 2 ? labelled("hex", hex) : "");
    }
    std::string text;
    for (const std::string& row : picture_of(configuration, levels, setup)) {
        text += labelled(text.empty() ? "configuration" : "", row);
    }
    return text + labelled(text.empty() ? "configuration" : "hex", hex);
}

const char* figure_name(const Result& result)
{
    const std::size_t nulled =
        std::count_if(result.powers.begin(),
                      result.powers.end(),
                      [](const PowerResult& power) { return power.nulled; });
    return nulled == 0 ? "gain" : nulled < result.powers.size() ? "ratio" : "depth";
}

std::string figure_text(const Result& result, double figure_db)
{
    const std::string_view name = figure_name(result);
    return fmt::format("{:.1f} dB {}",
                       figure_db,
                       name == "gain" ? "over the mean probe"
                       : name == "depth"
                           ? "below the mean probe"
                           : "of served to nulled power, over the mean probe's");
}

std::string place_text(const Place& place)
{
    const auto tenths = [](double angle) { return std::round(10 * angle) / 10 + 0.0; };
    return fmt::format("azimuth {:.1f}, elevation {:.1f} degrees{}",
                       tenths(place.azimuth_deg),
                       tenths(place.elevation_deg),
                       std::isfinite(place.distance_m)
                           ? fmt::format(", at {:.2f} m", place.distance_m)
                           : "");
}

std::optional<std::string> other_cause(const Report& report)
{
    if (report.result.effect || !report.live) {
        return std::nullopt;
    }
    if (report.live->failed_check) {
        return "the beam failed its check";
    }
    if (report.live->reception && hides_the_surface(*report.live->reception)) {
        return report.live->reception->diagnosis;
    }
    return std::nullopt;
}

std::string for_people(const Report& report)
{
    const Result& result = report.result;
    std::string text = labelled("verdict", verdict_of(report)) + figure_lines(report) +
                       power_table(result) + method_lines(report);
    if (report.live) {
        text += live_lines(*report.live);
    }
    text += result.effect
                ? configuration_lines(result.configuration, report.levels, report.setup)
                : labelled("configuration", "none");
    if (!result.track && !report.receiver && !other_cause(report)) {
        text += labelled("best row", best_row_text(result, report.levels));
    }
    return text;
}

} // namespace gr::irs::app
