// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/tally.h"

namespace gr::irs {

//! The probe with the largest power.
void pick_by_rms(const Tally& tally, Result& result)
{
    result.configuration = tally.strongest().configuration;
}

} // namespace gr::irs
