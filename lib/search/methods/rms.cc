// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tally.h"

namespace gr::irs {

//! The probe with the largest power.
void pick_by_rms(const Tally& tally, Result& result)
{
    result.configuration = tally.strongest_probe();
}

} // namespace gr::irs
