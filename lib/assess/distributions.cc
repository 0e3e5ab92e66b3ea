// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/distributions.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace gr::irs {

double beta_below(double a, double b, double x) { return boost::math::ibeta(a, b, x); }

double beta_quantile(double a, double b, double probability)
{
    return boost::math::ibeta_inv(a, b, probability);
}

double chi_square_above(double freedom, double x)
{
    return boost::math::gamma_q(freedom / 2, x / 2);
}

double gaussian_limit(double probability)
{
    return std::sqrt(2.0) * boost::math::erfc_inv(2 * probability);
}

// t²/(t² + ν) is a beta variable.
double student_limit(double freedom, double probability)
{
    const double share = beta_quantile(0.5, freedom / 2, 1 - 2 * probability);
    return std::sqrt(freedom * share / (1 - share));
}

} // namespace gr::irs
