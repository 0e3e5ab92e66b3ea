// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/report_flags.h"

#include "console/power_table.h"
#include "console/track_news.h"
#include "files/output.h"
#include "files/reception_text.h"
#include "flags/verdict_text.h"
#include "run/diagnosis.h"
#include "surface/surface.h"

#include <fmt/core.h>

#include <filesystem>

namespace gr::irs::app {
namespace {

std::string line(const char* label, const std::string& text)
{
    return fmt::format("{:<16}{}\n", label, text);
}

std::string live_lines(const LiveFigures& live)
{
    std::string text;
    if (live.gain_db) {
        text += line("measured gain",
                     fmt::format("{:.1f} dB over the mean probe", *live.gain_db));
    }
    if (live.drift_db) {
        text += line("drift", fmt::format("{:+.1f} dB during the run", *live.drift_db));
    }
    if (live.reception && live.reception->clock_drift_ppm) {
        text += line("timing", timing_text(*live.reception));
    }
    if (live.reception && live.reception->tone_hz) {
        text += line("tone", tone_text(*live.reception));
    }
    if (live.voided + live.overflows + live.clipped > 0) {
        text += line(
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

//! Why there is no beam, if not because the surface has no effect. A warning says more.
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
    const bool interrupted = report.live && report.live->interrupted;
    std::string text = line("method",
                            fmt::format("{}, from {} probes{}",
                                        result.method,
                                        result.probes,
                                        interrupted ? " (interrupted)" : ""));
    if (const std::optional<std::string> cause = other_cause(report)) {
        text += line("configuration", "none: " + *cause);
    } else if (!result.effect) {
        text += line("configuration", std::string("none: ") + lack_of_beam(result));
    } else {
        text += line("configuration", to_text(result.configuration));
        if (report.levels == 2) {
            text += line("hex", to_hex(result.configuration, 2));
        }
        if (result.predicted_gain_db) {
            text += line(
                "predicted gain",
                fmt::format("{:.1f} dB over the mean probe", *result.predicted_gain_db));
        }
        if (result.over_best_row_db &&
            result.configuration != result.best_row.configuration) {
            text += line(
                result.predicted_gain_db ? "" : "predicted gain",
                fmt::format("{:.1f} dB over the best row", *result.over_best_row_db));
        }
        if (!result.explanation.empty()) {
            text += line("explanation", explanation_of(result));
        }
        if (result.explained) {
            text += line(
                "model explains",
                fmt::format("{:.0f} % of the variance of probes it was not fitted to",
                            100 * *result.explained));
        }
    }
    if (result.track) {
        text += line("tracking", track_text(*result.track));
    } else if (!other_cause(report)) {
        text += line("best row", best_row_text(result, report.levels));
    }
    return (report.live ? text + live_lines(*report.live) : text) + power_table(result);
}

//! True if the log holds as many probes as the result had, and its best row in its place.
bool came_from(const std::string& result_path, const std::string& log_path)
{
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(result_path, ignored) ||
        !std::filesystem::is_regular_file(log_path, ignored)) {
        return false;
    }
    try {
        const Result result = read_report(result_path).result;
        const std::vector<Configuration> rows = read_log(log_path).configurations;
        return result.probes <= rows.size() && result.best_row.index < result.probes &&
               rows[result.best_row.index] == result.best_row.configuration;
    } catch (const std::invalid_argument&) {
        return false;
    }
}

} // namespace

void ReportFlags::declare(Flags& flags)
{
    flags.add("--json", d_json, "Print the result as JSON");
    flags.add("--save", d_save, "Save the result in this file, for `apply` and `plot`");
    flags.add("--force", d_force, "Replace files that exist");
}

void ReportFlags::check(const std::string& resumed_log) const
{
    if (!d_save.empty()) {
        d_replaces = came_from(d_save, resumed_log);
        check_can_save(d_save, d_force || d_replaces);
    }
}

ExitStatus ReportFlags::deliver(const Report& report,
                                const std::optional<std::string>& text) const
{
    for (const std::string& warning : report.result.warnings) {
        print_notes({ "warning: " + warning });
    }
    if (!other_cause(report)) {
        print_notes(verdict_notes(report));
    }
    // Printed first, and without throwing, so that losing one copy leaves the other.
    const std::string json = to_json(report) + "\n";
    const std::string shown = text ? *text : d_json ? json : for_people(report);
    std::fwrite(shown.data(), 1, shown.size(), stdout);
    save(report);
    return report.result.effect ? exit_done : exit_no_effect;
}

void ReportFlags::save(const Report& report) const
{
    if (saves()) {
        save_file(d_save, to_json(report) + "\n", d_force || d_replaces);
    }
}

void print_notes(const std::vector<std::string>& notes)
{
    for (const std::string& note : notes) {
        std::fprintf(stderr, "%s\n", note.c_str());
    }
}

} // namespace gr::irs::app
