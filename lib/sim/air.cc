// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/air.h"

#include "base/checks.h"

namespace gr::irs {

Air::Air(Propagation room)
    : d_room(std::move(room)), d_channel(d_room->channel()), d_moves(d_room->moves())
{
}

void Air::advance_to(double time_s)
{
    if (d_moves && time_s != d_time_s) {
        d_channel = d_room->channel(0, 0.0, time_s);
    }
    d_time_s = time_s;
}

void Air::move_receiver(const Scene::Point& position_m)
{
    if (!d_room) {
        refuse("only a scene has a receiver that can be moved");
    }
    d_room->place(0, position_m);
    d_moves = d_room->moves();
    d_channel = d_room->channel(0, 0.0, d_time_s);
}

} // namespace gr::irs
