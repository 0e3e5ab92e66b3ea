// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/configuration.h>
#include <gnuradio/irs/reception.h>

#include <cmath>
#include <optional>
#include <string>

namespace gr::irs {

// What the parts of a run pass to each other. lib/blocks/messages.h turns these into
// PMTs.

enum class Kind {
    probe, //!< measured for the search
    check, //!< an early probe once more, to show drift
    best,  //!< the result; it replaces the probes still waiting in a sink
};

//! When the host's clock read `host_ns`, the radio's read `radio_ns` or up to `guard_s`
//! more.
struct RadioClock {
    std::int64_t radio_ns = 0;
    std::int64_t host_ns = 0;
    double guard_s = 0.0;
};

//! A configuration on its way to the surface.
struct Probe {
    Configuration configuration = {};
    Kind kind = Kind::probe;
    std::uint64_t run = 0;
    std::uint64_t sequence = 0; //!< counts every sending, repeats too
    bool last = false;          //!< its measurement ends the run
    //! The least time from its latest bound to the next probe's earliest.
    double hold_s = 0.0;
    std::optional<RadioClock> radio_clock = {}; //!< known if the stream has time tags
    bool withdraws = false; //!< the probes that still wait in a sink are no longer wanted
    bool tracking = false;  //!< it follows a beam, and so is time on the link
    // Of the search that planned it, so that the blocks it passes can check their own
    // settings. 0 and "" if it does not say.
    int levels = 0;
    std::string method = {};

    //! False for a configuration that was set by hand, for which no run waits.
    bool planned() const { return sequence > 0; }

    //! True if a sink that gets this probe should forget `waiting`.
    bool supersedes(const Probe& waiting) const
    {
        return withdraws || run > waiting.run ||
               (kind == Kind::best && waiting.kind != Kind::best);
    }
};

enum class Clock {
    host,       //!< CLOCK_MONOTONIC
    radio,      //!< the time of the stream's rx_time tags
    simulation, //!< as radio, but it stands still while no probe is waiting
};

//! A sink's report on one probe. Reports come in the order in which probes were sent.
struct Applied {
    Probe probe = {};
    Clock clock = Clock::host;
    std::int64_t earliest_ns = 0; //!< before this the surface still held the previous one
    std::int64_t latest_ns = 0;   //!< by this it had taken effect
    //! The sink's promise that no later probe takes effect before this. It is at least
    //! `hold_s` after the latest bound, unless the command came late.
    std::int64_t until_ns = 0;
    bool doubt = false; //!< it may not have taken effect at all
};

struct Measurement {
    Probe probe = {};
    double power = 0.0;        //!< linear
    std::uint64_t samples = 0; //!< how many were averaged; 0 if unknown
    double time_s = 0.0;       //!< of the window's start, since the stream began
    bool clipped = false;
    //! With some measurements of a live run, among them its first and its last.
    std::optional<ReceptionReport> reception = {};
    //! If there are several, each of them, with NaN for one that was missed. `power` is
    //! then the sum of the others.
    std::vector<double> powers = {};

    std::vector<double> each_power() const
    {
        return powers.empty() ? std::vector{ power } : powers;
    }
    void set_powers(std::vector<double> all)
    {
        power = 0.0;
        for (const double one : all) {
            power += std::isnan(one) ? 0.0 : one;
        }
        powers = all.size() > 1 ? std::move(all) : std::vector<double>();
    }
};

} // namespace gr::irs
