// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/judge.h"
#include "search/verdict.h"

namespace gr::irs {

//! An answer from probes that were not random must lie less than this below the best row,
constexpr double allowed_loss_db = 0.25;
//! even if its margin is so many deviations less than expected.
constexpr double sure_deviations = 4.0;
//! A model must also explain this share of such powers, where it was not fitted to them.
constexpr double least_explained = 0.05;
//! Coins that were tossed keep its errors apart; without them it must explain more.
constexpr double least_explained_without_tosses = 0.5;

//! The best of random probes is itself little better than any, so a model that noise
//! would match this often is already the better guess, though not yet a beam.
constexpr double worth_a_guess = 0.05;

//! How many random probes to measure next, after a log that shows too little.
std::uint64_t
further_probes(const model::LogView& log, const model::Patterns& patterns, bool random);

//! Holds `answer`, from any method, against the best row of a log, by a belief that has
//! been judged on it. `outside` is a stronger row that the log is too short to hold.
//! `tossed` says that the probes come from the search's own coins, which keep a fit's
//! errors apart as random probes do.
Appraisal appraise(const Configuration& answer,
                   const model::LogView& log,
                   const model::Belief& belief,
                   const model::Judgement& judgement,
                   const std::optional<BestRow>& outside = {},
                   bool tossed = false);

} // namespace gr::irs
