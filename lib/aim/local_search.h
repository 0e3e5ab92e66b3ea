// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"

#include <functional>

namespace gr::irs {

// With several powers no direction of one field decides, and the best configuration is
// NP-hard to find. These searches change one element at a time: first uphill on a smooth
// stand-in for the objective, which they sharpen in stages, then by tabu search among
// the changes that cost least. The same input gives the same configuration.

struct Scored {
    double score = -INFINITY;
    Configuration configuration = {};

    void keep_better(Scored other)
    {
        if (other.score > score) {
            *this = std::move(other);
        }
    }
};

//! The best that searches from so many `starts` find.
Configuration best_of_local_searches(const Objective& objective,
                                     const std::vector<Reception>& receptions,
                                     int starts);

//! It never ends below `start`.
Configuration local_search_from(const Objective& objective,
                                const std::vector<Reception>& receptions,
                                const Configuration& start);

//! For each power, the channel without coupling that touches the coupled one at a
//! configuration.
using Tangents = std::function<std::vector<Reception>(const Configuration&)>;

//! Fine adjustments of `start` on a surface whose elements couple. `bare` are its
//! channels without that.
Configuration tabu_search_from(const Objective& objective,
                               const std::vector<Reception>& bare,
                               const Tangents& tangents,
                               const Configuration& start);

//! Each element in the state that adds most to Σ Re(conj(direction)·field), where each
//! power has a direction.
Configuration furthest_along(const Objective& objective,
                             const std::vector<Reception>& receptions,
                             const std::vector<Complex>& directions);

//! One element into one state.
struct Move {
    int element;
    std::uint8_t state;
};

//! The `count` moves away from a configuration that cost the objective least, to first
//! order. Fine adjustments, as of a null, are made of these.
std::vector<Move> cheapest_moves(const Objective& objective,
                                 const std::vector<Reception>& receptions,
                                 const Configuration& configuration,
                                 std::size_t count);

//! For each power, the gradient of the softened objective's logarithm by its field.
std::vector<Complex> field_gradients(const Objective& objective,
                                     const std::vector<Reception>& receptions,
                                     const Configuration& configuration);

} // namespace gr::irs
