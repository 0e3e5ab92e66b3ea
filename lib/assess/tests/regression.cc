// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/distributions.h"
#include "assess/evidence.h"


namespace gr::irs {

// Do the elements, each by itself, explain more of the powers of random probes than noise
// would? It is a χ² test on the sums of a tally.
PValue test_regression(const Exhibit& exhibit)
{
    if (exhibit.tally == nullptr) {
        return std::nullopt;
    }
    const Tally::Regression fit = exhibit.tally->regress();
    return fit.freedom > 0 ? chi_square_above(fit.freedom, fit.chi_square) : 1.0;
}

} // namespace gr::irs
