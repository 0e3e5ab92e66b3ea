// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/configuration.h>

#include <map>

namespace gr::irs {

//! Gathers the rows of a long log, each with one power, into observations. They may come
//! in any order: a configuration's n-th reading of each power joins its n-th observation.
class Gathering
{
public:
    explicit Gathering(std::size_t powers) : d_powers(powers) {}

    struct Gathered {
        const Configuration* configuration;
        std::vector<double> powers; //!< NaN where no row gave one
        std::size_t part;
        std::uint64_t line; //!< of its first row
    };

    //! Refuses a log whose rows share so few configurations that the gaps would fill the
    //! memory.
    void add(const Configuration& configuration,
             std::size_t part,
             std::uint64_t line,
             std::size_t power,
             double value);

    //! In the order of their first rows.
    const std::vector<Gathered>& observations() const { return d_observations; }

private:
    struct Pattern {
        std::vector<std::size_t> observations;
        std::vector<std::uint32_t> readings; //!< so far, of each power
    };

    std::size_t d_powers;
    std::uint64_t d_rows = 0;
    std::map<std::pair<std::size_t, Configuration>, Pattern> d_patterns;
    std::vector<Gathered> d_observations;
};

} // namespace gr::irs
