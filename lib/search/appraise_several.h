// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/aim.h"
#include "model/judge.h"
#include "search/beliefs.h"

namespace gr::irs {

struct SeveralAppraisal {
    Appraisal appraisal; //!< but for its `chance`
    //! Of each power: what the verdict's choice should give, over what the probes do.
    std::vector<double> gains;
};

//! What appraise() is to one strong power: it holds the aim against the pattern with the
//! best score. `unbiased` says that the probes were random, or steered by these beliefs.
SeveralAppraisal appraise_several(const Aim& aim,
                                  const model::Observations& observations,
                                  const Beliefs& beliefs,
                                  const std::vector<model::Judgement>& judgements,
                                  bool unbiased);

} // namespace gr::irs
