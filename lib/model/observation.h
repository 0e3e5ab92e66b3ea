// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <memory>

namespace gr::irs {

//! A configuration and the powers that it gave. It only refers to them, since it is
//! made for every probe.
struct Observation {
    const Configuration& configuration;
    const std::vector<double>& powers; //!< linear; NaN if the reading was missed
};

//! Throws unless there is a power for each band of each receiver, and one was not missed.
void check_powers(const std::vector<double>& powers, int receivers, int bands);

namespace model {

//! One power of the first so many observations. As a rule it does not own them.
struct LogView {
    const Surface& surface;
    const std::uint8_t* probes; //!< one configuration after the other
    const double* powers;
    std::size_t size;
    std::shared_ptr<const void> copy = {}; //!< holds them, if some had to be left out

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

    std::size_t powers() const { return d_powers.size(); }

    //! Power number `power` of those among the first `size` observations that did not
    //! miss it, valid until add(). If all did, it is one reading of 0.
    LogView view(std::size_t power, std::size_t size) const;

    //! That power of every observation, with NaN where it was missed.
    LogView with_gaps(std::size_t power) const
    {
        return { d_surface, d_probes.data(), d_powers[power].data(), size() };
    }

    //! How many of the first `size` observations did not miss that power.
    std::size_t count(std::size_t power, std::size_t size) const;

private:
    Surface d_surface;
    std::vector<std::uint8_t> d_probes;
    std::vector<std::vector<double>> d_powers; //!< by power, then observation
};

//! Refuses a model that would need more memory than the machine has.
void check_memory(const Surface& surface,
                  std::uint64_t probes,
                  std::size_t powers = 1,
                  std::size_t wave_scans = 0);

} // namespace model
} // namespace gr::irs
