// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/observation.h"

#include <map>

namespace gr::irs {


//! The probes of a method that does not steer them: seeded random ones, or a codebook's.
class FixedProbes
{
public:
    FixedProbes(const Surface& surface,
                std::uint64_t seed,
                std::vector<Configuration> codebook);

    Configuration next();
    const std::vector<Configuration>& codebook() const { return d_codebook; }

    Origin origin() const
    {
        return d_codebook.empty() ? Origin::random : Origin::codebook;
    }

    //! Notes a measurement from an earlier run, which next() then leaves out. A log is
    //! not in plan order where probes were repeated, so a codebook's are matched by
    //! content. Returns its origin, which is known while the log is of these probes.
    Origin skip(const Configuration& configuration);

private:
    Surface d_surface;
    std::uint64_t d_seed;
    std::vector<Configuration> d_codebook;
    std::uint64_t d_index = 0;
    bool d_own_log = true;
    std::map<Configuration, std::uint64_t> d_skipped;
};

} // namespace gr::irs
