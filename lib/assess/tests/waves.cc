// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {

// Does a wave over the grid explain the powers? Its Bayes factor allows for how many
// waves were tried.
PValue test_waves(const Exhibit& exhibit)
{
    if (!exhibit.modelled() || exhibit.grounds.beliefs->aperture == nullptr) {
        return std::nullopt;
    }
    const double log_factor = exhibit.belief->wave_log_factor();
    return log_factor > 0 ? thresholds.wave_p_factor * std::exp(-log_factor) : 1.0;
}

} // namespace gr::irs
