// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! The sum and count of the powers for each element and state, and the strongest probe:
//! all that pe, csm and rms need. O(N) per measurement and O(NK) memory, however many
//! there are.
//!
//! A marker would swamp the sums, so add() holds back the readings of the highest value.
//! Ask settled() for a tally of all that count.
class Tally
{
public:
    explicit Tally(const Surface& surface);

    //! Where `power` is a score, `readings` says how many powers went into it. The
    //! strongest probe is one of those with the most.
    void add(const Configuration& configuration, double power, std::size_t readings = 1);

    //! With the highest readings, unless they are markers.
    Tally settled() const;
    std::uint64_t markers() const { return d_top_count; } //!< of a settled tally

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
    const BestRow& strongest() const { return d_strongest; }

    //! Of the powers on each element's response by itself. It holds for random probes.
    struct Regression {
        double variance = 0.0;    //!< of the powers
        double share = 0.0;       //!< of that, which the elements truly explain
        double reliability = 0.0; //!< the share of the contrasts that is not noise
        double chi_square = 0.0;  //!< what they seem to explain, over the variance
        double freedom = 0.0;     //!< its mean if they explain nothing
    };
    Regression regress() const;

    //! The sum of the contrasts that a configuration picks.
    double rise(const Configuration& configuration) const;


private:
    //! Sum and count side by side, so that one vector addition updates both.
    using Cell = double __attribute__((vector_size(16)));

    const Cell& cell(int element, int state) const
    {
        return d_cells[static_cast<std::size_t>(element) * d_surface.levels() + state];
    }

    void add_to_sums(double power, double count);
    void release_top();

    Surface d_surface;
    std::vector<Cell> d_cells;
    // Powers are summed as differences from the first, which keeps a small effect on a
    // large constant from being rounded away.
    double d_origin = 0.0;
    double d_sum = 0.0;
    double d_squares = 0.0;
    double d_count = 0.0;

    BestRow d_strongest = { 0, {}, -1.0 };
    std::size_t d_most_readings = 0;
    // What is held back: the first with the most readings, and the counts by cell.
    BestRow d_top = { 0, {}, -1.0 };
    std::size_t d_top_readings = 0;
    std::uint64_t d_top_count = 0;
    std::vector<std::uint32_t> d_top_counts;
};

} // namespace gr::irs
