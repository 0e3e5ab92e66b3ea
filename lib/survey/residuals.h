// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/search.h>

// What a model leaves of the log that it was fitted to.
namespace gr::irs {

//! Probes in the order of time, each with its own power and the model's.
struct FittedLog {
    std::vector<Configuration> probes = {};
    std::vector<double> measured = {};
    std::vector<double> predicted = {};
};

struct LevelCourse {
    std::vector<double> level_db = {}; //!< in equal parts of the log, about their mean
    double drift_db = 0.0;             //!< their range, or 0 if noise explains it
};

LevelCourse follow_level(const FittedLog& log);

//! The variance that the probes give the amplitude, over that which the model leaves.
double signal_to_noise_db(const FittedLog& log, const LevelCourse& level, int elements);

//! The elements whose states act unlike those of the others, as when one of several bits
//! is stuck. It takes three states or more to show that.
std::vector<int>
find_partly_stuck(const Model& model, const FittedLog& log, const LevelCourse& level);

} // namespace gr::irs
