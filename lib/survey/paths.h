// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/search.h>

#include <algorithm>

namespace gr::irs {

//! A model's paths, in units of their expected root mean square.
struct ScaledPaths {
    explicit ScaledPaths(const Model& model);

    //! Whether the probes moved it. The path of any other element is exactly 0.
    bool probed(std::size_t element) const { return means[element] != 0.0; }
    //! Whether two elements always moved together, so that only their sum is known.
    bool any_joined() const;
    //! Whether its path is far below the median, as a dead element's is.
    bool faint(std::size_t element) const
    {
        return std::abs(means[element]) < faint_share * median;
    }
    static constexpr double faint_share = 0.25;

    //! Errors up to this variance leave a dead element plain to see: a live one's path
    //! is then ten standard errors from 0.
    static constexpr double clear_variance = 0.01;

    std::vector<Complex> means;
    std::vector<double> variances;
    std::vector<Complex> pseudo_variances;
    // Of the probed elements.
    double median = 0.0; //!< of the amplitudes
    double mean_variance = 1.0;
};

//! Random probes: two for each path's two parts, and four more to measure it well.
inline std::uint64_t probes_for_a_survey(int elements)
{
    return 6 * std::max<std::uint64_t>(elements, 16);
}

//! `values` by element become values by place.
template <typename Value>
std::vector<Value> placed(const std::vector<Value>& values,
                          const std::vector<int>& places)
{
    std::vector<Value> moved(values.size());
    for (std::size_t n = 0; n < values.size(); ++n) {
        moved[places[n]] = values[n];
    }
    return moved;
}

} // namespace gr::irs
