// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/waves/wave_search.h"

namespace gr::irs {

//! Draws probes while several waves may still be the strongest. Each aims at a random
//! blend of the candidates, so its power tells how much of the blend was right. If none
//! is right, it serves as a random probe does.
class WaveSteering
{
public:
    WaveSteering(const Surface& surface,
                 const model::Aperture& aperture,
                 const model::Candidates& candidates);

    //! False once one wave is nearly sure, or after so many probes that none is likely.
    static bool is_wanted(const model::Candidates& candidates, std::size_t observations);

    //! From so many observations on, the steering by variances gets every other probe.
    static constexpr std::size_t shared_from = 48;

    Configuration draw(Random random) const;

private:
    Surface d_surface;
    std::vector<std::vector<Complex>> d_paths; //!< of each candidate, times its weight
    double d_scatter; //!< the amplitude of the part that is aimed at no candidate
};

} // namespace gr::irs
