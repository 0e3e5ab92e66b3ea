// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/trial.h"

namespace gr::irs {

//! Holds the probes of a tracked link against the optimum of their moments, on the
//! trial's true channel.
class LinkScore
{
public:
    explicit LinkScore(const Trial& trial);

    //! In order of time. Probes count from the first that follows a beam.
    void add(const Configuration& probe, double time_s, bool tracking);

    //! Nothing if tracking never began.
    std::optional<LinkLoss> loss() const;

private:
    Trial d_trial;
    Air d_air;
    std::uint64_t d_every; //!< one probe in so many is scored
    std::uint64_t d_probes = 0;
    std::vector<float> d_losses_db;
};

} // namespace gr::irs
