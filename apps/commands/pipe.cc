// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "console/interrupts.h"
#include "console/power_line.h"
#include "console/track_news.h"
#include "flags/report_flags.h"
#include "flags/search_flags.h"
#include "flags/surface_flags.h"
#include "import/open_log.h"
#include "surface/description.h"

#include <gnuradio/irs/surface_driver.h>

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

//! Asks and tells until the search is done, or the input or the duration ends.
void converse(Search& search,
              std::optional<SurfaceDriver>& driver,
              const SearchSettings& settings,
              const std::string& unit,
              const std::function<void(const Measurement&)>& keep)
{
    const std::int64_t start_ns = host_now_ns();
    TrackNews news;
    while (const std::optional<Configuration> probe = search.ask()) {
        if (driver) {
            driver->set(*probe);
        }
        const std::string line = fmt::format("probe {}\n", to_text(*probe));
        if (std::fputs(line.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
            return;
        }
        const auto powers =
            read_powers(settings.receivers, settings.bands, unit != "linear");
        if (!powers) {
            return;
        }
        Measurement measurement = {
            { *probe }, 0.0, 0, to_seconds(host_now_ns() - start_ns)
        };
        measurement.set_powers(*powers);
        measurement.probe.tracking = settings.track && search.track()->following;
        keep(measurement);
        search.tell(*probe, *powers);
        if (settings.track) {
            news.tell(*search.track());
        }
        if (settings.duration_s > 0 && measurement.time_s >= settings.duration_s) {
            return;
        }
    }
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
    Search search(settings);
    flags.report.check();
    const LogFlags& log_flags = flags.search.log();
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
    std::optional<LogWriter> log;
    std::uint64_t measured = 0;
    if (!log_flags.path().empty()) {
        const Log& earlier =
            log.emplace(open_log(log_flags.path(), { settings, setup }, if_exists))
                .earlier();
        print_notes(earlier.notes);
        for (; measured < earlier.configurations.size(); ++measured) {
            search.tell(earlier.configurations[measured], earlier.powers_of(measured));
        }
    }

    std::string bad_line;
    catch_interrupts();
    try {
        converse(
            search, driver, settings, flags.unit, [&](const Measurement& measurement) {
                ++measured;
                try {
                    if (log) {
                        log->append(measurement);
                    }
                } catch (const std::runtime_error& error) {
                    print_notes({ error.what() });
                }
            });
    } catch (const std::invalid_argument& error) {
        bad_line = fmt::format("the answer to probe {}: {}", measured + 1, error.what());
    } catch (const std::runtime_error& error) {
        fail("the search failed after {} probes: {}{}",
             measured,
             error.what(),
             log && measured > 0 ? "; they are in the log, and --resume carries on" : "");
    }
    if (measured == 0) {
        refuse("{}",
               bad_line.empty() ? "the input ended before the first power" : bad_line);
    }

    // What was measured is not lost to an early end.
    Report report = { search.best(), settings.levels, setup };
    if (!search.done() && !settings.track) {
        report.result.warnings.push_back(fmt::format(
            "probing ended after {} of {} probes", measured, settings.probes));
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
