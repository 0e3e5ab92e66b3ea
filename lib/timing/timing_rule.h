// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"
#include "timing/clock_map.h"
#include "timing/packet_windows.h"
#include "timing/power_history.h"
#include "timing/radio_clock.h"
#include "timing/rule_event.h"
#include "timing/step_response.h"
#include "timing/symptoms.h"

#include <gnuradio/irs/timing.h>

#include <string>

namespace gr::irs {

//! What became of a probe.
struct WindowVerdict {
    Measurement measurement;
    const char* void_cause = nullptr;     //!< set if it must be measured again
    std::vector<ReadingRange> parts = {}; //!< the readings that count
};

//! True if a window with this void cause is wanted again even if another receiver has
//! measured the probe.
bool wanted_again(std::string_view void_cause);
//! True if it need only be sent again when there is nothing else to send.
bool can_wait(std::string_view void_cause);

/*!
 * A reading counts for a probe only if the surface certainly held that probe while every
 * one of its samples was captured.
 *
 * A window opens at the probe's latest bound plus the settling time and closes at the
 * next probe's earliest. The class has no thread and no clock: it is told when things
 * arrived.
 */
class TimingRule
{
public:
    //! Each reading is the power of `length` samples.
    TimingRule(const Timing& timing, int length);

    //! The next reading starts at `time_ns` on the radio's clock.
    void tag_time(std::int64_t time_ns);
    //! Readings come at `reading_rate_hz` from here on.
    void tag_rate(double reading_rate_hz);
    void tag_clipped();
    //! What the meter knows of the tone, from the next reading on.
    void tag_tone(const Tone& tone);
    void tag_packet(const PacketMark& mark);
    void add_readings(const float* readings, std::size_t count);
    //! The readings so far had reached the host by `host_ns`.
    void arrived(std::int64_t host_ns);

    //! The sink reports on this clock. add_report() implies it.
    void use_clock(Clock clock);
    void add_report(Applied applied);

    //! `listener` hears of each of the calls above that is not refused.
    void tell_also(RuleListener listener) { d_listener = std::move(listener); }
    //! Makes the call that a listener heard of.
    void take(const RuleEvent& event);

    //! A fresh start for another run: forgets the reports, any fault and the clock map,
    //! but not the stream's tags or that it has warmed up.
    void restart();

    //! The oldest probe's verdict, once it can be given.
    std::optional<WindowVerdict> next_verdict();

    //! The readings from before a switch to the end of its hold, for calibration. Call it
    //! right after the verdict. There are none if samples were lost.
    Step step_of(const Applied& applied) const;

    //! The stream has warmed up and its clock is known, so that probing may start.
    bool ready() const { return d_clock == Clock::simulation || d_settled; }
    bool simulated() const { return d_clock == Clock::simulation; }
    //! How long a sink must hold each probe for its window to be long enough.
    double hold_s() const
    {
        const bool host = d_clock == Clock::host;
        const double hold_s =
            needed_s() + d_windows.longer_s(d_packets, host && d_map.searching());
        return host ? d_map.hold_s(hold_s) : hold_s;
    }
    //! How many probes may wait in the sink.
    std::uint64_t ahead() const;
    //! True if verdicts may come any number of probes late.
    bool may_lag() const { return d_clock == Clock::host; }
    std::optional<RadioClock> radio_clock() const;
    std::uint64_t overflows() const { return d_overflows; }
    //! Why no measurement can be trusted any more; empty while they can.
    const std::string& fault() const { return d_fault; }

    //! The most readings to add between calls of next_verdict().
    static constexpr std::size_t max_chunk = 1 << 14;

private:
    struct Pending {
        Applied applied;
        const char* void_cause;
    };

    void echo(const RuleEvent& event) const;
    double reading_s() const { return d_length / d_timing.rate_hz; }
    std::int64_t guard_ns() const;
    double needed_s() const;
    ClockMap new_map() const;
    std::uint64_t wanted_readings() const;
    void lose_clock(bool host_too);
    const char* fault_of(const Applied& applied) const;
    std::optional<ClockMap::Place> place(const Applied& applied) const;
    const char* fault_of(const PowerHistory::Span& span) const;
    void note_stillness(const PowerHistory::Span& span);
    void look_for_bursts();
    std::vector<float> keep_packets(WindowVerdict& verdict);
    WindowVerdict conclude(const PowerHistory::Span& span, const char* void_cause);
    void count_void(const char* cause);
    ReceptionReport reception() const;

    RuleListener d_listener;
    Timing d_timing;
    int d_length;
    PowerHistory d_history;
    ClockMap d_map;            //!< for sinks on the host's clock
    RadioClockBounds d_bounds; //!< for those that must know the radio's
    Symptoms d_symptoms;
    Packets d_packets;
    PacketWindows d_windows;
    std::optional<std::int64_t> d_first_switch_ns; //!< of any run, on the sink's clock
    bool d_probed = false;   //!< a window of this run has been placed
    std::size_t d_early = 0; //!< pending reports that waited for the delay with that one
    std::optional<Tone> d_tone;
    std::optional<std::int64_t> d_tone_moved_ns;   //!< stream time
    std::optional<std::int64_t> d_first_report_ns; //!< host time
    std::uint64_t d_measured = 0;
    Clock d_clock = Clock::host;
    std::deque<Pending> d_pending;

    bool d_tagged = false;
    bool d_settled = false;
    std::optional<std::int64_t> d_start_ns; //!< stream time of the first reading
    std::optional<std::int64_t> d_first_arrival_ns;
    std::int64_t d_arrival_ns = 0;
    std::int64_t d_steady_since_ns = 0; //!< host time
    //! Host time of the first arrival since the start or restart().
    std::optional<std::int64_t> d_map_begun_ns;
    int d_clock_losses = 0;
    std::uint64_t d_overflows = 0;
    std::uint64_t d_voids_running = 0;
    std::int64_t d_first_void_ns = 0;
    std::string d_fault;
};

} // namespace gr::irs
