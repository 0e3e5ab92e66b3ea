// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "console/interrupts.h"
#include "console/power_line.h"
#include "console/track_news.h"
#include "experiment/run_log.h"
#include "flags/report_flags.h"
#include "flags/search_flags.h"
#include "flags/surface_flags.h"
#include "surface/description.h"

#include <gnuradio/irs/interruption.h>
#include <gnuradio/irs/surface_driver.h>

#include <utility>

namespace gr::irs::app {
namespace {

struct PipeFlags {
    std::optional<int> elements;
    std::optional<int> levels;
    int columns = 0;
    std::string unit = "linear";
    SurfaceFlags surface;
    SearchFlags search;
    ReportFlags report;
};

//! Every line counts against --probes, so the best is not measured again afterwards.
Run run_for(const SearchSettings& settings)
{
    auto probing = make_probing(1, settings.duration_s);
    return { settings,
             0,
             settings.track
                 ? row_of(std::move(probing))
                 : row_of(std::move(probing), make_drift_check(settings.probes)) };
}

//! Says once that a fit is what keeps the user's program waiting.
class WaitNotice
{
public:
    void restart() { d_since_ns = host_now_ns(); }

    void check()
    {
        constexpr double patience_s = 2.0;
        if (!d_said && to_seconds(host_now_ns() - d_since_ns) > patience_s) {
            d_said = true;
            print_notes({ "fitting the model, which takes a while for so many elements "
                          "or probes" });
        }
    }

private:
    std::int64_t d_since_ns = host_now_ns();
    bool d_said = false;
};

//! Prints the probe and reads its powers. False once either stream has ended.
bool converse(Measurement& measurement,
              const SearchSettings& settings,
              const std::string& unit)
{
    const std::string line =
        fmt::format("probe {}\n", to_text(measurement.probe.configuration));
    if (std::fputs(line.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
        return false;
    }
    const auto powers = read_powers(settings.receivers, settings.bands, unit != "linear");
    if (powers) {
        measurement.set_powers(*powers);
    }
    return powers.has_value();
}

//! Nothing if the user's program sets the surface.
std::optional<SurfaceDescription> describe(const PipeFlags& flags)
{
    SurfaceFlags surface = flags.surface;
    if (surface.panels.empty()) {
        if (!surface.group.empty()) {
            refuse("--group needs --surface NAME:PORT");
        }
        return std::nullopt;
    }
    surface.elements = flags.elements.value_or(0);
    surface.levels = flags.levels.value_or(0);
    return surface.describe();
}

SearchSettings settings_for(const PipeFlags& flags,
                            const std::optional<SurfaceDescription>& surface)
{
    SearchSettings settings =
        surface ? flags.search.settings(*surface)
                : flags.search.settings(flags.elements.value_or(0),
                                        flags.levels.value_or(flags.elements ? 2 : 0));
    if (!surface && !flags.elements && settings.codebook.empty()) {
        refuse("give --elements, a --codebook or a --surface");
    }
    if (flags.columns != 0 && settings.columns != 0 &&
        flags.columns != settings.columns) {
        refuse(
            "--columns is {}, but the surface has {}", flags.columns, settings.columns);
    }
    settings.columns = flags.columns != 0 ? flags.columns : settings.columns;
    return settings;
}

ExitStatus run_pipe(const PipeFlags& flags)
{
    const std::optional<SurfaceDescription> surface = describe(flags);
    const SearchSettings settings = settings_for(flags, surface);
    Run run = run_for(settings);
    const LogFlags& log_flags = flags.search.log();
    flags.report.check(log_flags.resumed_path());
    const IfExists if_exists = log_flags.if_exists(flags.report.force());
    Setup setup = with_grid({ flags.surface.name(), flags.surface.group }, settings);
    if (surface) {
        setup.pitch_m = surface->details().group_pitch_m();
    }
    setup.note = log_flags.note();
    // Before the log, so that a device that will not open leaves none behind.
    std::optional<SurfaceDriver> driver;
    if (surface) {
        driver.emplace(*surface, flags.surface.ports());
    }
    auto log = open_run_log(run, log_flags.path(), { settings, setup }, if_exists);
    if (log) {
        print_notes(log->earlier().notes);
    }

    const Status& status = run.status();
    const std::int64_t start_ns = host_now_ns();
    std::uint64_t asked = status.measured;
    bool probing = true;
    WaitNotice notice;
    TrackNews news;
    const auto measure = [&](Measurement& measurement) {
        news.tell(status.track.value_or(Track()));
        ++asked;
        probing = measurement.probe.kind == Kind::probe;
        if (driver) {
            driver->set(measurement.probe.configuration);
        }
        const bool answered = converse(measurement, settings, flags.unit);
        measurement.time_s = to_seconds(host_now_ns() - start_ns);
        notice.restart();
        return answered;
    };
    std::string bad_line;
    catch_interrupts();
    try {
        const InterruptScope scope([&] {
            notice.check();
            return interrupted();
        });
        drive(
            run, measure, log, [](const std::string& error) { print_notes({ error }); });
    } catch (const Interrupted&) {
        // As at the end of the input.
    } catch (const std::invalid_argument& error) {
        bad_line = fmt::format("the answer to probe {}: {}", asked, error.what());
    } catch (const std::runtime_error& error) {
        run.fail(error.what());
    }
    news.tell(status.track.value_or(Track()));
    if (!status.error.empty()) {
        log_flags.fail_run(status);
    }
    if (status.measured == 0) {
        refuse("{}",
               bad_line.empty() ? "the input ended before the first power" : bad_line);
    }
    if (interrupted()) {
        print_notes({ "interrupted: finding the best configuration so far; a second "
                      "Ctrl-C ends at once" });
    }

    // What was measured is not lost to an early end.
    const InterruptScope scope([&] {
        notice.check();
        return false;
    });
    Report report = { run.interim(), settings.levels, setup };
    if (!status.done && probing && status.measured < settings.probes && !settings.track) {
        report.result.warnings.push_back(fmt::format(
            "probing ended after {} of {} probes", status.measured, settings.probes));
    }
    std::string not_applied;
    try {
        if (driver) {
            driver->leave(report.result.configuration);
            flags.surface.warn_if_unlatched(*surface);
        }
    } catch (const std::runtime_error& error) {
        not_applied = error.what();
    }
    const std::string best =
        fmt::format("best {}\n", to_text(report.result.configuration));
    const ExitStatus outcome = flags.report.deliver(
        report, flags.report.json() ? std::nullopt : std::optional(best));
    if (!not_applied.empty()) {
        fail("the best configuration could not be applied: {}", not_applied);
    }
    if (!bad_line.empty()) {
        refuse("{}", bad_line);
    }
    if (log && !log->error().empty()) {
        fail("the log is incomplete: {}", log->error());
    }
    return outcome;
}

} // namespace

Action declare_pipe(Flags& flags)
{
    const auto own = std::make_shared<PipeFlags>();
    flags.add("--elements", own->elements, "Elements of the surface");
    flags.add("--levels", own->levels, "States per element (default: 2)");
    flags.add("--columns", own->columns, "The elements lie on a grid, so many to a row");
    flags.add("--unit", own->unit, "Of the powers that are read")
        .one_of({ "linear", "db", "dbm" });
    own->search.objective().declare_receivers(flags);
    own->search.objective().declare_bands(
        flags,
        "Bands of each receiver. A line then holds them all, the first receiver's first");
    own->report.declare(flags);
    own->surface.declare_panels(flags);
    own->search.declare(flags);
    return [own] { return run_pipe(*own); };
}

} // namespace gr::irs::app
