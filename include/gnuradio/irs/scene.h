// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace gr::irs {

/*!
 * \brief A room with a surface in it, for a simulation. See docs/theory/simulator.md.
 *
 * The surface's centre is the origin. Its rows run along +x, its first row is on top
 * (+y), and it faces +z. A simulation's seed picks what the scene leaves to chance.
 */
struct Scene {
    using Point = std::array<double, 3>;

    //! Where an antenna is at one moment, counted from its own place.
    struct Waypoint {
        double time_s = 0.0;
        Point offset_m = {};
    };

    struct Antenna {
        Point position_m = { 0, 0, 3 };
        Point spread_m = {}; //!< the seed moves it by up to this, either way
        //! In order of time. It moves in straight lines between them, and stands still
        //! before the first and after the last.
        std::vector<Waypoint> route = {};
        bool repeats = false; //!< after the last waypoint it starts again at the first
    };

    //! A wall, a floor or a ceiling: a plane that mirrors the antennas.
    struct Reflector {
        Point point_m = {};
        Point normal = { 0, 1, 0 };
        double loss_db = 10.0;
    };

    //! Small objects at random places in front of the surface.
    struct Scatter {
        int count = 0;
        double ratio_db = -10.0;    //!< their power over the line of sight's, on each hop
        Point room_m = { 8, 3, 7 }; //!< width, height and depth of the space they fill
        double speed_m_per_s = 0.0; //!< each circles at this speed, so the paths fade
    };

    //! Elements that couple: dipoles along y before a metal wall. A state is a load.
    struct Dipoles {
        //! Else 0.46 wavelengths, or 0.92 of the pitch if that is less.
        std::optional<double> length_m = {};
        std::optional<double> height_m = {}; //!< over the wall; else a quarter wavelength
        double loss_db = 0.1;                //!< of a lone dipole, on each hop
        //! Added to each state's phase to give its load's reflection. At 0 the load is
        //! open, and at 180 the dipole resonates.
        double phase_deg = 90.0;
    };

    double frequency_hz = 5.5e9;
    std::optional<double> pitch_m = {}; //!< between elements; else half a wavelength
    double transmit_dbm = 15.0;
    double noise_dbm = -90.0;
    Antenna transmitter = { { -1.5, 0, 2.5 } };
    std::vector<Antenna> receivers = { { { 1.5, 0, 3 } } };
    bool direct = true; //!< false blocks all that bypasses the surface
    //! Of all that bypasses the surface: antennas point at the surface, not each other.
    double direct_loss_db = 23.0;
    std::vector<Reflector> reflectors = {};
    Scatter scatter = { 0 };
    double gain_error_db = 0.0;          //!< standard deviation among the elements
    double phase_error_deg = 0.0;        //!< standard deviation among the elements
    std::optional<Dipoles> dipoles = {}; //!< empty: the elements do not couple
};

//! A built-in scene by its name, or a scene file by its path.
IRS_API Scene read_scene(const std::string& name);

//! The names of the built-in scenes.
IRS_API std::vector<std::string> scenes();

} // namespace gr::irs
