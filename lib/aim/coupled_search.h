// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/local_search.h"


namespace gr::irs {


/*!
 * The best configuration that local searches find on a surface whose elements couple.
 *
 * A search asks what would be best on the tangent channels, goes part of the way there,
 * and takes new tangents. `bare` are the channels without their coupling, and `bare_best`
 * is the best configuration for those. `starts` is as for Objective::best().
 */
Configuration best_when_coupled(const Objective& objective,
                                const std::vector<Reception>& bare,
                                const Configuration& bare_best,
                                int starts,
                                const Tangents& tangents);

//! As Objective::improve(), for channels that are tangent at `start` and so hold only
//! near it.
Configuration improve_nearby(const Objective& objective,
                             const std::vector<Reception>& tangents,
                             const Configuration& start);

} // namespace gr::irs
