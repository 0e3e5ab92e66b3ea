// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "surface/surface.h"

#include <map>

namespace gr::irs {

//! Independent uniform states.
Configuration random_configuration(const Surface& surface, Random random);

//! The probes of a method that does not steer them: seeded random ones, or a codebook's.
class FixedProbes
{
public:
    FixedProbes(const Surface& surface,
                std::uint64_t seed,
                std::vector<Configuration> codebook);

    Configuration next();
    const std::vector<Configuration>& codebook() const { return d_codebook; }

    //! Notes a measurement from an earlier run, which next() then leaves out. A log is
    //! not in plan order where probes were repeated, so a codebook's are matched by
    //! content.
    void skip(const Configuration& configuration);

private:
    Surface d_surface;
    std::uint64_t d_seed;
    std::vector<Configuration> d_codebook;
    std::uint64_t d_index = 0;
    std::map<Configuration, std::uint64_t> d_skipped;
};

} // namespace gr::irs
