// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/wave_report.h"

namespace gr::irs {

void describe_waves(const model::Belief& belief,
                    const model::Aperture& aperture,
                    Result& result)
{
    double power = belief.posterior().path_variance;
    for (const model::FittedWave& wave : belief.waves()) {
        power += wave.power();
    }
    for (const model::FittedWave& wave : belief.waves()) {
        result.waves.push_back({ aperture.in_turns(model::tilt_x, wave.shape),
                                 aperture.in_turns(model::tilt_y, wave.shape),
                                 aperture.in_turns(model::bend_x, wave.shape),
                                 aperture.in_turns(model::bend_y, wave.shape),
                                 wave.power() / power });
    }
    result.explanation = result.waves.empty() ? "independent" : "waves";
}

} // namespace gr::irs
