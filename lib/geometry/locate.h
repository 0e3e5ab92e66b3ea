// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/array.h"

namespace gr::irs::geometry {

//! One account of a fitted model: where the receiver stood, and which way round it is.
struct Sighting {
    Ray receiver = {};
    //! The true paths and states are the complex conjugates of the model's, which give
    //! the same powers.
    bool conjugate = false;
    double probability = 0.0;
    double error_deg = 0.0;
};

struct Sightings {
    std::vector<Sighting> all = {}; //!< the likeliest first; never empty
    std::vector<std::string> warnings = {};
};

//! Every place that would give the result's strongest wave.
Sightings sight(const Array& array, const Result& result, const Ray& transmitter);

//! For a receiver whose place is known, only the way round is open.
Sightings sight_at(const Array& array,
                   const Result& result,
                   const Ray& transmitter,
                   const Ray& receiver);

//! Each cell's path in the model, less the phase that the line of sight gives it.
std::vector<Complex> remainders(const Array& array,
                                const Model& model,
                                const Ray& transmitter,
                                const Sighting& sighting);

} // namespace gr::irs::geometry
