// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/propagation.h"

#include <gnuradio/irs/scenario.h>

namespace gr::irs {

//! Who listens to a simulation, and where in frequency.
struct Listeners {
    int receivers = 1;
    int bands = 1;
    double bandwidth_hz = 0.0; //!< of all bands together

    //! Of a band's middle from the carrier.
    double offset_hz(int band) const
    {
        return (band - (bands - 1) / 2.0) * bandwidth_hz / bands;
    }
    //! Throws if they are out of range.
    std::size_t powers() const;
};

//! The true channels of a simulation as time passes: fixed ones, or a scene's.
class Air
{
public:
    //! One channel for each power.
    Air(std::vector<Channel> channels, const Listeners& listeners);
    //! The scenario has no geometry, so each power fades by itself.
    Air(const Scenario& scenario,
        int elements,
        std::uint64_t seed,
        const Listeners& listeners);
    //! Receivers beyond the scene's are further draws of those that have a spread.
    Air(Scene scene,
        int elements,
        int columns,
        std::uint64_t seed,
        const Listeners& listeners);

    //! In the order of an Observation's powers. They leave out any coupling.
    const std::vector<Channel>& channels() const { return d_channels; }
    const Channel& channel() const { return d_channels[0]; }
    const Listeners& listeners() const { return d_listeners; }
    bool moves() const { return d_moves; }

    bool couples() const { return !d_hops.empty(); }

    //! The true field of each power. With no configuration, no element scatters.
    std::vector<Complex> fields(const Surface& surface,
                                const Configuration& configuration) const;

    //! For elements that couple, where no exact optimum is known: the best of several
    //! tabu searches on the true fields.
    Configuration best_found(const Surface& surface,
                             const CoupledSurface::Merit& merit) const;

    //! Makes channels() those of the moment `time_s`.
    void advance_to(double time_s);

    //! The first. Throws if there is no scene, or the place is not in front of the
    //! surface.
    void move_receiver(const Scene::Point& position_m);

private:
    void trace();

    Listeners d_listeners;
    std::optional<Propagation> d_room;
    std::vector<Channel> d_channels;
    std::vector<Hops> d_hops; //!< of each power, if the elements couple
    bool d_moves = false;
    double d_time_s = 0.0;
};

} // namespace gr::irs
