// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/verdict_text.h"

#include "base/format.h"
#include "base/units.h"
#include "console/result_text.h"
#include "surface/surface.h"


namespace gr::irs::app {

std::string lack_of_beam(const Result& result)
{
    if (result.track) {
        return result.track->began > 0 ? "the beam was lost"
                                       : "no beam was found to follow";
    }
    return result.reason.substr(0, result.reason.find(':'));
}

std::string best_row_text(const Result& result, int levels)
{
    const BestRow& row = result.best_row;
    const bool shown_above = result.effect && row.configuration == result.configuration;
    return fmt::format("probe {}, at {:.2f} dB: {}",
                       row.index + 1,
                       to_db(row.power),
                       shown_above   ? "the configuration above"
                       : levels == 2 ? to_hex(row.configuration, 2)
                                     : configuration_text(row.configuration, levels));
}

std::string next_probes_advice(const Result& result, int levels)
{
    // Another seed than the usual one, whose probes the log may hold already.
    return fmt::format(
        "To measure next: {}for a model, the random probes of `gr_irs codebook "
        "--elements {} --levels {} --probes {} --seed {}`.{}",
        result.effect ? ""
                      : "to show an effect, the best and the weakest row ten times each, "
                        "in turn; ",
        result.configuration.size(),
        levels,
        result.next_probes,
        result.probes + 1,
        result.explanation.empty()
            ? " With the grid's --columns, a fraction of them often does."
            : "");
}

std::vector<std::string> verdict_notes(const Report& report)
{
    const Result& result = report.result;
    std::vector<std::string> notes;
    // A shift is among the warnings already.
    const bool warned =
        !result.warnings.empty() && result.warnings.back() == result.reason;
    if (!result.reason.empty() && !warned) {
        notes.push_back(result.reason + ".");
        notes[0][0] = std::toupper(notes[0][0]);
    }
    const std::string check =
        "that the surface switches and is lit, and that each power belongs to its probe";
    if (result.verdict == Verdict::no_effect) {
        notes.push_back("Check " + check + "; or average each for longer.");
    } else if (result.next_probes > 0 && !report.live) {
        notes.push_back(next_probes_advice(result, report.levels));
    } else if (result.next_probes > 0 && !result.effect) {
        notes.push_back(
            fmt::format("So far no effect is shown. Check {}; or give --probes {}.",
                        check,
                        result.probes + result.next_probes));
    }
    if (result.verdict == Verdict::no_effect && !result.model) {
        notes.push_back(fmt::format(
            "{} sees nothing without a direct path; --method fit may.", result.method));
    }
    return notes;
}

} // namespace gr::irs::app
