// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lag.h"
#include "search/method.h"

namespace gr::irs {

//! A search behind an instrument with a known lag. It holds each of its probes as long as
//! pays, and undoes the lag in their readings.
class AlignedSearch
{
public:
    //! It starts with the observations of `log`. A `codebook` is measured from where they
    //! end.
    AlignedSearch(const Task& task,
                  const Lag& lag,
                  const model::Observations& log,
                  const std::vector<Configuration>& codebook);

    const Lag& lag() const { return d_lag; }
    bool has_observations() const { return d_passed > 0; }
    bool is_satisfied() const;

    //! What the surface is to hold for the next reading.
    Configuration next();
    void tell(const Observation& observation);

    //! Its events count the readings, as the caller does.
    const Track* track();
    //! There must be observations. Its `lag` includes any further delay that they show.
    Result best();

private:
    std::optional<model::Aligner::Aligned> align(const Configuration& probe,
                                                 std::vector<double> powers);
    void pass_on(const model::Aligner::Aligned& aligned, double time_s, Origin origin);
    //! Among the readings, of the probe that was passed on with that number.
    std::uint64_t index_of(std::uint64_t number) const;

    const Task& d_task;
    Lag d_lag;
    int d_hold;
    model::Aligner d_aligner;
    std::vector<std::vector<double>> d_markers; //!< by power, as is the next
    std::vector<double> d_strongest;
    std::uint64_t d_ticks = 0;
    std::uint64_t d_marked = 0;
    std::optional<Search> d_search;
    std::uint64_t d_passed = 0;
    //! A probe's number and its index_of(), wherever that is not one hold after the last.
    std::vector<std::pair<std::uint64_t, std::uint64_t>> d_indices;
    Configuration d_probe;
    int d_repeats_due = 0;
    Track d_track;
    std::uint64_t d_last_event = 0;
};

} // namespace gr::irs
