// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/units.h"
#include "sim/trial.h"

#include <algorithm>
#include <mutex>
#include <numeric>

namespace gr::irs {
namespace {

Trial trial_at(Trial trial, const std::string& over, std::uint64_t value)
{
    if (over == "levels") {
        trial.search.levels = in_range("the number of levels", value, 2, max_levels);
    } else if (over == "elements") {
        trial.search.elements =
            in_range("the number of elements", value, 1, max_elements);
    } else if (over == "probes") {
        trial.search.probes = value;
    } else {
        refuse("a sweep cannot be over '{}', expected levels, elements or probes", over);
    }
    return trial;
}

//! Returns SNR[method][trial], the same for any number of threads.
std::vector<std::vector<double>> run_trials(const Trial& trial,
                                            const std::vector<std::string>& methods,
                                            int trials,
                                            int threads,
                                            const std::function<void()>& progress)
{
    std::vector<std::vector<double>> snr(methods.size(), std::vector<double>(trials));
    std::mutex progress_mutex;
    const auto run_one = [&](std::size_t index) {
        Trial own = trial;
        own.search.seed = Random(trial.search.seed, Purpose::trial, index).bits();
        const std::vector<double> reached = run_trial(own, methods);
        for (std::size_t i = 0; i < methods.size(); ++i) {
            snr[i][index] = reached[i];
        }
        interruption_point();
        const std::lock_guard lock(progress_mutex);
        progress();
    };
    for_each_in_parallel(trials, run_one, threads);
    return snr;
}

double mean(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

void add_losses(Curve& curve,
                const std::vector<double>& snr,
                const std::vector<double>& best_snr)
{
    std::vector<double> losses_db(snr.size());
    for (std::size_t i = 0; i < snr.size(); ++i) {
        losses_db[i] = to_db(best_snr[i] / snr[i]);
    }
    curve.loss_db.push_back(mean(losses_db));
    const auto rank = losses_db.end() - 1 - losses_db.size() / 20;
    std::nth_element(losses_db.begin(), rank, losses_db.end());
    curve.worst_loss_db.push_back(*rank);
}

} // namespace

std::vector<Curve>
sweep(const Trial& trial, const SweepSettings& settings, const SweepProgress& progress)
{
    in_range("the number of values", settings.values.size(), 1, 1e6);
    in_range("the number of methods", settings.methods.size(), 1, 1e3);
    in_range("the number of trials", settings.trials, 1, 1e7);
    const int threads = in_range("the number of threads", settings.threads, 0, 1024);
    if (trial.modem) {
        refuse("a sweep plays no modem; simulate each trial instead");
    }
    const std::vector<std::string> methods =
        settings.methods == std::vector<std::string>{ "all" } ? methods_for(trial)
                                                              : settings.methods;
    std::vector<Trial> points;
    for (const std::uint64_t value : settings.values) {
        check_trial(points.emplace_back(trial_at(trial, settings.over, value)), methods);
    }
    const std::size_t best =
        std::find(methods.begin(), methods.end(), "optimum") - methods.begin();

    std::vector<Curve> curves(methods.size());
    std::uint64_t done = 0;
    for (const Trial& point : points) {
        const auto snr = run_trials(point, methods, settings.trials, threads, [&] {
            if (progress) {
                progress(++done);
            }
        });
        for (std::size_t i = 0; i < methods.size(); ++i) {
            curves[i].method = methods[i];
            curves[i].snr_db.push_back(to_db(mean(snr[i])));
            if (best < methods.size()) {
                add_losses(curves[i], snr[i], snr[best]);
            }
        }
    }
    return curves;
}

} // namespace gr::irs
