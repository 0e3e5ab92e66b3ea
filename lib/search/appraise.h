// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/judge.h"
#include "search/verdict.h"

namespace gr::irs {

//! Holds `answer`, from any method, against the best row of a log, by a belief that has
//! been judged on it. `outside` is a stronger row that the log is too short to hold.
Appraisal appraise(const Configuration& answer,
                   const model::LogView& log,
                   const model::Belief& belief,
                   const model::Judgement& judgement,
                   const std::optional<BestRow>& outside = {});

} // namespace gr::irs
