// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

namespace gr::irs {

//! A configuration, the powers that it gave and when. It only refers to them, since it is
//! made for every probe.
struct Observation {
    const Configuration& configuration;
    const std::vector<double>& powers; //!< linear
    double time_s = 0.0;
};

namespace model {

//! One power of the first so many observations. It does not own them.
struct LogView {
    const Surface& surface;
    const std::uint8_t* probes; //!< one configuration after the other
    const double* powers;
    std::size_t size;

    const std::uint8_t* probe(std::size_t t) const
    {
        return probes + t * surface.elements();
    }
};

//! Observations in the order in which they were told.
class Observations
{
public:
    explicit Observations(Surface surface) : d_surface(std::move(surface)) {}

    //! Each must hold as many powers as the first.
    void add(const Observation& observation);

    std::size_t size() const { return d_powers.empty() ? 0 : d_powers[0].size(); }

    //! Power number `power` of the first `size` observations, valid until add().
    LogView view(std::size_t power, std::size_t size) const
    {
        return { d_surface, d_probes.data(), d_powers[power].data(), size };
    }

private:
    Surface d_surface;
    std::vector<std::uint8_t> d_probes;
    std::vector<std::vector<double>> d_powers; //!< by power, then observation
};

//! Refuses a model that would need more memory than the machine has.
void check_memory(const Surface& surface, std::uint64_t probes);

} // namespace model
} // namespace gr::irs
