// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "survey/orders.h"
#include "survey/paths.h"

#include <gnuradio/irs/survey.h>

namespace gr::irs {

//! What a description says of the wiring.
struct DescribedWiring {
    int columns;
    std::vector<int> places; //!< of each element
    std::vector<int> turns;  //!< of each element on the wire, from 0
    int code_width;
};

//! Each panel's elements run along its rows, and go on the wire in that order.
DescribedWiring plain_wiring(const SearchSettings& settings);

struct WiringFinding {
    WiringVerdict verdict = WiringVerdict::unknown;
    Order order = {}; //!< the likeliest, even if it does not fit
    double probability = 0.0;
    double wave_share = 0.0;
    double cost_db = 0.0;
};

//! Finds the order in which the paths are most like a few waves.
WiringFinding find_wiring(const Model& model, const DescribedWiring& described);

//! A quick look: whether the paths are much more like one wave in another common order.
bool seems_miswired(const ScaledPaths& paths, const DescribedWiring& described);

//! The paths that a few waves over the grid give each element, without regard to faint
//! ones.
std::vector<Complex>
paths_by_waves(const ScaledPaths& paths, const std::vector<int>& places, int columns);

} // namespace gr::irs
