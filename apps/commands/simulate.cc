// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "console/result_text.h"
#include "console/track_news.h"
#include "console/verdict_text.h"
#include "flags/log_flags.h"
#include "flags/report_flags.h"
#include "flags/trial_flags.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace gr::irs::app {
namespace {

struct SimulateFlags {
    TrialFlags trial;
    std::optional<std::string> method;
    LogFlags log;
    ReportFlags report;

    //! The method whose configuration is shown, logged and saved.
    std::string featured(const SearchSettings& search) const
    {
        if (search.track) {
            return method.value_or("adaptive");
        }
        return method.value_or(
            trial.in_a_room() || trial.has_modem() || !Objective(search).single() ? "fit"
                                                                                  : "pe");
    }
};

std::vector<std::string> methods_to_run(const SimulateFlags& flags, const Trial& trial)
{
    const std::string featured = flags.featured(trial.search);
    check_trial(trial, { featured });
    if (!is_blind(trial, featured) &&
        (!flags.log.path().empty() || flags.report.saves())) {
        refuse("{} does not probe, so there is nothing to log or save", featured);
    }
    std::vector<std::string> names;
    for (const std::string& name : methods_for(trial)) {
        const bool all = !flags.method && !trial.search.track;
        if (!is_blind(trial, name) || name == "pe" || name == featured || all) {
            names.push_back(name);
        }
    }
    check_trial(trial, names);
    return names;
}

//! Each receiver's value, or the range of its bands.
std::string by_receiver(const std::vector<double>& values_db, int bands)
{
    std::string text = " ";
    for (auto first = values_db.begin(); first != values_db.end(); first += bands) {
        const auto [least, most] = std::minmax_element(first, first + bands);
        text += bands > 1 ? fmt::format("  {:5.1f} to {:5.1f}", *least, *most)
                          : fmt::format("  {:5.1f}", *least);
    }
    return text;
}

//! What the featured method came to.
std::string headline(const std::string& method, const Outcome& outcome)
{
    if (!outcome.status) {
        return "";
    }
    const Result& result = *outcome.status->result;
    if (!result.effect) {
        return fmt::format("{} found no beam: {}.\n",
                           method,
                           outcome.status->failed_check ? "it failed its check"
                                                        : lack_of_beam(result));
    }
    const std::optional<double> figure_db = outcome.status->gain_db;
    return fmt::format("{} found a beam{}.\n",
                       method,
                       figure_db ? fmt::format(", with a measured {} of {}",
                                               figure_name(result),
                                               figure_text(result, *figure_db))
                                 : "");
}

//! The paper's scenario is all that a first `gr_irs simulate` shows.
constexpr const char* pointer_to_a_room = R"(
This is the paper's scenario, whose elements are unrelated. A grid in a room needs far
fewer probes: gr_irs simulate --scene open --elements 256 --levels 2 --probes 64
)";

ExitStatus run_simulate(const SimulateFlags& flags)
{
    Trial trial = flags.trial.trial();
    const SearchSettings& search = trial.search;
    flags.report.check(flags.log.resumed_path());
    const std::vector<std::string> methods = methods_to_run(flags, trial);
    flags.trial.save_channel(trial, 1, flags.report.force());
    const SimulationLog log = { flags.log.path(),
                                flags.log.if_exists(flags.report.force()),
                                flags.log.note() };

    const std::uint64_t probes = settings_for(trial, "fit").probes;
    nlohmann::ordered_json json = { { "elements", search.elements },
                                    { "levels", search.levels },
                                    { "probes", probes },
                                    { "seed", search.seed } };
    const int columns = columns_of(trial);
    const bool single = Objective(search).single();
    std::string table = fmt::format(
        "{} elements{}, {} states, {} probes, seed {}\n\n{:<10}{:>9}{:>20}{}\n",
        search.elements,
        columns > 0 ? fmt::format(" in {} columns", columns) : "",
        search.levels,
        probes,
        search.seed,
        "method",
        single ? "SNR (dB)" : "score dB",
        "below optimum (dB)",
        single ? "" : "   each receiver's SNR (dB)");
    std::string verdict;
    std::string link;
    std::string featured;
    for (const std::string& method : methods) {
        trial.search.method = method;
        const bool is_featured = method == flags.featured(trial.search);
        const Outcome outcome = simulate(trial, is_featured ? log : SimulationLog());
        const std::optional<Status>& status = outcome.status;
        print_notes(outcome.notes);
        if (status) {
            json["methods"][method] = { { "probes", status->measured },
                                        { "effect", status->result->effect } };
        }
        json["methods"][method]["snr_db"] = outcome.snr_db;
        json["methods"][method]["loss_db"] = outcome.loss_db;
        json["methods"][method]["configuration"] = outcome.configuration;
        if (outcome.link) {
            const Track& track = *status->result->track;
            json["methods"][method]["link"] = { { "mean_db", outcome.link->mean_db },
                                                { "dips_db", outcome.link->dips_db },
                                                { "began", track.began },
                                                { "losses", track.losses } };
            link =
                fmt::format("\nTracking {}. The link was {:.2f} dB below the optimum on "
                            "average,\nand 5 % of the probes more than {:.2f} dB.\n",
                            track_text(track),
                            outcome.link->mean_db,
                            outcome.link->dips_db);
        }
        if (!single) {
            json["methods"][method]["each_snr_db"] = outcome.each_snr_db;
        }
        table += fmt::format("{:<10}{:>9.2f}{:>20.2f}{}{}\n",
                             method,
                             outcome.snr_db,
                             outcome.loss_db,
                             single ? "" : by_receiver(outcome.each_snr_db, search.bands),
                             status && !status->result->effect ? "   found no beam" : "");
        if (is_featured && status) {
            flags.report.save(report_of(*status, search.levels, outcome.setup));
        }
        if (is_featured && !outcome.configuration.empty()) {
            verdict = headline(method, outcome);
            featured =
                "\n" + labelled("method", method) +
                configuration_lines(outcome.configuration, search.levels, outcome.setup);
        }
    }
    fmt::print("{}",
               flags.report.json() ? json.dump() + "\n"
                                   : verdict + table + link + featured);
    if (!flags.report.json() && !flags.method && !flags.trial.in_a_room()) {
        std::fflush(stdout);
        std::fputs(pointer_to_a_room, stderr);
    }
    return exit_done;
}

} // namespace

Action declare_simulate(Flags& flags)
{
    const auto own = std::make_shared<SimulateFlags>();
    own->trial.declare(flags);
    own->trial.declare_tracking(flags);
    own->trial.declare_modem(flags);
    flags.add("--method",
              own->method,
              "Run only this blind method beside pe, and show, log and save its result "
              "(default: run all, show pe's, or in a scene or for several powers fit's)");
    own->report.declare(flags);
    own->log.declare(flags);
    return [own] { return run_simulate(*own); };
}

} // namespace gr::irs::app
