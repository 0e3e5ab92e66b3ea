// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"


namespace gr::irs::model {

//! By how much the field of one configuration is longer than that of another, in the
//! belief's units.
struct Margin {
    double mean = 0.0;
    double deviation = 0.0;
};

//! Which way each field is taken to point.
enum class Directions {
    fitted,
    //! All as the rival's does. Powers never show a direction, and where the probes are
    //! much alike, a fit can make up ways in which the field turns.
    alike,
};

/*!
 * The margin of `answer` over `rival`, each with one state per column.
 *
 * The belief keeps each path's error alone. In a search or a sweep the errors go
 * together: some sums of paths are known well and others not at all. This takes the full
 * covariance, from the powers linearised about the belief's mean.
 */
Margin margin_of(const Configuration& answer,
                 const Configuration& rival,
                 const Belief& belief,
                 const LogView& log,
                 const Patterns& patterns,
                 Directions directions);

} // namespace gr::irs::model
