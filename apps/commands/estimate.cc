// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "console/estimate_table.h"
#include "console/verdict_text.h"
#include "files/result_file.h"
#include "files/text_file.h"
#include "flags/estimate_flags.h"
#include "flags/report_flags.h"
#include "import/estimation.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace gr::irs::app {
namespace {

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
