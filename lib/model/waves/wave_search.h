// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/single_wave.h"
#include "model/waves/wave_rows.h"

#include <optional>

namespace gr::irs::model {

//! The waves of which one may be the strongest, in the units of the log. An `amplitude`
//! is that of each path, and `direct` the field with every element at the mean of the
//! states.
struct Candidates {
    std::vector<SingleWave> waves = {};     //!< the likeliest first
    std::vector<double> probabilities = {}; //!< of each, if there is a wave at all
    //! Log of the Bayes factor: how much likelier the powers are with one wave, wherever
    //! it is, than if the probes did not matter. It allows for how many waves were tried.
    double log_factor = -INFINITY;

    //! That the first is the strongest wave, at even odds that there is one.
    double probability_of_first() const;
};

//! A Bayes factor of 10, from which on Jeffreys calls evidence strong.
constexpr double convincing_log_factor = 2.3;

//! The candidates near `shapes`, with no scan: for a power whose waves are another's.
Candidates weigh_shapes(const Aperture& aperture,
                        const LogView& log,
                        const std::vector<Shape>& shapes);

//! Finds the strongest wave from a few dozen powers. It keeps its work between calls, but
//! its answer depends only on the log that it is given.
class WaveSearch
{
public:
    explicit WaveSearch(const Grid& grid) : d_aperture(grid) {}

    const Aperture& aperture() const { return d_aperture; }

    //! It starts afresh unless the log begins as the last one did.
    const Candidates& find(const LogView& log);

private:
    void update(const WaveRows& rows);

    Aperture d_aperture;

    struct Progress {
        std::vector<double> seen = {}; //!< the powers so far
        std::size_t weighed = 0;       //!< rows
        bool ended = false;            //!< further observations change nothing
        std::optional<WaveRows> rows = {};
        std::optional<WaveScan> scan = {};
        Candidates candidates = {};
    };
    Progress d_progress;
};

} // namespace gr::irs::model
