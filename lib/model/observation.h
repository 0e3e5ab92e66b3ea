// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace gr::irs {

//! How a probe was chosen.
enum class Origin : std::uint8_t {
    random,   //!< each element's state by itself, all equally likely
    steered,  //!< by the search's own coins, from what it believed
    codebook, //!< the user's
    repeat,   //!< the search's answer, to measure it
    unknown,
};

//! A configuration and the powers that it gave. It only refers to them, since it is
//! made for every probe.
struct Observation {
    const Configuration& configuration;
    const std::vector<double>& powers; //!< linear; NaN if the reading was missed
    double time_s = NAN;               //!< from any start; NaN if it is not known
    Origin origin = Origin::unknown;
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
    std::shared_ptr<const void>
        copy = {}; //!< holds them, if they are not the observations' own
    const std::size_t* rows = nullptr; //!< each one's observation, if any was left out

    std::size_t observation(std::size_t t) const { return rows ? rows[t] : t; }

    const std::uint8_t* probe(std::size_t t) const
    {
        return probes + t * surface.elements();
    }
    Configuration configuration(std::size_t t) const
    {
        return { probe(t), probe(t + 1) };
    }
    bool same_probe(std::size_t a, std::size_t b) const
    {
        return std::equal(probe(a), probe(a + 1), probe(b));
    }
};

//! Observations in the order in which they were told.
class Observations
{
public:
    explicit Observations(Surface surface) : d_surface(std::move(surface)) {}

    //! Each must hold as many powers as the first.
    void add(const Observation& observation);
    //! Drops all but those, which must be in order.
    void keep(const std::vector<std::size_t>& rows);

    std::size_t size() const { return d_powers.empty() ? 0 : d_powers[0].size(); }

    std::size_t powers() const { return d_powers.size(); }

    //! One power of the first `size` observations, with NaN where it was missed. Valid
    //! until add().
    LogView with_gaps(std::size_t power, std::size_t size) const
    {
        return { d_surface, d_probes.data(), d_powers[power].data(), size };
    }
    const std::vector<double>& times_s() const { return d_times_s; }
    const std::vector<Origin>& origins() const { return d_origins; }
    void set_origin(std::size_t t, Origin origin) { d_origins[t] = origin; }

private:
    Surface d_surface;
    std::vector<std::uint8_t> d_probes;
    std::vector<std::vector<double>> d_powers; //!< by power, then observation
    std::vector<double> d_times_s;
    std::vector<Origin> d_origins;
};

//! The probes of `log` with other `powers`, less the rows where those are NaN. If all
//! are, it is one reading of 0.
LogView without_gaps(const LogView& log, const std::vector<double>& powers);

//! Sorts a log's rows by their configuration.
struct Patterns {
    explicit Patterns(const LogView& log);

    std::size_t size() const { return first_row.size(); }

    std::vector<std::size_t> of_row;    //!< numbered as they first occur
    std::vector<std::size_t> first_row; //!< of each pattern
};

//! Refuses a model that would need more memory than the machine has.
void check_memory(const Surface& surface,
                  std::uint64_t probes,
                  std::size_t powers = 1,
                  std::size_t wave_scans = 0);

} // namespace model
} // namespace gr::irs
