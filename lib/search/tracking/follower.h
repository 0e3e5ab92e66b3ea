// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/ageing/ageing_belief.h"
#include "search/method.h"

namespace gr::irs {

//! Keeps a beam on beliefs that age, one for each power, and chooses probes close to it.
class Follower
{
public:
    //! `aimed` is the result of a fit that saw an effect.
    Follower(const Task& task, const Result& aimed);

    //! Without the powers on which the surface has no effect.
    const Objective& objective() const { return d_objective; }
    const Configuration& beam() const { return d_beam; }

    //! Probe number `index`, which takes effect `ahead` probes after the last one told.
    Configuration probe(std::uint64_t index, std::uint64_t ahead) const;

    //! True if the surface adds nearly as much as it does to the beam, at whatever phase.
    bool is_near(const Configuration& configuration) const;

    //! With one power and a grid, a beam that is lost can be looked for beside itself.
    bool can_scan() const;
    //! The beam, tilted at random by about so many of its own widths.
    Configuration beside(std::uint64_t index, double widths) const;
    //! Makes `configuration` the beam, if it is the beam at another tilt.
    bool turn_to(const Configuration& configuration);

    void update(const Observation& observation);
    //! One probe's time passes with nothing learned.
    void pass();
    //! After a time in which it was told nothing.
    void resume();

    //! Brings a result of the aim up to date.
    void describe(Result& result) const;

private:
    struct Part {
        std::size_t power;
        model::AgeingBelief belief;
        double log_weight = 0.0; //!< how much its field counts in the beam
    };

    void find_pulls(double step);
    void steer();

    const Task& d_task;
    Objective d_objective;
    std::vector<Part> d_parts;
    //! By power: the mean at the next probe. It is 0 for one that is not followed.
    std::vector<Reception> d_receptions;
    Configuration d_beam;
    std::vector<Complex>
        d_pulls; //!< by power: the direction in which the beam pulls its field
};

} // namespace gr::irs
