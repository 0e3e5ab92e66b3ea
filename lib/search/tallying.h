// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/method.h"

namespace gr::irs {

//! How several powers become one configuration.
enum class Pooling {
    score, //!< the tally is of the objective's score
    vote,  //!< each power has its own, and they vote
};

//! The method that keeps a tally, and picks from it as `entry` says.
std::unique_ptr<Method> make_tallying(const MethodEntry& entry,
                                      const Task& task,
                                      Pooling pooling = Pooling::score);

} // namespace gr::irs
