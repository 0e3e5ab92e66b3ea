// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/observation.h"
#include "model/waves/single_wave.h"

#include <optional>

namespace gr::irs::model {

//! The waves of which one may be the strongest, in the units of the log. An `amplitude`
//! is that of each path, and `direct` the field with every element at the mean of the
//! states.
struct Candidates {
    std::vector<SingleWave> waves = {}; //!< the likeliest first
    std::vector<double> chances = {};   //!< of each, if there is a wave at all
    //! Log of the Bayes factor: how much likelier the powers are with one wave, wherever
    //! it is, than if the probes did not matter. Chance makes a factor exceed 1/α at most
    //! α of the time, however many waves were tried and however the probes were chosen.
    double log_factor = -INFINITY;

    //! The chance that the first is the strongest wave, at even odds that there is one.
    double chance_of_first() const;
};

//! Finds the strongest wave from a few dozen powers. It keeps its work between calls, but
//! its answer depends only on the log that it is given.
class WaveSearch
{
public:
    explicit WaveSearch(const Grid& grid) : d_aperture(grid) {}

    const Aperture& aperture() const { return d_aperture; }

    //! Of any two logs that it is given, one must begin with the other.
    const Candidates& find(const LogView& log);

private:
    void take(const LogView& log, std::size_t t);
    Candidates weigh(bool two_states);

    Aperture d_aperture;

    struct Progress {
        std::size_t seen = 0;    //!< observations
        std::size_t weighed = 0; //!< rows
        bool ended = false;      //!< further observations change nothing
        double scale = 0.0;
        Complex mean_state = 0.0;
        std::vector<Tilts::Value> responses = {}; //!< of each state, as a row holds them
        double response_unit = 0.0;
        std::vector<WaveScan::Row> rows = {};
        std::optional<WaveScan> scan = {};
        Candidates candidates = {};
    };
    Progress d_progress;
};

} // namespace gr::irs::model
