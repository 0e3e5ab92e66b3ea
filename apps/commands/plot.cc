// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "commands/beam_picture.h"
#include "console/picture.h"
#include "files/cell.h"
#include "files/text_file.h"
#include "flags/estimate_flags.h"
#include "flags/report_flags.h"
#include "import/estimation.h"
#include "surface/channel.h"

#include <fmt/format.h>
#include <fmt/ranges.h>


#include <algorithm>
#include <filesystem>

namespace gr::irs::app {
namespace {


//! More points than this only slow a picture down.
constexpr std::uint64_t max_points = 20000;
//! Probes times elements up to which a model is fitted for the picture alone.
constexpr double max_extra_fit = 2e7;

//! How the JSON of `estimate --each` begins.
constexpr const char* results_of_each = R"([{"format":"gr-irs result")";

struct PlotFlags {
    std::string input;
    std::string log;
    std::string output = "plot.png";
    std::string title;
    bool force = false;
    bool paper = false;
    int trials = 20;
    std::string methods = "all";
    EstimateFlags estimate;
    BeamPictureFlags beam;
};

[[noreturn]] void draw(const PlotFlags& flags,
                       const std::string& title,
                       const std::string& data,
                       const std::vector<std::string>& arguments)
{
    draw_picture(
        flags.output, flags.title.empty() ? title : flags.title, data, arguments);
}

//! A pipe cannot be looked into and then read as a log, so it counts as JSON.
bool holds_json(const std::string& path)
{
    std::error_code ignored;
    if (path == "-" || std::filesystem::is_other(path, ignored)) {
        return true;
    }
    if (container_of(path) != Container::json) {
        return false;
    }
    TextFile file(path);
    auto line = file.next();
    while (line && trim(*line).empty()) {
        line = file.next();
    }
    return line && (trim(*line)[0] == '{' || line->rfind(results_of_each, 0) == 0);
}

Report fit_of(LogReader& log, const Report& report)
{
    SearchSettings settings = log.settings().search;
    settings.method = "fit";
    settings.probes = log.rows();
    Search search(settings);
    log.read(
        [&](const Configuration& probe, double power) { search.tell(probe, power); });
    return { search.best(), report.levels, report.setup };
}

//! The measured and predicted powers, as members of a JSON object.
std::string probes_json(LogReader& log, const Report& report, bool say)
{
    const SearchSettings& search = log.settings().search;
    // A result in the surface's states predicts from the log's finer phases all the same.
    const bool continuous = log.continuous_turn() != 0;
    const bool stored = log.layout().notation.stored;
    if (!stored &&
        (static_cast<int>(report.result.configuration.size()) != search.elements ||
         (report.levels != search.levels && !continuous))) {
        refuse("the result has {} elements and {} levels, but the log has {} and {}",
               report.result.configuration.size(),
               report.levels,
               search.elements,
               search.levels);
    }
    const bool refit = !stored && !report.result.model && !search.track &&
                       search.receivers * search.bands == 1 &&
                       1.0 * log.rows() * search.elements <= max_extra_fit;
    const Report fitted = refit ? fit_of(log, report) : report;
    const Result& result = fitted.result;
    // The picture is of the first power. A model that has moved fits only the last rows.
    Model model =
        (result.powers.empty() ? result.model : result.powers[0].model).value_or(Model());
    const bool predicts = result.effect && !result.track &&
                          static_cast<int>(model.paths.size()) == search.elements;
    const Surface surface(search.elements,
                          search.levels,
                          predicts && !continuous ? model.states : search.states);
    model.states = surface.states();
    const std::uint64_t stride = (log.rows() + max_points - 1) / max_points;
    std::vector<double> measured;
    std::vector<double> predicted;
    std::uint64_t row = 0;
    std::vector<double> times_s;
    const auto notes = log.read_rows([&](const LogReader::Row& one) {
        if (row++ % stride == 0) {
            // A power of 0 is left out of the picture.
            measured.push_back(std::isnan(one.power) ? 0.0 : one.power);
            if (one.time_s && std::isfinite(*one.time_s)) {
                times_s.push_back(*one.time_s);
            }
            if (predicts) {
                predicted.push_back(predict(model, one.configuration));
            }
        }
    });
    print_notes(say ? notes : std::vector<std::string>());
    return fmt::format(
        R"(, "fit": {}, "stride": {}, "measured": [{}], "predicted": [{}], "times_s": [{}])",
        to_json(fitted),
        stride,
        fmt::join(measured, ","),
        fmt::join(predicted, ","),
        fmt::join(times_s, ","));
}

std::string beam_json(const PlotFlags& flags, const Report& report)
{
    BeamPictureFlags beam = flags.beam;
    const EstimateOptions& given = flags.estimate.given;
    if (const std::string& name = flags.estimate.surface.surface; !name.empty()) {
        beam.geometry.panels.assign(
            std::max<std::size_t>(report.setup.panel_columns.size(), 1), name);
    }
    beam.geometry.group = flags.estimate.surface.group;
    beam.geometry.elements = given.reading.elements;
    beam.geometry.levels = given.reading.levels;
    beam.geometry.columns = given.columns;
    return beam.picture_json(report);
}

ExitStatus plot(const PlotFlags& flags)
{
    if (flags.paper != (flags.input.empty() && flags.log.empty())) {
        refuse("give either a file to draw or --paper");
    }
    check_picture("--output", flags.output, flags.force);
    if (flags.paper) {
        draw(flags,
             "",
             "",
             { "paper",
               std::filesystem::read_symlink("/proc/self/exe"),
               std::to_string(flags.trials),
               flags.methods });
    }

    const bool json = !flags.input.empty() && holds_json(flags.input);
    if (!json && !flags.input.empty() && !flags.log.empty()) {
        refuse("{} is not a result, so it takes no --log", display_name(flags.input));
    }
    const std::string log = json || flags.input.empty() ? flags.log : flags.input;
    const std::string name = display_name(json ? flags.input : log);
    const std::string text = json ? read_json_text(flags.input) : "";
    if (text.rfind(results_of_each, 0) == 0) {
        refuse("{} holds the results of --each; pick one with --where, and --save it",
               name);
    }
    if (text.find(R"("values":)") != text.npos && log.empty()) {
        if (flags.beam.given()) {
            refuse("{} is a sweep, which has no radiation pattern", name);
        }
        draw(flags, "", text, { "sweep", name });
    }
    Report report = json ? parse_report(text, name) : Report();
    EstimateOptions reading = flags.estimate.options();
    if (flags.beam.given() || report.transmitter) {
        if (json && !log.empty()) {
            refuse("a radiation pattern is drawn from the result alone; leave --log out");
        }
        if (!json) {
            const auto [parts, notes] = Estimation(log, reading).run();
            print_notes(notes);
            report = { parts.at(0).result, parts[0].levels, parts[0].setup };
        }
        draw(flags,
             std::filesystem::path(name).filename(),
             beam_json(flags, report),
             { "beam" });
    }
    if (json && report.levels == 0) {
        refuse("{} does not give its 'levels'", name);
    } else if (json) {
        reading.reading.levels = report.levels;
    }
    std::string probes;
    if (!log.empty()) {
        Estimation estimation(log, reading);
        if (!json) {
            const auto [parts, notes] = estimation.run();
            print_notes(notes);
            report = { parts.at(0).result, parts[0].levels, parts[0].setup };
        }
        probes = probes_json(estimation.log(), report, json);
    }
    draw(flags,
         std::filesystem::path(name).filename(),
         fmt::format(R"({{"result": {}{}}})", to_json(report), probes),
         { "run" });
}

} // namespace

Action declare_plot(Flags& flags)
{
    const auto own = std::make_shared<PlotFlags>();
    flags.add(
        "file",
        own->input,
        "JSON from `sweep --json` (- is standard input), a saved result, or any log");
    flags.add("--log", own->log, "The log that belongs to the result");
    flags.add("-o,--output", own->output, "The picture: .png, .svg or .pdf");
    flags.add("--title", own->title, "Its title");
    flags.add("--force", own->force, "Replace the picture if it exists");
    flags.section("The paper's figures");
    flags.add("--paper",
              own->paper,
              "Run the sweeps over levels, elements and probes, and draw them");
    flags.add("--trials", own->trials, "Channels drawn for each point");
    flags.add(
        "--methods", own->methods, "As for `sweep`; fit and adaptive take the most time");
    own->beam.declare(flags);
    flags.section("For a log alone");
    own->estimate.declare(flags);
    return [own] { return plot(*own); };
}

} // namespace gr::irs::app
