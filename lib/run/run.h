// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"

#include <gnuradio/irs/status.h>

namespace gr::irs {

//! Configurations for the sequencer to send.
struct Plan {
    Kind kind = Kind::probe;
    std::vector<Configuration> configurations = {};
};

//! One run on a surface: the search, then its first probes once more to show drift, then
//! the best configuration, measured for its gain.
class Run
{
public:
    explicit Run(const SearchSettings& settings) : d_search(settings) {}

    //! Measurements that were not planned count too, up to the end of probing.
    void add(const Measurement& measurement);
    //! Ends probing at once, with the best configuration so far.
    void finish();
    //! What to send next; often nothing.
    Plan advance();

    Result interim() const { return d_search.best(); }
    const Status& status() const { return d_status; }

private:
    enum class Phase { probing, checking, checked, applying };
    struct Check {
        Configuration configuration;
        double first_power;
        std::optional<double> last_power;
    };

    void add_check(const Measurement& measurement);
    void conclude();
    void judge_drift();

    Search d_search;
    Status d_status;
    Phase d_phase = Phase::probing;
    std::uint64_t d_outstanding = 0;
    std::vector<Check> d_checks;
    std::vector<double> d_best_powers;
};

} // namespace gr::irs
