// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "flags/log_flags.h"
#include "flags/report_flags.h"
#include "flags/trial_flags.h"
#include "live/flowgraph.h"
#include "search/method.h"

#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/channel_sim.h>
#include <nlohmann/json.hpp>

namespace gr::irs::app {
namespace {

struct SimulateFlags {
    TrialFlags trial;
    std::optional<std::string> method;
    LogFlags log;
    ReportFlags report;

    //! The method whose configuration is shown, logged and saved.
    std::string featured() const { return method.value_or("pe"); }
};

//! Source → channel_sim ⇄ beamformer. Every method meets the same channel and noise.
Status
run_flowgraph(const SimulateFlags& flags, const Trial& trial, const std::string& method)
{
    const SearchSettings search = settings_for(trial, method);
    ChannelSettings channel = { search.elements, search.levels };
    channel.seed = search.seed;
    channel.scenario = trial.scenario;
    channel.states = true_surface(trial).states();
    channel.delay_s = 5 / channel.rate_hz;
    channel.settle_s = 2 / channel.rate_hz;
    const Timing timing = { channel.rate_hz,
                            trial.samples_per_probe / channel.rate_hz,
                            channel.settle_s };

    const top_block_sptr graph = make_top_block("gr_irs simulate");
    const auto air = channel_sim::make(channel);
    const auto former = beamformer::make(search, timing);
    graph->connect(
        blocks::vector_source_c::make(std::vector<gr_complex>(1024, 1), true), 0, air, 0);
    graph->connect(air, 0, former, 0);
    connect_probes(graph, former, air);
    Setup setup;
    setup.note = flags.log.note();
    const auto log = connect_log(graph,
                                 former,
                                 method == flags.featured() ? flags.log.path() : "",
                                 search,
                                 setup,
                                 flags.log.if_exists(flags.report.force()));
    run_while(graph, [&] { return former->status().error.empty(); });
    Status status = former->status();
    if (!status.done || (log && !log->error().empty())) {
        fail("{}", status.done ? log->error() : status.error);
    }
    return status;
}

std::vector<std::string> methods_to_run(const SimulateFlags& flags, const Trial& trial)
{
    check_trial(trial, { flags.featured() });
    if (!is_blind(flags.featured()) &&
        (!flags.log.path().empty() || flags.report.saves())) {
        refuse("{} does not probe, so there is nothing to log or save", flags.featured());
    }
    std::vector<std::string> names;
    for (const std::string& name : simulated_methods()) {
        const bool by_default =
            !flags.method && is_blind(name) &&
            (trial.search.codebook.empty() || !find_method(name).steers);
        if (!is_blind(name) || name == "pe" || name == flags.method || by_default) {
            names.push_back(name);
        }
    }
    check_trial(trial, names);
    return names;
}

ExitStatus simulate(const SimulateFlags& flags)
{
    const Trial trial = flags.trial.trial();
    flags.report.check();
    const std::vector<std::string> methods = methods_to_run(flags, trial);
    const Surface surface = true_surface(trial);
    const Channel channel =
        draw_channel(trial.scenario, surface.elements(), trial.search.seed);
    const double best_snr =
        score_yardstick("optimum", channel, surface, trial.search.seed).snr;

    nlohmann::ordered_json json = { { "elements", surface.elements() },
                                    { "levels", surface.levels() },
                                    { "probes", trial.search.probes },
                                    { "seed", trial.search.seed } };
    std::string table =
        fmt::format("{} elements, {} states, {} probes, seed {}\n\n{:<10}{:>9}{:>20}\n",
                    surface.elements(),
                    surface.levels(),
                    trial.search.probes,
                    trial.search.seed,
                    "method",
                    "SNR (dB)",
                    "below optimum (dB)");
    std::string featured;
    for (const std::string& method : methods) {
        Score score;
        if (is_blind(method)) {
            const Status status = run_flowgraph(flags, trial, method);
            score = { std::norm(field(channel, surface, status.result->configuration)),
                      status.result->configuration };
            json["methods"][method] = { { "probes", status.measured },
                                        { "effect", status.result->effect } };
            if (method == flags.featured()) {
                flags.report.save(
                    { *status.result,
                      surface.levels(),
                      {},
                      LiveFigures{ status.gain_db, status.drift_db, status.voided } });
            }
        } else {
            score = score_yardstick(method, channel, surface, trial.search.seed);
        }
        json["methods"][method]["snr_db"] = to_db(score.snr);
        json["methods"][method]["configuration"] = score.configuration;
        table += fmt::format(
            "{:<10}{:>9.2f}{:>20.2f}{}\n",
            method,
            to_db(score.snr),
            to_db(best_snr / score.snr),
            json["methods"][method].value("effect", true) ? "" : "   saw no effect");
        if (method == flags.featured() && !score.configuration.empty()) {
            featured = fmt::format(
                "\nConfiguration by {}:\n{}\n", method, to_text(score.configuration));
        }
    }
    fmt::print("{}", flags.report.json() ? json.dump() + "\n" : table + featured);
    return exit_done;
}

} // namespace

Action declare_simulate(Flags& flags)
{
    const auto own = std::make_shared<SimulateFlags>();
    own->trial.declare(flags);
    flags.add("--method",
              own->method,
              "Run only this blind method beside pe, and show, log and save its result "
              "(default: run all, show pe's)");
    own->report.declare(flags);
    own->log.declare(flags);
    return [own] { return simulate(*own); };
}

} // namespace gr::irs::app
