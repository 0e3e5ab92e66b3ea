// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/propagation.h"

namespace gr::irs {

//! The true channel of a simulation as time passes: a fixed one, or a scene's.
class Air
{
public:
    explicit Air(Channel channel) : d_channel(std::move(channel)) {}
    explicit Air(Propagation room);

    const Channel& channel() const { return d_channel; }
    bool moves() const { return d_moves; }

    //! Makes channel() that of the moment `time_s`.
    void advance_to(double time_s);

    //! Throws if there is no scene, or the place is not in front of the surface.
    void move_receiver(const Scene::Point& position_m);

private:
    std::optional<Propagation> d_room;
    Channel d_channel;
    bool d_moves = false;
    double d_time_s = 0.0;
};

} // namespace gr::irs
