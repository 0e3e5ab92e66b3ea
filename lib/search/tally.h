// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! The sum and count of the powers for each element and state, and the strongest probe:
//! all that pe, csm and rms need. O(N) per measurement and O(NK) memory, however many
//! there are.
class Tally
{
public:
    explicit Tally(const Surface& surface);

    //! Where `power` is a score, `readings` says how many powers went into it. The
    //! strongest probe is one of those with the most.
    void add(const Configuration& configuration, double power, std::size_t readings = 1);

    const Surface& surface() const { return d_surface; }
    double count(int element, int state) const { return cell(element, state)[1]; }

    //! J[n][k]: the mean power with the element in that state, less the mean of all. The
    //! state must have been seen.
    double contrast(int element, int state) const
    {
        return cell(element, state)[0] / count(element, state) - d_sum / d_count;
    }

    //! The state with the largest mean among those seen; the lowest of equals.
    std::uint8_t strongest_state(int element) const;

    std::uint64_t size() const { return d_count; }
    double mean() const { return d_origin + d_sum / d_count; }
    const Configuration& strongest_probe() const { return d_strongest; }
    double strongest_power() const { return d_strongest_power; }
    std::uint64_t strongest_index() const { return d_strongest_index; }

    //! Of the powers on each element's response by itself. It holds for random probes.
    struct Regression {
        double variance = 0.0;    //!< of the powers
        double share = 0.0;       //!< of that, which the elements truly explain
        double reliability = 0.0; //!< the share of the contrasts that is not noise
        double chance = 1.0;      //!< that noise would seem to explain as much
    };
    Regression regress() const;

    //! The sum of the contrasts that a configuration picks.
    double rise(const Configuration& configuration) const;

    //! A result with `mean_power` and the warnings that the counts call for.
    Result assess() const;

private:
    //! Sum and count side by side, so that one vector addition updates both.
    using Cell = double __attribute__((vector_size(16)));

    const Cell& cell(int element, int state) const
    {
        return d_cells[static_cast<std::size_t>(element) * d_surface.levels() + state];
    }

    Surface d_surface;
    std::vector<Cell> d_cells;
    // Powers are summed as differences from the first, which keeps a small effect on a
    // large constant from being rounded away.
    double d_origin = 0.0;
    double d_sum = 0.0;
    double d_squares = 0.0;
    double d_count = 0.0;

    Configuration d_strongest;
    double d_strongest_power = -1.0;
    std::uint64_t d_strongest_index = 0;
    std::size_t d_most_readings = 0;
};

} // namespace gr::irs
