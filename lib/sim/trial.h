// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"
#include "run/run.h"
#include "sim/air.h"

#include <gnuradio/irs/simulation.h>

namespace gr::irs {

Surface true_surface(const Trial& trial);

Listeners listeners_of(const Trial& trial);

//! The trial's channel, at time 0.
Air draw_air(const Trial& trial);

//! Measures a copy of `air` in the trial's noise, and at its pace of probes.
Measure receiver_in(const Air& air, const Trial& trial);

//! The columns of the trial's grid, or 0 if it has none.
int columns_of(const Trial& trial);

//! The trial's search for one blind method, without the settings that it has no use for.
SearchSettings settings_for(const Trial& trial, const std::string& method);

//! The blind methods that suit the trial, then those that only a simulation can have.
std::vector<std::string> methods_for(const Trial& trial);

bool is_blind(const Trial& trial, const std::string& method);

//! The trial's objective on its true channels.
class Truth
{
public:
    Truth(const Trial& trial, const Air& air);

    //! What optimum, cpp or random sets; nothing for none. `cpp` aims at the first power
    //! that is served.
    Configuration yardstick(const std::string& method) const;

    //! For one power, its SNR. A rate and a null are of 1 + SNR.
    double score(const Configuration& configuration) const;

private:
    //! Objective::score_on() for the fields of elements that couple.
    CoupledSurface::Merit merit() const;

    Surface d_surface;
    std::uint64_t d_seed;
    Objective d_objective;
    std::vector<Reception> d_receptions;
    std::optional<Air> d_coupled;
};

//! Throws if the trial cannot run with these methods.
void check_trial(const Trial& trial, const std::vector<std::string>& methods);

//! Each method's Truth::score() on one channel. Those that do not steer see the same
//! measurements. A scene that moves is scored as it is once all of the trial's probes
//! have had their time.
std::vector<double> run_trial(const Trial& trial,
                              const std::vector<std::string>& methods);

} // namespace gr::irs
