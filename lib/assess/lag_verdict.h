// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"
#include "model/observation.h"

#include <functional>

namespace gr::irs {

//! A lag is judged by no more than the first so many observations.
constexpr std::size_t most_lag_rows = 512;

//! The end of a log at which random probes were held, each for a block of readings.
struct HeldProbes {
    std::size_t first;      //!< row. The second half of those before it were steered.
    std::size_t last_block; //!< the row at which that began
    std::size_t blocks;     //!< how many there are; perhaps none yet
    bool effect;            //!< the rows before `first` showed one as they were told
    bool ends;              //!< no more will be held
};

struct LagVerdict {
    //! The lags that the repeats leave open, the one to take by default first. It is
    //! empty while more probes should be held.
    std::vector<Lag> open = {};
    Lag likeliest = {};     //!< of those that are not prompt
    bool suspected = false; //!< some lag is likelier than none
};

LagVerdict assess_lag(const model::Observations& log,
                      const Objective& objective,
                      const HeldProbes& held);

//! The lag that a finished log shows by its own repeats; prompt if they show none.
Lag lag_in(const model::Observations& log, const Objective& objective);

//! Of the lags that are `open`, the one under which the channel's model finds a beam and
//! predicts best, and more than it leaves. Nothing if none does.
std::optional<Lag> lag_by_model(const std::vector<Lag>& open,
                                const std::function<Result(const Lag&)>& result_under);

} // namespace gr::irs
