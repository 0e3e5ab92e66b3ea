// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lanes.h"

namespace gr::irs::model {

/*!
 * R(κ) = I₁(κ) / I₀(κ), the mean cosine of a von Mises angle of concentration κ ≥ 0.
 *
 * Equation (17) of docs/theory/methods.md needs only square roots, which are vector
 * instructions. Its `offset` is 4 at κ = 0 and tends to κ, which gives the exact limits
 * κ/2 and 1 − 1/(2κ). The constant 1.1 is fitted to the range between.
 */
struct BesselRatio {
    Lanes value;      //!< R, to within 0.2 %
    Lanes complement; //!< 1 − R, to within 1.5 % however small it is
    Lanes slope;      //!< dR/dκ, to within 65 %: it only sizes Newton steps

    explicit BesselRatio(const Lanes& concentration)
    {
        const Lanes x = min(concentration, 1e8F); // so that x⁴ fits a float
        const Lanes offset = 1.0F + sqrt(sqrt(81.0F + x * x * x * (x + 1.1F)));
        const Lanes root = sqrt(x * x + offset);
        const Lanes inverse = 1.0F / root;
        value = x * inverse;
        complement = offset * inverse / (root + x);
        slope = min(max(offset - root, 0.5F), 2.0F) * inverse * inverse;
    }
};

} // namespace gr::irs::model
