// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/tally.h"

namespace gr::irs {

//! Each element takes the state under which the mean power was largest.
void pick_by_csm(const Tally& tally, Result& result)
{
    for (int n = 0; n < tally.surface().elements(); ++n) {
        result.configuration.push_back(tally.strongest_state(n));
    }
}

} // namespace gr::irs
