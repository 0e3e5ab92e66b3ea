// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/burst_watch.h"
#include "timing/bursts.h"
#include "timing/packet_mark.h"

namespace gr::irs {

//! Packets of one link differ in power by less than this ratio, which is 1.5 dB.
constexpr double unlike_powers = 1.4;

//! Which readings of a stream are our link's: those in marked packets if the meter marks
//! them, else those in bursts. docs/theory/packets.md explains it.
class Packets
{
public:
    //! Each reading is the power of `length` samples. The last `capacity` are covered.
    Packets(int length, double reading_s, std::size_t capacity)
        : d_watch(length, reading_s), d_bursts(length, capacity), d_capacity(capacity)
    {
    }

    void add(const float* readings, std::size_t count);
    void mark(const PacketMark& mark);
    //! As for a BurstWatch.
    void surface_still(ReadingRange range);
    void surface_switched(double switch_s, double hold_s)
    {
        d_watch.surface_switched(switch_s, hold_s);
    }
    void restart() { d_watch.restart(); }

    std::uint64_t readings() const { return d_readings; }
    const Bursts& bursts() const { return d_bursts; }

    //! False for a steady signal, of which every reading counts.
    bool gated() const { return d_marked || d_bursts.noticed(); }
    bool marked() const { return d_marked; }
    bool glimpsed() const { return d_watch.glimpsed(); }
    const BurstPattern& pattern() const { return d_pattern; } //!< of our recent packets

    //! What is ours alone of the level with this index, if that can be compared with
    //! other packets. One of under `brief` readings that leads into a longer one is a
    //! header.
    std::optional<Level> plateau(std::size_t index, double brief) const;
    //! The parts of a window in which nothing but one of ours is on.
    std::vector<ReadingRange> alone(ReadingRange window) const;
    //! True if one of ours can be seen to begin in `window`, alone or not.
    bool marked_in(ReadingRange window) const;

private:
    struct Packet : ReadingRange {
        bool ends_with_power; //!< else `end` is marked, or will be
    };
    using Index = std::deque<Packet>::const_iterator;

    std::optional<double> floor() const;
    void take_stock(const float* readings, std::size_t count);
    BurstPattern marked_pattern() const;
    std::uint64_t usual_head() const;
    Index first_for(ReadingRange range) const;
    bool begins_alone(const Index& packet) const;
    ReadingRange extent(const Index& packet, std::uint64_t end) const;
    ReadingRange lone_part(const Index& packet, ReadingRange window) const;

    BurstWatch d_watch;
    Bursts d_bursts;
    std::size_t d_capacity;
    std::uint64_t d_readings = 0;
    bool d_steady = false;
    bool d_marked = false;
    std::deque<Packet> d_packets;
    std::uint64_t d_head = 0; //!< readings of a marked packet before its body
    BurstPattern d_pattern;
    double d_pattern_expires = 0.0; //!< at this reading
};

} // namespace gr::irs
