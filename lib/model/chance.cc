// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/chance.h"

#include <boost/math/special_functions/beta.hpp>

namespace gr::irs::model {

double
chance_of_ratio(double variance, double freedom, double noise, double noise_freedom)
{
    if (!(freedom > 0 && noise_freedom > 0 && variance > 0)) {
        return 1.0;
    }
    const double rest = std::max(noise, 0.0) * noise_freedom;
    const double share = rest / (rest + variance * freedom);
    return share >= 0 && share <= 1
               ? boost::math::ibeta(noise_freedom / 2, freedom / 2, share)
               : 1.0;
}

} // namespace gr::irs::model
