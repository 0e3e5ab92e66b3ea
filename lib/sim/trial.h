// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/scenario.h"

#include <gnuradio/irs/search.h>

#include <functional>

namespace gr::irs {

//! One simulated experiment. `search.seed` also picks the channel and the noise.
struct Trial {
    Scenario scenario = {};
    SearchSettings
        search = {}; //!< its `states` are the true ones; its `method` is not used
    int samples_per_probe = 1;
};

//! What a method reached on the true channel.
struct Score {
    double snr = 0.0;
    Configuration configuration = {}; //!< empty for `none`
};

Surface true_surface(const Trial& trial);

//! The trial's search for one blind method, without the settings that it has no use for.
SearchSettings settings_for(const Trial& trial, const std::string& method);

//! The blind methods, then those that only a simulation can have.
std::vector<std::string> simulated_methods();

bool is_blind(const std::string& method);

//! Scores optimum, cpp, random or none.
Score score_yardstick(const std::string& method,
                      const Channel& channel,
                      const Surface& surface,
                      std::uint64_t seed);

//! Throws if the trial cannot run with these methods.
void check_trial(const Trial& trial, const std::vector<std::string>& methods);

//! Each method's SNR on one channel. Those that do not steer see the same measurements.
std::vector<double> run_trial(const Trial& trial,
                              const std::vector<std::string>& methods);

//! Returns SNR[method][trial], the same for any number of threads. `progress` is called
//! after each trial, by one thread at a time.
std::vector<std::vector<double>> run_trials(const Trial& trial,
                                            const std::vector<std::string>& methods,
                                            int trials,
                                            int threads,
                                            const std::function<void()>& progress = {});

} // namespace gr::irs
