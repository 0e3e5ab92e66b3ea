// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"
#include "model/design.h"

namespace gr::irs::model {

//! What a log shows, and how far a belief about it can be trusted.
struct Judgement {
    bool effect = false;
    //! The least of the tests' chances, which is under `false_alarm_rate` for an effect.
    double chance = 1.0;
    double model_chance = 1.0; //!< the same for those tests that predict new patterns
    double explained = 0.0;    //!< share of the variance of powers that were held out
    //! Nothing speaks against the posterior, so what it expects to be lost means
    //! something.
    bool credible = false;
    Design design = {};
    bool by_wave = false;     //!< a wave over the grid shows the effect by itself
    bool search = false;      //!< each probe is a small change to the best before it
    std::string absence = {}; //!< why there is no effect, if the data show that
    std::string shift = {};   //!< set if the powers belong to neighbouring rows
    std::vector<std::string> warnings = {};
};

//! `options` for the fit whose result is reported, with the rule for wild powers that
//! suits the log.
FitOptions options_for(const LogView& log, FitOptions options);

//! Tests the belief on powers that it was not fitted to, and the log by itself. If one of
//! those fits turns out far better, the belief adopts it.
Judgement judge(const LogView& log, Belief& belief, const FitOptions& options);

//! True if the surface has an effect beyond any doubt, so that probing may stop.
bool has_clear_effect(const LogView& log, Belief& belief, const FitOptions& options);

} // namespace gr::irs::model
