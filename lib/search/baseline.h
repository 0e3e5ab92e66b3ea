// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/method.h"

namespace gr::irs {

/*!
 * A method that tries candidates and keeps the strongest, as labs do by hand.
 *
 * The strongest of many is strong on noise alone, so the last probes test it afresh: they
 * alternate between it and random configurations. A long run also starts with a few
 * random ones, to make their mean a better reference for the gain.
 */
class Baseline : public Method
{
public:
    explicit Baseline(const Task& task);

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& fixed) final;
    void tell(const Observation& observation) final;
    Result best() final;

protected:
    //! Candidate number `index`, or nothing while it needs more measurements.
    virtual std::optional<Configuration> candidate(std::uint64_t index) = 0;

    const Task& task() const { return d_task; }
    std::uint64_t candidates() const { return d_candidates; } //!< how many there will be
    bool measured_all_before(std::uint64_t index) const
    {
        return d_told >= d_references + index;
    }
    //! State 0 everywhere until a candidate is measured.
    const Configuration& strongest() const { return d_strongest.configuration; }

private:
    const Task& d_task;
    std::uint64_t d_references;
    std::uint64_t d_candidates;
    std::uint64_t d_told = 0;
    double d_sum = 0.0;
    BestRow d_strongest;
    std::vector<double> d_reference_powers;
    Alternation d_test;
};

} // namespace gr::irs
