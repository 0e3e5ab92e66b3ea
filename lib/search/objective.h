// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/channel.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! What "best" means. Powers and channels come in the order of an Observation's powers.
class Objective
{
public:
    virtual ~Objective() = default;

    //! More is better. It is linear in power, so that a ratio of two scores is a gain.
    virtual double score(const std::vector<double>& powers) const = 0;

    //! The configuration with the highest score on these channels.
    virtual Configuration best(const std::vector<Channel>& channels,
                               const Surface& surface) const = 0;

    //! The score that a configuration has on these channels, without noise.
    double score_on(const std::vector<Channel>& channels,
                    const Surface& surface,
                    const Configuration& configuration) const;
};

struct ObjectiveEntry {
    const char* name;
    std::unique_ptr<Objective> (*make)(const SearchSettings&);
};

//! Every objective. The first is the default.
const std::vector<ObjectiveEntry>& objectives();

} // namespace gr::irs
