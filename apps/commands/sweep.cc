// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "console/progress_bar.h"
#include "flags/trial_flags.h"
#include "sim/given_channel.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::irs::app {
namespace {

struct SweepFlags {
    TrialFlags trial;
    SweepSettings sweep;
    std::vector<std::string> methods;
    std::vector<double> values;
    std::optional<int> threads;
    bool json = false;
    bool csv = false;
    bool force = false;

    SweepSettings settings(const Objective& objective) const
    {
        SweepSettings settings = sweep;
        if (!methods.empty()) {
            settings.methods = methods;
        } else if (!objective.single()) {
            settings.methods = {
                objective.nulls_any() ? "rms" : "mv-csm", "optimum", "random", "none"
            };
        }
        for (const double value : values) {
            if (value !=
                std::floor(in_range("a value of --values", value, 0, max_probes))) {
                refuse("--values holds {}, expected whole numbers", value);
            }
            settings.values.push_back(value);
        }
        settings.threads =
            threads ? in_range("the number of threads", *threads, 1, 1024) : 0;
        return settings;
    }
};

void print_json(const SweepSettings& settings, const std::vector<Curve>& curves)
{
    nlohmann::ordered_json json = {
        { "format", "gr-irs sweep" },  { "version", 1 },
        { "over", settings.over },     { "trials", settings.trials },
        { "values", settings.values }, { "seeds", curves[0].seeds }
    };
    for (const Curve& curve : curves) {
        json["snr_db"][curve.method] = curve.snr_db;
        json["snr_ci_db"][curve.method] = curve.snr_ci_db;
        json["trials_snr_db"][curve.method] = curve.trials_snr_db;
        if (!curve.loss_db.empty()) {
            json["loss_db"][curve.method] = curve.loss_db;
            json["worst_loss_db"][curve.method] = curve.worst_loss_db;
            json["loss_ci_db"][curve.method] = curve.loss_ci_db;
            json["trials_loss_db"][curve.method] = curve.trials_loss_db;
        }
    }
    fmt::print("{}\n", json.dump());
}

void print_csv(const SweepSettings& settings, const std::vector<Curve>& curves)
{
    fmt::print("{}", settings.over);
    for (const char* const ending : { "", "_ci" }) {
        for (const Curve& curve : curves) {
            fmt::print(",{}{}", curve.method, ending);
        }
    }
    for (std::size_t row = 0; row < settings.values.size(); ++row) {
        fmt::print("\n{}", settings.values[row]);
        for (const auto figure : { &Curve::snr_db, &Curve::snr_ci_db }) {
            for (const Curve& curve : curves) {
                fmt::print(",{:.4f}", (curve.*figure)[row]);
            }
        }
    }
    fmt::print("\n");
}

void print_table(const SweepSettings& settings,
                 const std::vector<Curve>& curves,
                 std::vector<double> Curve::*figure,
                 std::vector<double> Curve::*interval)
{
    fmt::print("{:>8}", settings.over);
    for (const Curve& curve : curves) {
        fmt::print("{:>13}", curve.method);
    }
    for (std::size_t row = 0; row < settings.values.size(); ++row) {
        fmt::print("\n{:>8}", settings.values[row]);
        for (const Curve& curve : curves) {
            const double half_db = (curve.*interval)[row];
            const std::string plus_minus =
                std::isfinite(half_db) ? fmt::format(" ±{:.2f}", half_db) : "";
            fmt::print(" {:>12}",
                       fmt::format("{:.2f}{}", (curve.*figure)[row], plus_minus));
        }
    }
    fmt::print("\n");
}

ExitStatus run_sweep(const SweepFlags& flags)
{
    if (flags.json && flags.csv) {
        refuse("give either --json or --csv");
    }
    const Trial trial = flags.trial.trial();
    const Objective objective(trial.search);
    SweepSettings settings = flags.settings(objective);
    if (trial.channel) {
        const int held =
            trials_in(*trial.channel, trial.search.elements, listeners_of(trial));
        settings.trials = held > 1 ? std::min(held, settings.trials) : settings.trials;
    }
    if (flags.trial.saves_channel() && settings.over == "elements") {
        refuse(
            "--save-channel writes one array, so it cannot follow a sweep over elements");
    }
    flags.trial.save_channel(trial, settings.trials, flags.force);
    const std::vector<Curve> curves = [&] {
        ProgressBar bar("trials", settings.values.size() * settings.trials);
        return sweep(trial, settings, [&](std::uint64_t done) { bar.show(done); });
    }();
    if (flags.json) {
        print_json(settings, curves);
    } else if (flags.csv) {
        print_csv(settings, curves);
    } else {
        fmt::print("Mean {} in dB over {} trials{}\n",
                   objective.single() ? "SNR" : "objective",
                   settings.trials,
                   settings.trials > 1 ? ", with 95 % confidence intervals" : "");
        print_table(settings, curves, &Curve::snr_db, &Curve::snr_ci_db);
        // Rooms differ so much in strength that the strongest few make the mean SNR.
        if (flags.trial.in_a_room() && !curves[0].loss_db.empty()) {
            fmt::print("\nMean loss in dB against the optimum\n");
            print_table(settings, curves, &Curve::loss_db, &Curve::loss_ci_db);
        }
    }
    return exit_done;
}

} // namespace

Action declare_sweep(Flags& flags)
{
    const auto own = std::make_shared<SweepFlags>();
    flags.add("--over", own->sweep.over, "What to vary")
        .one_of({ "levels", "elements", "probes" });
    flags.add("--values", own->values, "The values it takes").required();
    flags.add(
        "--methods,--method",
        own->methods,
        "Methods, or 'all' (default: the paper's, which are quick, and the yardsticks)");
    flags.add(
        "--trials",
        own->sweep.trials,
        "Channels drawn for each value; at most those of a --channel that has several");
    flags.add("--threads",
              own->threads,
              "Threads (default: one per core); the result is the same");
    own->trial.declare(flags);
    flags.add("--force", own->force, "Replace the file of --save-channel if it exists");
    flags.add("--json", own->json, "Print JSON, which `gr_irs plot` draws");
    flags.add("--csv", own->csv, "Print CSV");
    return [own] { return run_sweep(*own); };
}

} // namespace gr::irs::app
