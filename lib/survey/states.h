// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/survey.h>

namespace gr::irs {

//! Holds the states that a model has learned against the survey's `described_states`, and
//! fills in its other fields on states.
void compare_states(const Model& model, BoardSurvey& survey);

} // namespace gr::irs
