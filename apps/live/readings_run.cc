// SPDX-License-Identifier: GPL-3.0-or-later

#include "live/readings_run.h"

#include "base/checks.h"
#include "base/units.h"
#include "console/interrupts.h"
#include "console/progress_bar.h"
#include "console/track_news.h"
#include "experiment/run_log.h"
#include "surface/description.h"

#include <gnuradio/irs/interruption.h>
#include <gnuradio/irs/surface_driver.h>

#include <algorithm>
#include <utility>

namespace gr::irs::app {
namespace {

constexpr const char* reports_section = "A link's reports";
//! The step of a link's reports. A smaller gain would take several times as many of them,
//! and they could not show it.
constexpr double reports_target_loss_db = 1.0;

//! Drives the run to its end. Ctrl-C goes on to apply and check the best so far, or
//! leaves the run unfinished if it has ended the sender too, as in a shell's pipeline.
void probe_by_readings(Run& run,
                       const SearchSettings& search,
                       LinkReadings& readings,
                       SurfaceDriver& driver,
                       std::optional<LogWriter>& log)
{
    const Status& status = run.status();
    const bool open_ended = search.track || search.target_loss_db > 0;
    ProgressBar bar("probes", open_ended ? 0 : search.probes);
    TrackNews news;
    bool finishing = false;
    const std::int64_t start_ns = host_now_ns();
    double longest_s = 0.0;
    const auto measure = [&](Measurement& measurement) {
        const std::int64_t begin_ns = host_now_ns();
        const auto taken_s = [&] { return to_seconds(host_now_ns() - begin_ns); };
        const InterruptScope scope(
            [&] { return interrupted() && taken_s() > 1 + 2 * longest_s; });
        measurement.set_powers(
            readings.measure(measurement.probe.configuration,
                             [&](const Configuration& wanted) { driver.set(wanted); }));
        measurement.time_s = to_seconds(host_now_ns() - start_ns);
        longest_s = std::max(longest_s, taken_s());
        if (status.track) {
            news.tell(*status.track);
        }
        bar.show(status.measured);
        if (interrupted() && !std::exchange(finishing, true)) {
            print_notes({ "interrupted: applying the best configuration so far" });
            run.finish();
        }
        return true;
    };
    catch_interrupts();
    try {
        drive(
            run, measure, log, [](const std::string& error) { print_notes({ error }); });
    } catch (const Interrupted&) {
        run.finish();
    } catch (const std::runtime_error& error) {
        run.fail(error.what());
    }
}

} // namespace

void ReadingsFlags::declare(Flags& flags)
{
    flags.section(reports_section);
    flags.add_repeated("--field",
                       d_settings.fields,
                       "The key of the power in a JSON report; a dot goes into an object "
                       "or a list. Again for each further receiver");
    flags.add("--unit", d_settings.unit, "Of that power (default: as its name says)")
        .one_of({ "linear", "db", "dbm" });
    flags.add(
        "--silence", d_settings.silence_s, "Fail after so many seconds with no report");
}

std::optional<ReadingsSettings>
ReadingsFlags::settings(const Flags& flags,
                        const std::vector<std::string>& sources,
                        double window_s,
                        std::optional<double> settle_s) const
{
    const std::size_t count =
        std::count_if(sources.begin(), sources.end(), [](const std::string& source) {
            return source.rfind("readings:", 0) == 0;
        });
    if (count == 0) {
        for (const std::string& name : flags.given_in(reports_section)) {
            refuse("{} is for --source readings:...", name);
        }
        return std::nullopt;
    }
    if (count < sources.size()) {
        refuse("either every --source is readings:..., or none is; a link's reports and "
               "a radio's samples keep different paces");
    }
    ReadingsSettings settings = d_settings;
    settings.sources = sources;
    settings.settle_s = settle_s.value_or(0);
    for (const char* section : { "Radio", timing_section }) {
        for (const std::string& name : flags.given_in(section)) {
            if (name == "--window") {
                settings.window_s = window_s;
            } else if (name != "--source" && name != "--frequency" &&
                       name != "--settle") {
                refuse("{} is for a radio's samples, and readings:... gives none", name);
            }
        }
    }
    return settings;
}

ExitStatus run_on_readings(const ReadingsSettings& wanted,
                           double frequency_hz,
                           const SurfaceFlags& surface_flags,
                           const SearchFlags& search_flags,
                           const ReportFlags& report_flags)
{
    const SurfaceDescription surface = surface_flags.describe();
    SearchSettings search = search_flags.settings(surface);
    if (search.target_loss_db > 0 && !search_flags.gives_target()) {
        search.target_loss_db = reports_target_loss_db;
    }
    const LogFlags& log_flags = search_flags.log();
    const IfExists if_exists = log_flags.if_exists(report_flags.force());
    report_flags.check(log_flags.resumed_path());
    Setup setup = with_grid({ surface_flags.name(), surface_flags.group }, search);
    setup.frequency_hz = in_range("--frequency", frequency_hz, 0, 1e13);
    setup.pitch_m = surface.details().group_pitch_m();
    setup.note = log_flags.note();

    LinkReadings readings(wanted);
    search.receivers = readings.receivers();
    Run run(search, 0, 1);
    SurfaceDriver driver(surface, surface_flags.ports());
    readings.wait();
    // Last, so that a device or a field that is wrong leaves no log behind.
    auto log = open_run_log(run, log_flags.path(), { search, setup }, if_exists);
    if (log) {
        print_notes(log->earlier().notes);
    }

    probe_by_readings(run, search, readings, driver, log);
    const Status& status = run.status();
    if (!status.error.empty()) {
        log_flags.fail_run(status);
    }
    Report report = status.done
                        ? report_of(status, search.levels, setup)
                        : Report{ run.interim(), search.levels, setup, LiveFigures() };
    if (!status.done) {
        report.result.warnings.emplace_back("the reports ended at the interrupt, so the "
                                            "gain of the result is not measured");
    }
    report.live->interrupted = interrupted();
    for (std::string& warning : readings.warnings()) {
        report.result.warnings.push_back(std::move(warning));
    }
    const ExitStatus outcome = report_flags.deliver(report);
    driver.leave(report.result.configuration);
    surface_flags.warn_if_unlatched(surface);
    if (log && !log->error().empty()) {
        fail("the best configuration is applied, but the log is incomplete: {}",
             log->error());
    }
    return outcome;
}

} // namespace gr::irs::app
