// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {

// Does phase estimation predict each power from those before it? That needs no fit and
// loses no measurement, but sees nothing without a direct path or steering.
PValue test_in_order(const Exhibit& exhibit)
{
    return exhibit.modelled() ? PValue(p_in_order(*exhibit.log)) : std::nullopt;
}

} // namespace gr::irs
