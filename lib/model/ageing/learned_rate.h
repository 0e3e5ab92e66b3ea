// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::irs::model {

//! The variance that a state gains with each probe, learned by steps up the likelihood:
//! equation (5) of docs/theory/tracking.md.
class LearnedRate
{
public:
    struct Range {
        double least;
        double start;
        double most;
        double step; //!< of the rate's logarithm, for a gradient of the usual size
    };

    explicit LearnedRate(const Range& range) : d_range(range), d_value(range.start) {}

    double value() const { return d_value; }

    //! `gradient` is that of one reading's log likelihood by the rate's logarithm.
    void learn(double gradient)
    {
        d_weight += (1 - d_weight) / memory;
        d_mean_square += (gradient * gradient - d_mean_square) / (memory * d_weight);
        if (d_mean_square > 0) {
            step(std::clamp(gradient / std::sqrt(d_mean_square), -3.0, 3.0));
        }
    }

    void step(double steps)
    {
        d_value = std::clamp(
            d_value * std::exp(d_range.step * steps), d_range.least, d_range.most);
    }

    void raise_to(double value) { d_value = std::max(d_value, value); }

private:
    static constexpr double memory = 50; //!< readings that tell a gradient's usual size

    Range d_range;
    double d_value;
    double d_mean_square = 0.0;
    double d_weight = 0.0;
};

} // namespace gr::irs::model
