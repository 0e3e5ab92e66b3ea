// SPDX-License-Identifier: GPL-3.0-or-later

#include "commands/estimate.h"

#include "base/checks.h"
#include "flags/log_flags.h"
#include "flags/report_flags.h"

#include <fmt/format.h>

namespace gr::irs::app {
namespace {

//! Hex cannot be read without the levels, so a description that has them comes first.
ReadOptions reading_for(const EstimateFlags& flags)
{
    ReadOptions options = flags.reading;
    try {
        if (const auto description =
                flags.surface.describe(options.elements, options.levels)) {
            options.levels = description->levels;
        }
    } catch (const std::invalid_argument&) {
        // It may only lack a size. Any other fault shows again once the log has given
        // one.
    }
    return options;
}

void take_surface(const Description& surface,
                  const std::string& group,
                  LogSettings& settings)
{
    auto& [search, setup] = settings;
    if (!surface.states.empty()) {
        search.states = surface.states;
        search.learn_states = false;
    }
    const bool grouped = search.elements != surface.elements();
    setup.surface = surface.name;
    setup.group = group;
    setup.rows = grouped ? surface.groups.rows : surface.rows;
    setup.columns = grouped ? surface.groups.columns : surface.columns;
}

//! A lab whose files count otherwise would misread state indices.
void say_in_own_coding(const Configuration& configuration,
                       const std::vector<double>& values)
{
    std::vector<double> written;
    for (const std::uint8_t state : configuration) {
        written.push_back(values.at(state));
    }
    print_notes({ fmt::format("as the log writes its states, the configuration is: {}",
                              fmt::join(written, " ")) });
}

} // namespace

void EstimateFlags::declare(Flags& flags)
{
    flags.add("--method",
              method,
              "fit, pe, csm or rms (default: fit, or the method in gr-irs's own log)");
    flags.add("--learn-states",
              learn_states,
              "Learn the states' amplitudes and phases from the data");
    flags.section("Reading, where the log leaves it open");
    flags.add(
        "--codebook", reading.codebook, "The file whose rows the log's numbers refer to");
    flags.add("--first-row", reading.first_row, "The number of that file's first row");
    flags.add("--elements", reading.elements, "Elements; 0 takes them from the log");
    flags.add("--levels", reading.levels, "States per element; likewise");
    declare_configuration_flags(flags, reading);
    flags.add("--power-column",
              reading.power_column,
              "The power's column: a name, or a number from 1");
    flags.add("--unit", reading.unit, "The power's unit: linear, db, dbm or amplitude");
    flags.add("--where",
              reading.where,
              "Use only the rows with COLUMN=VALUE, such as one frequency");
    flags.add("--ignore", reading.ignore, "Columns to take no notice of");
    flags.section("Surface");
    surface.declare(flags);
}

Estimation::Estimation(const std::string& path, const EstimateFlags& flags)
    : d_log(path, reading_for(flags)), d_settings(d_log.settings())
{
    SearchSettings& search = d_settings.search;
    if (flags.method == "adaptive" && !(d_log.own() && search.method == "adaptive")) {
        refuse("adaptive chooses its own probes; for a log, use --method fit");
    }
    const bool as_run =
        d_log.own() && !search.method.empty() &&
        (flags.method.empty() || (flags.method == "fit" && search.method == "adaptive"));
    if (!as_run) {
        search.method = flags.method.empty() ? "fit" : flags.method;
        search.learn_states = search.learn_states &&
                              (search.method == "fit" || search.method == "adaptive");
    }
    search.probes = d_log.rows();

    WireFlags surface = flags.surface;
    if (!surface.surface.empty() && surface.group.empty()) {
        surface.group = d_settings.setup.group;
    }
    d_description = surface.describe(search.elements, search.levels);
    if (d_description) {
        take_surface(*d_description, surface.group, d_settings);
    }
    if (flags.learn_states) {
        search.learn_states = true;
        search.states = {};
    }
}

Report Estimation::run()
{
    Search search(d_settings.search);
    print_notes(d_log.read(
        [&](const Configuration& probe, double power) { search.tell(probe, power); }));
    Report report = { search.best(), d_settings.search.levels, d_settings.setup };
    // On a log the two are one, but adaptive states its gain over the unsteered probes.
    if (report.result.method == "adaptive") {
        report.result.method = "fit";
    }
    return report;
}

Action declare_estimate(Flags& flags)
{
    struct Own {
        std::string path;
        ReportFlags report;
        EstimateFlags estimate;
    };
    const auto own = std::make_shared<Own>();
    flags
        .add(
            "log", own->path, "A table of configurations and powers; - is standard input")
        .required();
    own->report.declare(flags);
    own->estimate.declare(flags);
    own->estimate.surface.declare_wire(flags);
    return [own] {
        const bool wire = own->estimate.surface.wire;
        if (wire && own->report.json()) {
            refuse("give either --json or --wire");
        }
        own->report.check();
        Estimation estimation(own->path, own->estimate);
        const auto& surface = estimation.description();
        const auto encode = wire && surface ? wire_encoder(*surface) : nullptr;
        const Report report = estimation.run();
        const Result& result = report.result;
        if (const auto& values = estimation.log().state_values();
            result.effect && !values.empty()) {
            say_in_own_coding(result.configuration, values);
        }
        if (encode) {
            return own->report.deliver(report,
                                       result.effect ? encode(result.configuration) : "");
        }
        return own->report.deliver(report);
    };
}

} // namespace gr::irs::app
