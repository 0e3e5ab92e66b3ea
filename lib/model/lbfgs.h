// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <Eigen/Core>

#include <array>
#include <complex>
#include <deque>

namespace gr::irs::model {

//! The dot product of two complex vectors, taken as real ones of twice the length.
inline double dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b)
{
    const auto reals = [](const Eigen::VectorXcd& v) {
        return Eigen::Map<const Eigen::VectorXd>(
            reinterpret_cast<const double*>(v.data()), 2 * v.size());
    };
    return reals(a).dot(reals(b));
}

/*!
 * Limited-memory BFGS: turns a gradient into nearly a Newton step, by what the last few
 * steps showed of the curvature.
 *
 * Libraries for it own the loop and want the function's value. Here the function changes
 * after each step, as the variances are renewed, and only its slope is known.
 */
class Lbfgs
{
public:
    using Vector = Eigen::VectorXcd;

    //! Notes that the gradient fell by `fall` over `step`. Where the function is not
    //! concave, all that was noted is forgotten.
    void remember(Vector step, Vector fall)
    {
        const double curvature = dot(step, fall);
        if (curvature > 1e-30) {
            d_secants.push_front({ std::move(step), std::move(fall), curvature });
            d_secants.resize(std::min(d_secants.size(), remembered_steps));
        } else {
            d_secants.clear();
        }
    }

    //! The two-loop recursion. `precondition` multiplies by a guess at the inverse of the
    //! curvature, whose scale the latest step corrects.
    template <typename Precondition>
    Vector direction(Vector gradient, const Precondition& precondition) const
    {
        std::array<double, remembered_steps> shares = {};
        for (std::size_t i = 0; i < d_secants.size(); ++i) {
            shares[i] = dot(d_secants[i].step, gradient) / d_secants[i].curvature;
            gradient -= shares[i] * d_secants[i].fall;
        }
        Vector result = precondition(gradient);
        if (!d_secants.empty()) {
            const Secant& last = d_secants.front();
            result *= last.curvature / dot(last.fall, precondition(last.fall));
        }
        for (std::size_t i = d_secants.size(); i-- > 0;) {
            const Secant& secant = d_secants[i];
            result +=
                (shares[i] - dot(secant.fall, result) / secant.curvature) * secant.step;
        }
        return result;
    }

private:
    static constexpr std::size_t remembered_steps = 6;

    struct Secant {
        Vector step;
        Vector fall;
        double curvature; //!< their dot product
    };
    std::deque<Secant> d_secants; //!< the latest first
};

} // namespace gr::irs::model
