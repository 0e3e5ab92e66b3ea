// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/method.h"

namespace gr::irs {

//! "receiver 2", "band 5" or "band 5 of receiver 2".
std::string name_of_power(const SearchSettings& settings, std::size_t power);

//! Which of several powers the surface has an effect on. The more powers there are, the
//! likelier it is that noise makes one look so, and each chance is raised to match.
class PowerEvidence
{
public:
    //! `chances` are those of each power's own test, and `readings` how many it had.
    PowerEvidence(const Task& task,
                  std::vector<double> chances,
                  std::vector<std::uint64_t> readings);

    const std::vector<bool>& effects() const { return d_effects; }
    bool was_read(std::size_t power) const { return d_readings[power] > 0; }

    //! That noise would look this much like an effect on any power that is served, or
    //! with none, on any that is nulled.
    double chance() const;

    //! Starts Result::powers, and names the powers without an effect, unless all are.
    //! `heard` holds the powers that had a say in the configuration.
    void describe(const Objective& heard, Result& result) const;

private:
    std::string name_silent_ones(std::size_t receiver, const Objective& heard) const;

    const Task& d_task;
    std::vector<double> d_chances;
    std::vector<std::uint64_t> d_readings;
    std::vector<bool> d_effects;
};

} // namespace gr::irs
