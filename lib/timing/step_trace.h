// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/packet_steps.h"
#include "timing/power_history.h"

#include <vector>

namespace gr::irs {

/*!
 * Where in a stream the power steps.
 *
 * The stream is cut into cells. For each edge between two, the trace holds the *step
 * density*: how much likelier a step is there than on average within half a period either
 * way. It averages about 1 whatever the noise is like, and no step counts for more than
 * another by being larger. If the signal comes in packets, it holds the odds of
 * PacketSteps instead. Times are seconds from `start_ns`.
 */
class StepTrace
{
public:
    //! `period_s` is the usual time from one switch to the next.
    StepTrace(std::int64_t start_ns, double reading_s, double period_s);

    //! Takes in the readings that have come since.
    void extend(const PowerHistory& history);
    //! The same for a trace of packets, with the mean time from one switch to the next.
    void
    extend(const PowerHistory& history, const Packets& packets, double mean_period_s);
    void forget_before(double time_s);

    std::int64_t start_ns() const { return d_start_ns; }
    bool of_packets() const { return d_packet_steps.has_value(); }
    double period_s() const { return d_period_s; }
    double cell_s() const { return d_cell_s; }

    /*!
     * Weighs shifts by one switch. Element j of `likelihoods` is multiplied by the
     * likelihood ratio of a step between `earliest_s` and `latest_s`, both j cells later.
     * It is left alone if these are then outside the trace, or outside `begin_s` to
     * `end_s`. The next switch's bounds begin `held_s` after this one's.
     */
    void weigh(double earliest_s,
               double latest_s,
               double held_s,
               double begin_s,
               double end_s,
               std::vector<double>& likelihoods) const;

private:
    void add_cell(double power);

    std::int64_t d_start_ns;
    double d_reading_s;
    double d_period_s;
    double d_cell_s;
    std::size_t d_reach; //!< cells in half a period
    std::int64_t d_cells = 0;
    std::vector<double> d_powers;     //!< of the newest cells
    std::vector<double> d_log_ratios; //!< of the newest edges
    std::int64_t d_first_edge;        //!< the first that has a density
    std::vector<double> d_sums = {
        0.0
    }; //!< of the densities before each edge from it on
    std::optional<PacketSteps> d_packet_steps;
    std::vector<double> d_unrelated; //!< for those, the same sums of `log_unrelated`
};

} // namespace gr::irs
