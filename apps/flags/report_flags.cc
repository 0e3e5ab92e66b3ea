// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/report_flags.h"

#include "console/result_text.h"
#include "console/verdict_text.h"
#include "files/output.h"

#include <filesystem>

namespace gr::irs::app {
namespace {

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
