// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/coupled.h"

#include <gnuradio/irs/scene.h>

namespace gr::irs {

constexpr double light_speed_m_per_s = 299'792'458.0;

//! The columns of the grid nearest a square that holds `elements`, wider than high.
int squarest_columns(int elements);

/*!
 * A scene with its random parts drawn, and the channels in it. Every ray is traced to
 * every element by its true length, so nothing here assumes what the methods assume.
 *
 * Channels are scaled as the scenario's are: the power of a field is its SNR.
 */
class Propagation
{
public:
    using Point = Scene::Point;

    //! `columns` of 0 takes squarest_columns().
    Propagation(Scene scene, int elements, int columns, std::uint64_t seed);

    //! To one of the scene's receivers, `offset_hz` from the scene's frequency. With
    //! dipoles, it leaves their coupling out.
    Channel
    channel(std::size_t receiver = 0, double offset_hz = 0.0, double time_s = 0.0) const;

    //! Empty unless the scene has dipoles.
    const std::optional<CoupledSurface>& coupled() const { return d_coupled; }
    //! What coupled() needs in place of channel().
    Hops hops(std::size_t receiver, double offset_hz, double time_s) const;

    Point position_m(std::size_t receiver, double time_s = 0.0) const;
    Point transmitter_m() const; //!< at time 0

    //! Puts a receiver at a place of its own, and ends its route.
    void place(std::size_t receiver, const Point& position_m);

    std::size_t receivers() const { return d_receivers.size(); }
    //! True if a channel depends on the time.
    bool moves() const;

private:
    //! A point from which an antenna's signal spreads: the antenna itself, its image in a
    //! reflector, or a scatterer that it lights.
    struct Source {
        Point position_m;
        Complex amplitude;
    };

    struct Scatterer {
        Point centre_m;
        Complex strength;
        double phase_rad; //!< where on its circle it starts
    };

    struct Terminal {
        Scene::Antenna antenna;
        double scatter_scale; //!< gives the scene's `ratio_db` where the antenna starts
    };

    //! All that shines on the surface at one frequency and moment.
    struct Light {
        double wavenumber;
        std::vector<Source> in;
        std::vector<Source> out;
    };

    Light light(std::size_t receiver, double offset_hz, double time_s) const;
    //! Of elements that each reflect what falls on their own area.
    Channel channel_of_cells(const Light& light) const;
    double over_noise() const;
    Terminal terminal(Scene::Antenna antenna) const;
    const Terminal& receiver_at(std::size_t receiver) const;
    Point position_of(const Scatterer& scatterer, double time_s) const;
    std::vector<Source>
    sources(const Terminal& terminal, double wavenumber, double time_s) const;
    //! To an element's whole cell, or to the `dipole` in it.
    Complex hop(const std::vector<Source>& sources,
                const Point& element,
                double wavenumber,
                const std::optional<Dipole>& dipole = {}) const;

    Scene d_scene;
    double d_pitch_m;
    std::vector<Point> d_elements;
    std::vector<Complex> d_errors;
    std::vector<Scatterer> d_scatterers;
    Terminal d_transmitter;
    std::vector<Terminal> d_receivers;
    std::optional<Dipole> d_dipole;
    std::optional<CoupledSurface> d_coupled;
};

//! The scene's own, or half a wavelength.
double pitch_of(const Scene& scene);

//! Of a scene that has dipoles.
Dipole dipole_of(const Scene& scene);

} // namespace gr::irs
