// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/method.h"
#include "search/steering.h"
#include "search/wave_steering.h"

namespace gr::irs {

//! Shares `adaptive`'s probes between the ways of steering them: at the waves that a
//! receiver may have, by the elements' variances, and around a null.
class Steerer
{
public:
    //! `aim` is of the powers that have been learned. `noise_in_db` is as for Steering.
    Steerer(const Task& task,
            const model::Beliefs& beliefs,
            const Aim& aim,
            bool noise_in_db);

    Configuration draw(std::uint64_t index) const;

private:
    Configuration near_null(Random random) const;

    const Task& d_task;
    std::vector<WaveSteering> d_waves; //!< one for each receiver whose wave is unsure
    std::optional<Steering> d_coins;
    double d_random_share = 0.0;
    Configuration d_null;
    std::vector<Move> d_moves; //!< that fine adjustments of the null are made of
};

} // namespace gr::irs
