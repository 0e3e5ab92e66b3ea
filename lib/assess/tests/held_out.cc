// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {

// Does a fit to four fifths of the log predict the rest? A search picks each probe by the
// powers before it, which lets them leak into the forecasts.
PValue test_held_out(const Exhibit& exhibit)
{
    if (!exhibit.modelled() || exhibit.searched()) {
        return std::nullopt;
    }
    // Waves that were chosen with all of the powers would vouch for themselves.
    const model::Belief& belief = *exhibit.belief;
    return belief.forecast_by_waves()
               ? 1.0
               : p_of_forecast(belief.forecast(),
                               { belief.powers().begin(), belief.powers().end() });
}

} // namespace gr::irs
