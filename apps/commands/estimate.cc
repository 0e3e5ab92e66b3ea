// SPDX-License-Identifier: GPL-3.0-or-later

#include "commands/estimate.h"

#include "base/checks.h"
#include "base/units.h"
#include "console/result_text.h"
#include "files/cell.h"
#include "files/result_file.h"
#include "files/text_file.h"
#include "flags/log_flags.h"
#include "flags/report_flags.h"
#include "flags/verdict_text.h"
#include "import/estimation.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace gr::irs::app {
namespace {

std::string table_of(const std::vector<Estimate>& parts)
{
    std::vector<std::vector<std::string>> lines(1);
    for (const auto& [column, value] : parts[0].where) {
        lines[0].push_back(to_number(column) ? "column " + column : column);
    }
    lines[0].insert(
        lines[0].end(),
        { "probes", "verdict", "best row", "its dB", "above it", "configuration" });
    // A lab whose files count otherwise would misread state indices.
    const bool as_written = !parts[0].as_written.empty();
    if (as_written) {
        lines[0].emplace_back("as the log writes it");
    }
    const auto has_number = [](const Estimate& part) {
        return !part.pattern_numbers.empty();
    };
    const bool numbered = std::any_of(parts.begin(), parts.end(), has_number);
    if (numbered) {
        lines[0].emplace_back("pattern");
    }
    for (const Estimate& part : parts) {
        const Result& result = part.result;
        std::vector<std::string>& line = lines.emplace_back();
        for (const auto& [column, value] : part.where) {
            line.push_back(value);
        }
        line.insert(line.end(),
                    { std::to_string(result.probes),
                      to_words(result.verdict),
                      part.best_place,
                      fmt::format("{:.2f}", to_db(result.best_row.power)),
                      fmt::format("{:+.1f} dB", result.over_best_row_db.value_or(0.0)),
                      part.levels == 2
                          ? to_hex(result.configuration, 2)
                          : configuration_text(result.configuration, part.levels) });
        if (as_written) {
            line.push_back(fmt::format("{}", fmt::join(part.as_written, " ")));
        }
        if (numbered) {
            line.push_back(fmt::format("{}", fmt::join(part.pattern_numbers, " ")));
        }
    }
    std::vector<std::size_t> widths(lines[0].size());
    for (const auto& line : lines) {
        for (std::size_t i = 0; i + 1 < line.size(); ++i) {
            widths[i] = std::max(widths[i], line[i].size() + 2);
        }
    }
    std::string text;
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            text += fmt::format("{:<{}}", line[i], widths[i]);
        }
        text += '\n';
    }
    return text;
}

//! A hundred angles would repeat each remark a hundred times, with other figures in it.
std::vector<std::string> remarks_on(const std::vector<Estimate>& parts)
{
    struct Remark {
        std::string first;
        std::size_t count;
    };
    std::map<std::string, Remark> kinds;
    for (const Estimate& part : parts) {
        std::string place;
        for (const auto& [column, value] : part.where) {
            place += fmt::format("{}{}={}", place.empty() ? "" : " ", column, value);
        }
        std::vector<std::string> texts = { part.result.reason };
        for (const std::string& warning : part.result.warnings) {
            texts.push_back("warning: " + warning);
        }
        for (const std::string& text : texts) {
            std::string kind;
            std::copy_if(text.begin(), text.end(), std::back_inserter(kind), is_letter);
            if (!kind.empty()) {
                const Remark first = { fmt::format("{} (at {}", text, place), 0 };
                ++kinds.emplace(kind, first).first->second.count;
            }
        }
    }
    std::vector<std::string> remarks;
    for (const auto& [kind, remark] : kinds) {
        const auto& [first, count] = remark;
        remarks.push_back(
            first +
            (count > 1 ? fmt::format(", and likewise at {} more)", count - 1) : ")"));
    }
    return remarks;
}

ExitStatus deliver_each(const std::vector<Estimate>& parts, bool json)
{
    print_notes(remarks_on(parts));
    const auto lacking =
        std::find_if(parts.begin(), parts.end(), [](const Estimate& part) {
            return part.result.verdict == Verdict::undecided;
        });
    if (lacking != parts.end()) {
        print_notes(
            { "Where the verdict is undecided, the configuration is the best row.",
              next_probes_advice(lacking->result, lacking->levels) });
    }
    std::fputs((json ? to_json(parts) + "\n" : table_of(parts)).c_str(), stdout);
    const auto has_beam = [](const Estimate& part) { return part.result.effect; };
    return std::any_of(parts.begin(), parts.end(), has_beam) ? exit_done : exit_no_effect;
}

} // namespace

void declare_reading_flags(Flags& flags, ReadOptions& reading)
{
    flags.section("Reading, where the log leaves it open");
    flags.add(
        "--codebook", reading.codebook, "The file whose rows the log's numbers refer to");
    flags.add("--first-row", reading.first_row, "The number of that file's first row");
    flags.add("--elements", reading.elements, "Elements; 0 takes them from the log");
    flags.add("--levels", reading.levels, "States per element; likewise");
    declare_configuration_flags(flags, reading);
    flags.add(
        "--power-column",
        reading.power_column,
        "The power's column or variable: a name, or a number from 1. Several, as A,B or "
        "FIRST:LAST, are receivers");
    flags.add("--unit",
              reading.unit,
              "The power's unit: linear, db, dbm, amplitude, or iq for pairs of columns");
    flags.add("--where",
              reading.where,
              "Use only the rows with COLUMN=VALUE or COLUMN=LOW:HIGH, such as one "
              "frequency");
    flags.add("--ignore", reading.ignore, "Columns to take no notice of");
    flags.section("Several powers");
    flags.add("--bands",
              reading.bands,
              "So many of the power columns are one receiver's bands");
    flags.add("--receiver-column",
              reading.receiver_column,
              "The column that names each row's receiver");
    flags.add("--band-column",
              reading.band_column,
              "The column that holds each row's frequency");
}

void EstimateFlags::declare(Flags& flags)
{
    flags.add("--method",
              given.method,
              "fit, pe, csm or rms (default: fit, or the method in gr-irs's own log)");
    flags.add("--learn-states",
              given.learn_states,
              "Learn the states' amplitudes and phases from the data");
    declare_reading_flags(flags, given.reading);
    objective.declare(flags);
    flags.section("Surface");
    surface.declare(flags);
    flags.add("--columns",
              given.columns,
              "The elements lie on a grid, so many to a row; a description gives it");
    flags.add("--no-waves", no_waves, "Do not look for waves across the grid");
    lag.declare(flags);
}

EstimateOptions EstimateFlags::options() const
{
    EstimateOptions options = given;
    options.surface = surface.surface;
    options.group = surface.group;
    options.waves = !no_waves;
    options.lag = lag.lag();
    SearchSettings wanted;
    objective.load(wanted);
    options.objective = objective.objective();
    options.nulls = wanted.nulls;
    options.offsets_db = wanted.offsets_db;
    options.weights = wanted.weights;
    return options;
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
        .add("log",
             own->path,
             "Configurations and powers: text, JSON, .mat, .npy, .npz, or a folder with "
             "a file for each; - is standard input")
        .required();
    own->report.declare(flags);
    flags.add("--each",
              own->estimate.given.each,
              "Give a beam for each value of this column, such as an angle");
    own->estimate.declare(flags);
    own->estimate.surface.declare_wire(flags);
    return [own] {
        const EstimateOptions options = own->estimate.options();
        const bool wire = own->estimate.surface.wire;
        if (wire && own->report.json()) {
            refuse("give either --json or --wire");
        }
        if (wire && options.surface.empty()) {
            refuse("--wire needs --surface NAME");
        }
        if (!options.each.empty() && (wire || own->report.saves())) {
            refuse("--save and --wire take one beam; pick it with --where, not --each");
        }
        own->report.check();
        Estimation estimation(own->path, options);
        const auto& surface = estimation.description();
        const auto encode = wire && surface ? wire_encoder(*surface) : nullptr;
        const auto [parts, notes] = estimation.run();
        print_notes(notes);
        if (!options.each.empty()) {
            return deliver_each(parts, own->report.json());
        }

        const Estimate& estimate = parts.at(0);
        const Result& result = estimate.result;
        if (!result.track) {
            print_notes({ fmt::format("{}: the best row is {}",
                                      display_name(own->path),
                                      at_place(estimate.best_place)) });
        }
        if (!estimate.pattern_numbers.empty()) {
            print_notes({ fmt::format("the {} is pattern {}",
                                      result.effect ? "configuration" : "best row",
                                      fmt::join(estimate.pattern_numbers, " beside ")) });
        }
        // A lab whose files count otherwise would misread state indices.
        if (!estimate.as_written.empty()) {
            print_notes({ fmt::format("as the log writes its states, the {} is: {}",
                                      result.effect ? "configuration" : "best row",
                                      fmt::join(estimate.as_written, " ")) });
        }
        const Report report = { result, estimate.levels, estimate.setup };
        if (encode) {
            return own->report.deliver(report,
                                       result.effect ? encode(result.configuration) : "");
        }
        return own->report.deliver(report);
    };
}

} // namespace gr::irs::app
