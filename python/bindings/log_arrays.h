// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

namespace gr::irs {

//! A Log whose arrays are made once, so that indexing them in a loop stays cheap.
struct LogArrays {
    LogArrays() = default;
    explicit LogArrays(const Log& log)
        : configurations(to_array(log.configurations)),
          powers(to_array(log.powers)),
          states(to_array(log.states)),
          levels(log.levels),
          notes(log.notes),
          receivers(log.receivers),
          bands(log.bands),
          state_values(to_array(log.state_values)),
          learn_states(log.learn_states),
          stored_patterns(log.stored_patterns)
    {
        if (receivers * bands > 1) {
            powers = powers.attr("reshape")(log.configurations.size(), receivers, bands);
        }
    }

    py::array configurations;
    py::array powers;
    py::array states;
    int levels = 0;
    std::vector<std::string> notes;
    int receivers = 1;
    int bands = 1;
    py::array state_values;
    bool learn_states = false;
    bool stored_patterns = false;
};

} // namespace gr::irs
