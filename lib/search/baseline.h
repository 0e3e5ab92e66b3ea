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
    const Configuration& strongest() const { return strongest_row().configuration; }

private:
    const BestRow& strongest_row() const
    {
        return d_avoids_highest ? d_below : d_strongest;
    }
    void note_height(double power);
    bool has_markers() const;
    Series without_markers(Series powers) const;

    const Task& d_task;
    std::uint64_t d_references;
    std::uint64_t d_candidates;
    std::uint64_t d_told = 0;
    double d_sum = 0.0; //!< of the readings below the highest
    // The highest value may prove to be a marker, so the candidates are ranked both with
    // and without the readings that have it.
    double d_highest = 0.0;
    std::uint64_t d_highest_count = 0;
    double d_next_highest = 0.0;
    BestRow d_strongest;
    BestRow d_below;
    bool d_avoids_highest = false; //!< it stays as it is once the test has begun
    std::vector<double> d_reference_powers;
    Alternation d_test;
};

} // namespace gr::irs
