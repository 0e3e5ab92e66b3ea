// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/bursts.h"
#include "timing/packet_mark.h"

namespace gr::irs {

//! Packets of one link differ in power by less than this ratio, which is 1.5 dB.
constexpr double unlike_powers = 1.4;

//! Which readings of a stream are our link's: those in marked packets if the meter marks
//! them, else those in bursts. docs/packets.md explains it.
class Packets
{
public:
    //! Each reading is the power of `length` samples. The last `capacity` are covered.
    Packets(int length, std::size_t capacity)
        : d_bursts(length, capacity), d_capacity(capacity)
    {
    }

    void add(const float* readings, std::size_t count);
    void mark(const PacketMark& mark);
    Bursts& bursts() { return d_bursts; }
    const Bursts& bursts() const { return d_bursts; }

    //! False for a steady signal, of which every reading counts.
    bool gated() const { return d_marked || d_bursts.noticed(); }
    bool marked() const { return d_marked; }
    BurstPattern pattern() const; //!< of our recent packets

    //! The parts of a few readings in which the surface's steps can show.
    std::vector<ReadingRange> on_air(ReadingRange range) const;
    //! The parts of a window in which nothing but one of ours is on.
    std::vector<ReadingRange> alone(ReadingRange window) const;
    //! True if the last of ours in `window` began while something else was on.
    bool crowded(ReadingRange window) const;

private:
    struct Packet : ReadingRange {
        bool ends_with_power; //!< else `end` is marked, or will be
    };
    using Index = std::deque<Packet>::const_iterator;

    Index first_for(ReadingRange range) const;
    bool begins_alone(const Index& packet) const;
    ReadingRange extent(const Index& packet, std::uint64_t end) const;
    ReadingRange lone_part(const Index& packet, ReadingRange window) const;

    Bursts d_bursts;
    std::size_t d_capacity;
    std::uint64_t d_readings = 0;
    bool d_steady = false;
    bool d_marked = false;
    std::deque<Packet> d_packets;
};

} // namespace gr::irs
