// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"
#include "timing/packets.h"
#include "timing/power_history.h"

#include <map>
#include <string>

namespace gr::irs {

//! What the windows of one run make of a signal that comes in packets: how long to hold a
//! probe, when to measure it again, and what is wrong. See docs/theory/packets.md.
class PacketWindows
{
public:
    static constexpr const char* no_packet = "no packet fell in the window";
    //! The same for a probe that was chosen before any had been measured. By now, others
    //! are worth more.
    static constexpr const char* no_early_packet = "no packet fell in an early window";

    //! `wanted` readings make a steady signal's window.
    PacketWindows(double reading_s, std::uint64_t wanted)
        : d_reading_s(reading_s), d_wanted(wanted)
    {
    }

    //! By how much a window must be longer than a steady signal's. Short ones make more
    //! steps, which helps while the delay is `searched` for.
    double longer_s(const Packets& packets, bool searched) const;

    struct Outcome {
        std::vector<ReadingRange> parts; //!< that count; none if it is measured again
        std::vector<float> readings;     //!< of those parts
    };
    Outcome measure(const Packets& packets,
                    const PowerHistory& history,
                    ReadingRange window,
                    const Probe& probe);

    //! Why the run cannot go on; empty while it can.
    const std::string& fault() const { return d_fault; }
    //! Fills in the packets' figures, and a diagnosis if there is none yet.
    void describe(const Packets& packets, ReceptionReport& reception) const;

private:
    //! The windows without a packet that one configuration has had in a row.
    struct Silence {
        double readings = 0.0;
        std::uint64_t last = 0; //!< where the newest ended
    };

    bool vanished(const Probe& probe, ReadingRange window, double wait);
    void compare(const LevelTrace& levels,
                 ReadingRange window,
                 const std::vector<ReadingRange>& parts);
    void give_up(const Packets& packets);

    double d_reading_s;
    std::uint64_t d_wanted;
    std::map<Configuration, Silence> d_silences;
    std::uint64_t d_listened_to = 0; //!< where the last window ended
    std::uint64_t d_heard = 0;       //!< and the last one with a packet
    std::uint64_t d_unheard = 0;     //!< readings that have been listened to since then
    double d_crowded = 0.0;   //!< windows since then in which ours fell on another's
    double d_vanishing = 0.1; //!< the share of recent probes that read as noise
    double d_pairs = 0.0;     //!< of packets in one window
    double d_unlike = 0.0;    //!< of those, in power
    std::string d_fault;
};

} // namespace gr::irs
