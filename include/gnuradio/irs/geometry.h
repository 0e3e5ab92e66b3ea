// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/place.h>
#include <gnuradio/irs/report.h>
#include <gnuradio/irs/simulation.h>
#include <gnuradio/irs/surface_description.h>

// Beams by position and direction; see docs/theory/geometry.md. Every function here
// throws std::invalid_argument, with the cause, for input that it cannot use.
namespace gr::irs {

//! Where a surface's elements lie and how they reflect, at one frequency. The first
//! element is at the top left for someone who faces the surface.
struct Geometry {
    int elements = 0; //!< physical ones, whether or not they are grouped
    int columns = 0;
    int levels = 2;
    std::array<double, 2> pitch_m = {}; //!< between elements, across and down
    double frequency_hz = 0.0;
    //! The response of each state; a delay is a negative phase. Empty: state k has
    //! amplitude 1 and phase 2πk/K.
    std::vector<std::complex<double>> states = {};
    //! The states are not known, or were learned from powers, which leave the sign of
    //! their phases open. steer() then needs an earlier run.
    bool states_unknown = false;
    std::vector<int> panel_columns = {}; //!< as in SearchSettings
    //! The group of each element, counted from 0. A configuration then has a state for
    //! each group. Empty: each element has its own.
    std::vector<int> groups = {};
};

//! All that a description knows. That is never the frequency, and not always the pitch.
IRS_API Geometry geometry_of(const SurfaceDescription& surface);

//! All that a result recorded. Its groups, if it had any, count as elements.
IRS_API Geometry geometry_of(const Report& report);

//! A run of fit or adaptive on the same surface, with the transmitter in the same place.
struct EarlierRun {
    Result result = {};
    std::optional<Place> receiver = {}; //!< where it stood then; empty: locate() finds it
};

//! The configuration that sends the most power from the transmitter to the receiver by
//! line of sight, as a result that can be saved and applied. Each element's path is
//! corrected by what an `earlier` run found it to differ from its own line of sight.
IRS_API Report steer(const Geometry& geometry,
                     const Place& transmitter,
                     const Place& receiver,
                     const std::optional<EarlierRun>& earlier = {});

struct SteeredCodebook {
    std::vector<Configuration> configurations = {}; //!< one for each receiver
    std::vector<std::string> warnings = {};
};

//! What steer() gives for each of the receivers.
IRS_API SteeredCodebook steer_codebook(const Geometry& geometry,
                                       const Place& transmitter,
                                       const std::vector<Place>& receivers,
                                       const std::optional<EarlierRun>& earlier = {});

//! The surface's gain in dBi toward each place, as an antenna that is fed with the power
//! that the transmitter lays on it.
IRS_API std::vector<double> pattern(const Geometry& geometry,
                                    const Configuration& configuration,
                                    const Place& transmitter,
                                    const std::vector<Place>& places);

//! A place from which a receiver would have read the powers that it did.
struct Bearing {
    Place place = {};         //!< its distance is only a rough guide
    double error_deg = 0.0;   //!< if this is the one, it is within this, 19 times in 20
    double probability = 0.0; //!< that it is the one, by the wave's curvature
    //! It is the mirror image of the likeliest. Any other is a grating lobe of that one.
    bool mirror_image = false;
};

struct Location {
    std::vector<Bearing> bearings = {}; //!< the likeliest first; never empty
    std::vector<std::string> warnings = {};
};

//! The receiver's direction, from the strongest wave of a result of fit or adaptive. With
//! several powers it is that of the first that counts.
IRS_API Location locate(const Geometry& geometry,
                        const Result& result,
                        const Place& transmitter);

//! The SNR in dB that a configuration gives a receiver at each position in the trial's
//! scene, at time 0. The trial gives the surface, and its seed picks the room.
IRS_API std::vector<double> coverage(const Trial& trial,
                                     const Configuration& configuration,
                                     const std::vector<Scene::Point>& positions_m);

} // namespace gr::irs
