// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/trial.h"

#include "base/checks.h"
#include "search/method.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>

namespace gr::irs {
namespace {

//! A receiver that averages the power of a constant signal in noise.
class Receiver
{
public:
    Receiver(const Channel& channel, const Surface& surface, const Trial& trial)
        : d_direct(channel.direct),
          d_levels(surface.levels()),
          d_samples(trial.samples_per_probe),
          d_noise(trial.search.seed, Purpose::noise)
    {
        for (const Complex path : channel.paths) {
            for (const Complex state : surface.states()) {
                const Complex term = path * state;
                d_terms.push_back(Term{ term.real(), term.imag() });
            }
        }
    }

    double measure(const Configuration& configuration)
    {
        const Complex signal = field_of(configuration);
        double sum = 0.0;
        for (int i = 0; i < d_samples; ++i) {
            sum += std::norm(signal + d_noise.gaussian());
        }
        return sum / d_samples;
    }

private:
    using Term = double __attribute__((vector_size(16)));

    //! field(), from a table and in four sums that do not wait for each other.
    Complex field_of(const Configuration& configuration) const
    {
        std::array<Term, 4> sums = {};
        const Term* row = d_terms.data();
        std::size_t n = 0;
        for (; n + sums.size() <= configuration.size(); n += sums.size()) {
            for (std::size_t i = 0; i < sums.size(); ++i, row += d_levels) {
                sums[i] += row[configuration[n + i]];
            }
        }
        for (; n < configuration.size(); ++n, row += d_levels) {
            sums[0] += row[configuration[n]];
        }
        const Term sum = sums[0] + sums[1] + sums[2] + sums[3];
        return d_direct + Complex(sum[0], sum[1]);
    }

    Complex d_direct;
    std::size_t d_levels;
    int d_samples;
    Random d_noise;
    std::vector<Term> d_terms;
};


//! Runs searches that share their probes, measuring each probe once.
void run_together(const std::vector<Search*>& searches, Receiver receiver)
{
    for (Search* leader : searches) {
        while (const auto probe = leader->ask()) {
            const double power = receiver.measure(*probe);
            for (Search* search : searches) {
                if (!search->done()) {
                    search->tell(*probe, power);
                }
            }
        }
    }
}

//! One random configuration's SNR scatters by as much as its mean, which would leave a
//! curve of 1000 trials rough by 0.14 dB.
double mean_random_snr(const Channel& channel, const Surface& surface, std::uint64_t seed)
{
    constexpr int draws = 16;
    double total = 0.0;
    for (int i = 0; i < draws; ++i) {
        total += std::norm(
            field(channel,
                  surface,
                  random_configuration(surface, Random(seed, Purpose::guess, i))));
    }
    return total / draws;
}

} // namespace

Surface true_surface(const Trial& trial)
{
    return { trial.search.elements, trial.search.levels, trial.search.states };
}

SearchSettings settings_for(const Trial& trial, const std::string& method)
{
    SearchSettings settings = trial.search;
    settings.method = method;
    if (!find_method(method).models()) {
        settings.target_loss_db = 0.0;
        settings.learn_states = false;
    }
    return settings;
}

std::vector<std::string> simulated_methods()
{
    std::vector<std::string> names;
    for (const MethodEntry& entry : methods()) {
        names.emplace_back(entry.name);
    }
    names.insert(names.end(), { "optimum", "cpp", "random", "none" });
    return names;
}

bool is_blind(const std::string& method)
{
    return std::any_of(methods().begin(), methods().end(), [&](const MethodEntry& entry) {
        return method == entry.name;
    });
}

Score score_yardstick(const std::string& method,
                      const Channel& channel,
                      const Surface& surface,
                      std::uint64_t seed)
{
    Configuration configuration;
    if (method == "optimum") {
        configuration = optimum(channel, surface);
    } else if (method == "cpp") {
        configuration = closest_point(channel, surface);
    } else if (method == "random") {
        configuration = random_configuration(surface, Random(seed, Purpose::guess));
    } else if (method != "none") {
        refuse("unknown method '{}', expected one of {}",
               method,
               fmt::join(simulated_methods(), ", "));
    }
    return { std::norm(field(channel, surface, configuration)), configuration };
}

void check_trial(const Trial& trial, const std::vector<std::string>& methods)
{
    in_range("the number of samples per probe", trial.samples_per_probe, 1, 1e6);
    in_range("the number of probes", trial.search.probes, 1, max_probes);
    const Surface surface = true_surface(trial);
    const Channel channel =
        draw_channel(trial.scenario, surface.elements(), trial.search.seed);
    for (const std::string& method : methods) {
        if (is_blind(method)) {
            const Search checked(settings_for(trial, method));
        } else {
            score_yardstick(method, channel, surface, trial.search.seed);
        }
    }
}

std::vector<double> run_trial(const Trial& trial, const std::vector<std::string>& methods)
{
    const Surface surface = true_surface(trial);
    const Channel channel =
        draw_channel(trial.scenario, surface.elements(), trial.search.seed);
    const Receiver receiver(channel, surface, trial);

    std::vector<std::optional<Search>> searches(methods.size());
    std::vector<Search*> unsteered;
    const Search* tallying = nullptr;
    for (std::size_t i = 0; i < methods.size(); ++i) {
        if (!is_blind(methods[i])) {
            continue;
        }
        const MethodEntry& method = find_method(methods[i]);
        if (method.steers) {
            run_together({ &searches[i].emplace(settings_for(trial, methods[i])) },
                         receiver);
        } else if (method.models() || tallying == nullptr) {
            unsteered.push_back(&searches[i].emplace(settings_for(trial, methods[i])));
            tallying = method.models() ? tallying : unsteered.back();
        }
    }
    run_together(unsteered, receiver);

    std::vector<double> snr;
    for (std::size_t i = 0; i < methods.size(); ++i) {
        if (is_blind(methods[i])) {
            const Configuration best = find_method(methods[i]).models()
                                           ? searches[i]->best().configuration
                                           : pick_from(*tallying, methods[i]);
            snr.push_back(std::norm(field(channel, surface, best)));
        } else if (methods[i] == "random") {
            snr.push_back(mean_random_snr(channel, surface, trial.search.seed));
        } else {
            snr.push_back(
                score_yardstick(methods[i], channel, surface, trial.search.seed).snr);
        }
    }
    return snr;
}

std::vector<std::vector<double>> run_trials(const Trial& trial,
                                            const std::vector<std::string>& methods,
                                            int trials,
                                            int threads,
                                            const std::function<void()>& progress)
{
    in_range("the number of trials", trials, 1, 1e7);
    in_range("the number of threads", threads, 1, 1024);
    check_trial(trial, methods);
    std::vector<std::vector<double>> snr(methods.size(), std::vector<double>(trials));
    std::atomic<int> next = 0;
    std::mutex progress_mutex;
    const auto work = [&] {
        Trial own = trial;
        for (int index = next++; index < trials; index = next++) {
            own.search.seed = Random(trial.search.seed, Purpose::trial, index).bits();
            const std::vector<double> reached = run_trial(own, methods);
            for (std::size_t i = 0; i < methods.size(); ++i) {
                snr[i][index] = reached[i];
            }
            if (progress) {
                const std::lock_guard lock(progress_mutex);
                progress();
            }
        }
    };
    std::vector<std::future<void>> workers(std::min(threads, trials));
    for (auto& worker : workers) {
        worker = std::async(std::launch::async, work);
    }
    for (auto& worker : workers) {
        worker.get();
    }
    return snr;
}

} // namespace gr::irs
