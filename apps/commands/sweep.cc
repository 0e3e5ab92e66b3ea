// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "console/progress_bar.h"
#include "flags/trial_flags.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>
#include <thread>

namespace gr::irs::app {
namespace {

struct SweepFlags {
    TrialFlags trial;
    std::string over = "levels";
    std::vector<double> values;
    std::vector<std::string> methods = { "pe",  "csm",    "rms", "optimum",
                                         "cpp", "random", "none" };
    int trials = 1000;
    std::optional<int> threads;
    bool json = false;
    bool csv = false;
};

//! Each curve is indexed by method, then by value.
struct Curves {
    std::vector<std::uint64_t> values;
    std::vector<std::string> methods;
    std::vector<std::vector<double>> snr_db;
    std::vector<std::vector<double>> worst_loss_db; //!< empty without `optimum`
};

Trial trial_at(Trial trial, const std::string& over, double value)
{
    if (value != std::floor(in_range("a value of --values", value, 0, max_probes))) {
        refuse("--values holds {}, expected whole numbers", value);
    }
    if (over == "levels") {
        trial.search.levels = value;
    } else if (over == "elements") {
        trial.search.elements = value;
    } else {
        trial.search.probes = value;
    }
    return trial;
}

//! The loss against the optimum that only the worst 5 % of the trials exceed.
double worst_loss_db(const std::vector<double>& snr, const std::vector<double>& best_snr)
{
    std::vector<double> losses(snr.size());
    std::transform(
        best_snr.begin(), best_snr.end(), snr.begin(), losses.begin(), std::divides());
    const auto rank = losses.end() - 1 - losses.size() / 20;
    std::nth_element(losses.begin(), rank, losses.end());
    return to_db(*rank);
}

Curves measure_curves(const SweepFlags& flags)
{
    Curves curves;
    curves.methods = flags.methods == std::vector<std::string>{ "all" }
                         ? simulated_methods()
                         : flags.methods;
    const std::vector<std::string>& methods = curves.methods;
    const Trial base = flags.trial.trial();
    std::vector<Trial> points;
    for (const double value : flags.values) {
        check_trial(points.emplace_back(trial_at(base, flags.over, value)), methods);
        curves.values.push_back(value);
    }
    const std::size_t best =
        std::find(methods.begin(), methods.end(), "optimum") - methods.begin();
    curves.snr_db.resize(methods.size());
    curves.worst_loss_db.resize(best < methods.size() ? methods.size() : 0);

    const int threads =
        flags.threads.value_or(std::max(1U, std::thread::hardware_concurrency()));
    ProgressBar bar("trials", points.size() * flags.trials);
    std::uint64_t done = 0;
    for (const Trial& point : points) {
        const auto snr =
            run_trials(point, methods, flags.trials, threads, [&] { bar.show(++done); });
        for (std::size_t i = 0; i < methods.size(); ++i) {
            curves.snr_db[i].push_back(
                to_db(std::accumulate(snr[i].begin(), snr[i].end(), 0.0) / flags.trials));
            if (best < methods.size()) {
                curves.worst_loss_db[i].push_back(worst_loss_db(snr[i], snr[best]));
            }
        }
    }
    return curves;
}

void print_json(const SweepFlags& flags, const Curves& curves)
{
    nlohmann::ordered_json json = { { "format", "gr-irs sweep" },
                                    { "version", 1 },
                                    { "over", flags.over },
                                    { "trials", flags.trials },
                                    { "values", curves.values } };
    for (std::size_t i = 0; i < curves.methods.size(); ++i) {
        json["snr_db"][curves.methods[i]] = curves.snr_db[i];
        if (!curves.worst_loss_db.empty()) {
            json["worst_loss_db"][curves.methods[i]] = curves.worst_loss_db[i];
        }
    }
    fmt::print("{}\n", json.dump());
}

void print_rows(const SweepFlags& flags, const Curves& curves)
{
    const int width = flags.csv ? 1 : 9;
    const char* const separator = flags.csv ? "," : "";
    if (!flags.csv) {
        fmt::print("Mean SNR in dB over {} trials\n", flags.trials);
    }
    fmt::print("{:>{}}", flags.over, width);
    for (const std::string& method : curves.methods) {
        fmt::print("{}{:>{}}", separator, method, width);
    }
    for (std::size_t row = 0; row < curves.values.size(); ++row) {
        fmt::print("\n{:>{}}", curves.values[row], width);
        for (const std::vector<double>& curve : curves.snr_db) {
            fmt::print("{}{:>{}.{}f}", separator, curve[row], width, flags.csv ? 4 : 2);
        }
    }
    fmt::print("\n");
}

} // namespace

Action declare_sweep(Flags& flags)
{
    const auto own = std::make_shared<SweepFlags>();
    flags.add("--over", own->over, "What to vary")
        .one_of({ "levels", "elements", "probes" });
    flags.add("--values", own->values, "The values it takes").required();
    flags.add("--methods,--method",
              own->methods,
              "Methods, or 'all' (default: all but fit and adaptive, which take longer)");
    flags.add("--trials", own->trials, "Channels drawn for each value");
    flags.add("--threads",
              own->threads,
              "Threads (default: one per core); the result is the same");
    own->trial.declare(flags);
    flags.add("--json", own->json, "Print JSON, which `gr_irs plot` draws");
    flags.add("--csv", own->csv, "Print CSV");
    return [own] {
        if (own->json && own->csv) {
            refuse("give either --json or --csv");
        }
        (own->json ? print_json : print_rows)(*own, measure_curves(*own));
        return exit_done;
    };
}

} // namespace gr::irs::app
