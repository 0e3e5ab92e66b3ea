// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/sequencer.h"

#include <list>

namespace gr::irs {

/*!
 * Makes several receivers look like one to the estimator and the sequencer.
 *
 * Each receiver has its own timing rule, and gives one verdict on every probe, sooner or
 * later. A probe's verdicts are joined once all are in. One that some receivers voided
 * still counts for the others.
 */
class Joiner
{
public:
    Joiner(int receivers, int bands);

    //! What became of a probe: a measurement, or nothing if it must be sent again.
    struct Joined {
        Probe probe;
        std::optional<Measurement> measurement;
    };

    //! Each returns something once the last receiver has spoken.
    std::optional<Joined> measured(int receiver, const Measurement& measurement);
    //! A probe that is void `on_purpose`, to make more steps, is sent again for all.
    std::optional<Joined> voided(int receiver, const Probe& probe, bool on_purpose);

    //! The pace that suits all, once each has given one for this run.
    std::optional<Pace> pace(int receiver, std::uint64_t run, const Pace& pace);

private:
    struct Waiting {
        Probe probe;
        std::vector<bool> judged;                         //!< by receiver
        std::vector<std::optional<Measurement>> verdicts; //!< likewise
        bool wanted_again = false;
    };

    bool enter_run(std::uint64_t run);
    std::optional<Joined> take(int receiver,
                               const Probe& probe,
                               std::optional<Measurement> verdict,
                               bool on_purpose);
    Joined join(const Waiting& waiting);
    std::optional<ReceptionReport> reception() const;

    std::size_t d_bands;
    std::uint64_t d_run = 0;
    std::list<Waiting> d_waiting;
    std::vector<std::optional<Pace>> d_paces;
    std::vector<std::optional<ReceptionReport>> d_receptions;
};

} // namespace gr::irs
