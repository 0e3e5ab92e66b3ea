// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"

namespace gr::irs::model {

//! How far a belief can be trusted.
struct Judgement {
    bool effect = false;
    double explained = 0.0; //!< share of the variance of powers that were held out
    //! Nothing speaks against the posterior, so what it expects to be lost means
    //! something.
    bool credible = false;
    std::vector<std::string> warnings = {};
};

//! Tests the belief on powers that it was not fitted to. If one of those fits turns out
//! far better, the belief adopts it.
Judgement judge(const LogView& log, Belief& belief, const FitOptions& options);

//! True if the surface has an effect beyond any doubt, so that probing may stop.
bool has_clear_effect(const LogView& log, Belief& belief, const FitOptions& options);

} // namespace gr::irs::model
