// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/distributions.h"
#include "base/checks.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/units.h"
#include "sim/given_channel.h"
#include "sim/trial.h"


#include <algorithm>
#include <mutex>
#include <numeric>

namespace gr::irs {
namespace {

//! The first trial has the sweep's own, so that one seed is one room everywhere.
std::uint64_t seed_of_trial(std::uint64_t seed, std::size_t index)
{
    return index == 0 ? seed : Random(seed, Purpose::trial, index).bits();
}

//! Gives each of a sweep's trials its seed, and only its own part of a given channel.
class TrialRow
{
public:
    //! `trial` must outlive this.
    TrialRow(const Trial& trial, int trials)
        : d_given(trial.channel),
          d_first(trial),
          d_size(in_range("the number of trials", trials, 1, 1e7))
    {
        if (!d_given) {
            return;
        }
        draw_air(trial);
        d_held = trials_in(*d_given, trial.search.elements, listeners_of(trial));
        // Played again, they would make the confidence intervals too narrow.
        d_size = d_held > 1 ? std::min(d_held, d_size) : d_size;
        const std::size_t each = d_given->values.size() / d_held;
        d_first.channel = { { 1,
                              static_cast<std::size_t>(trial.search.receivers),
                              static_cast<std::size_t>(trial.search.bands),
                              d_given->shape.back() },
                            { d_given->values.data(), d_given->values.data() + each },
                            d_given->noise_power };
    }

    std::size_t size() const { return d_size; }

    Trial at(std::size_t index) const
    {
        Trial trial = d_first;
        trial.search.seed = seed_of_trial(trial.search.seed, index);
        if (d_held > 1) {
            std::vector<Complex>& values = trial.channel->values;
            std::copy_n(
                &d_given->values[index * values.size()], values.size(), values.begin());
        }
        return trial;
    }

private:
    const std::optional<ChannelArray>& d_given;
    Trial d_first;
    std::size_t d_size;
    std::size_t d_held = 0; //!< by the given channel
};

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

//! With "all" replaced by the methods that suit the trial and are not named anyway.
std::vector<std::string> expanded(const std::vector<std::string>& given,
                                  const Trial& trial)
{
    std::vector<std::string> methods;
    for (const std::string& name : given) {
        if (name != "all") {
            methods.push_back(name);
            continue;
        }
        for (const std::string& suited : methods_for(trial)) {
            if (std::count(given.begin(), given.end(), suited) == 0) {
                methods.push_back(suited);
            }
        }
    }
    return methods;
}

//! Returns SNR[method][trial], the same for any number of threads.
std::vector<std::vector<double>> run_trials(const TrialRow& row,
                                            const SweepSettings& settings,
                                            std::uint64_t value,
                                            const std::vector<std::string>& methods,
                                            const std::function<void()>& progress)
{
    const std::size_t trials = row.size();
    std::vector<std::vector<double>> snr(methods.size(), std::vector<double>(trials));
    std::mutex progress_mutex;
    const auto run_one = [&](std::size_t index) {
        const std::vector<double> reached =
            run_trial(trial_at(row.at(index), settings.over, value), methods);
        for (std::size_t i = 0; i < methods.size(); ++i) {
            snr[i][index] = reached[i];
        }
        interruption_point();
        const std::lock_guard lock(progress_mutex);
        progress();
    };
    for_each_in_parallel(trials, run_one, settings.threads);
    return snr;
}

double mean(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

//! Half the width of a 95 % interval for their mean. Losses and linear SNRs have a long
//! tail, so Student's quantile t grows by the first Cornish-Fisher term of the
//! studentised mean, |skewness|·(2t² + 1) / (6√n).
double confidence(const std::vector<double>& values)
{
    const double count = values.size();
    if (count < 2) {
        return NAN;
    }
    const double centre = mean(values);
    double squares = 0.0;
    double cubes = 0.0;
    for (const double value : values) {
        const double offset = value - centre;
        squares += offset * offset;
        cubes += offset * offset * offset;
    }
    const double spread = std::pow(squares / count, 1.5);
    const double skewness = spread > 0 ? cubes / count / spread : 0.0;
    const double t = student_limit(count - 1, 0.025);
    return (t + std::abs(skewness) * (2 * t * t + 1) / (6 * std::sqrt(count))) *
           std::sqrt(squares / (count - 1) / count);
}

void add_snr(Curve& curve, const std::vector<double>& snr)
{
    curve.snr_db.push_back(to_db(mean(snr)));
    // To first order, a relative error e of the mean is one of e in its natural
    // logarithm.
    curve.snr_ci_db.push_back(to_db(std::exp(confidence(snr) / mean(snr))));
    std::vector<double>& each_db = curve.trials_snr_db.emplace_back(snr.size());
    std::transform(snr.begin(), snr.end(), each_db.begin(), to_db);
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
    curve.loss_ci_db.push_back(confidence(losses_db));
    curve.trials_loss_db.push_back(losses_db);
    const auto rank = losses_db.end() - 1 - losses_db.size() / 20;
    std::nth_element(losses_db.begin(), rank, losses_db.end());
    curve.worst_loss_db.push_back(*rank);
}

} // namespace

ChannelArray channel_of(const Trial& trial, int trials)
{
    const SearchSettings& search = trial.search;
    const TrialRow row(trial, trials);
    if ((search.elements + 1.0) * search.receivers * search.bands * row.size() >
        1 << 28) {
        refuse("the channels of {} trials would take more than 4 GiB", trials);
    }
    ChannelArray array = { { row.size(),
                             static_cast<std::size_t>(search.receivers),
                             static_cast<std::size_t>(search.bands),
                             search.elements + std::size_t{ 1 } },
                           {},
                           1.0 };
    for (std::size_t index = 0; index < row.size(); ++index) {
        interruption_point();
        const Air air = draw_air(row.at(index));
        if (air.couples()) {
            refuse("this scene's elements couple, so no array of paths describes it; "
                   "take its dipoles out");
        }
        for (const Channel& channel : air.channels()) {
            array.values.push_back(channel.direct);
            array.values.insert(
                array.values.end(), channel.paths.begin(), channel.paths.end());
        }
    }
    return array;
}

std::vector<Curve>
sweep(const Trial& trial, const SweepSettings& settings, const SweepProgress& progress)
{
    in_range("the number of values", settings.values.size(), 1, 1e6);
    in_range("the number of methods", settings.methods.size(), 1, 1e3);
    in_range("the number of threads", settings.threads, 0, 1024);
    if (trial.modem) {
        refuse("a sweep plays no modem; simulate each trial instead");
    }
    const std::vector<std::string> methods = expanded(settings.methods, trial);
    const TrialRow row(trial, settings.trials);
    for (const std::uint64_t value : settings.values) {
        check_trial(trial_at(row.at(0), settings.over, value), methods);
    }
    const std::size_t best =
        std::find(methods.begin(), methods.end(), "optimum") - methods.begin();

    std::vector<Curve> curves(methods.size());
    for (std::size_t i = 0; i < methods.size(); ++i) {
        curves[i].method = methods[i];
        for (std::size_t index = 0; index < row.size(); ++index) {
            curves[i].seeds.push_back(seed_of_trial(trial.search.seed, index));
        }
    }
    std::uint64_t done = 0;
    for (const std::uint64_t value : settings.values) {
        const auto snr = run_trials(row, settings, value, methods, [&] {
            if (progress) {
                progress(++done);
            }
        });
        for (std::size_t i = 0; i < methods.size(); ++i) {
            add_snr(curves[i], snr[i]);
            if (best < methods.size()) {
                add_losses(curves[i], snr[i], snr[best]);
            }
        }
    }
    return curves;
}

} // namespace gr::irs
