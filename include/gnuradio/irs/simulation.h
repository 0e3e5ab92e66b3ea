// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/channel_array.h>
#include <gnuradio/irs/files.h>
#include <gnuradio/irs/modem.h>
#include <gnuradio/irs/scenario.h>
#include <gnuradio/irs/scene.h>
#include <gnuradio/irs/status.h>

#include <functional>

namespace gr::irs {

//! One simulated experiment.
struct Trial {
    //! Its `seed` also picks the channel and the noise, and its `states` are the true
    //! ones. Its `method` may also be optimum, cpp, random or none.
    SearchSettings search = {};
    Scenario scenario = {};
    //! A room in place of the scenario. If `search.columns` is 0, the elements lie on the
    //! squarest grid that holds them, and the search is told so.
    std::optional<Scene> scene = {};
    int samples_per_probe = 1;
    double probes_per_s = 133.0; //!< sets the pace against which a scene moves
    double bandwidth_hz = 100e6; //!< that `search.bands` span in a scene
    //! For simulate(): the powers are read from such a modem's reports, whose period then
    //! sets the pace in place of `probes_per_s`.
    std::optional<ModemSettings> modem = {};
    //! Your own channels in place of the scenario. They have no grid but
    //! `search.columns`.
    std::optional<ChannelArray> channel = {};
};

//! The channels that the first `trials` trials of a sweep meet at time 0, with all four
//! axes and a noise power of 1. The first is that of simulate() and of channel_sim.
IRS_API ChannelArray channel_of(const Trial& trial, int trials = 1);

//! How far a tracked link was below the optimum of each moment, from its first beam on.
struct LinkLoss {
    double mean_db = 0.0;
    double dips_db = 0.0; //!< exceeded by 5 % of the probes
};

//! What a method reached on the true channel, as it was when the method ended. With
//! several powers `snr_db` is the objective of their SNRs, as in Curve, and the optimum
//! is the best of many local searches, so a loss can be slightly negative.
struct Outcome {
    Configuration configuration = {}; //!< empty for `none`
    double snr_db = 0.0;
    double loss_db = 0.0;                 //!< below the optimum
    std::optional<Status> status = {};    //!< for a method that probes
    Setup setup = {};                     //!< as a log or a saved result records it
    std::vector<std::string> notes = {};  //!< on the reading of a resumed log
    std::vector<double> each_snr_db = {}; //!< of each band of each receiver
    std::optional<LinkLoss> link = {};    //!< if it tracked
};

struct SimulationLog {
    std::string path = {}; //!< empty: no log
    IfExists if_exists = IfExists::refuse;
    std::string note = {};
};

//! Runs the trial's method as a live run does, with its lookahead and its checks, on the
//! caller's thread. The same trial always gives the same outcome and log. Trials that
//! differ only in the method meet the same channel and noise.
IRS_API Outcome simulate(const Trial& trial, const SimulationLog& log = {});

struct SweepSettings {
    std::string over = "levels"; //!< levels, elements or probes
    std::vector<std::uint64_t> values = {};
    //! "all" stands for every method that suits the trial. A name may be one of the
    //! search's `own_methods`.
    std::vector<std::string> methods = { "pe",  "csm",    "rms", "optimum",
                                         "cpp", "random", "none" };
    //! Channels drawn for each value. A ChannelArray of several trials gives at most as
    //! many as it holds. With one, the trials differ only in their probes and noise.
    int trials = 1000;
    //! The most that work at once; 0: one per core. The result is the same for any
    //! number.
    int threads = 0;
};

//! One method's figures, with an entry for each of the sweep's values.
struct Curve {
    std::string method = {};
    std::vector<double> snr_db = {}; //!< of the mean linear SNR
    //! The mean loss in dB against the optimum, and the loss that only the worst 5 % of
    //! the trials exceed. Both are empty unless `optimum` is among the methods.
    std::vector<double> loss_db = {};
    std::vector<double> worst_loss_db = {};
    //! Half the width of the 95 % confidence interval of `snr_db` and of `loss_db`. NaN
    //! with one trial.
    std::vector<double> snr_ci_db = {};
    std::vector<double> loss_ci_db = {};
    //! By value, then trial. All methods meet the same channel in a trial.
    std::vector<std::vector<double>> trials_snr_db = {};
    std::vector<std::vector<double>> trials_loss_db = {};
    //! For each trial, the seed with which simulate() meets its channel. The first is the
    //! sweep's own.
    std::vector<std::uint64_t> seeds = {};
};

//! Is told how many trials are done, by one thread at a time. If it throws, the sweep
//! ends with that exception.
using SweepProgress = std::function<void(std::uint64_t done)>;

//! Monte Carlo trials, which only probe. `trial.search.method` is not used.
IRS_API std::vector<Curve> sweep(const Trial& trial,
                                 const SweepSettings& settings,
                                 const SweepProgress& progress = {});

} // namespace gr::irs
