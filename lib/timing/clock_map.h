// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/arrivals.h"
#include "timing/delay_odds.h"
#include "timing/step_trace.h"

#include <gnuradio/irs/reception.h>
#include <gnuradio/irs/timing.h>

namespace gr::irs {

/*!
 * The map from the host's clock to one stream. docs/theory/timing.md explains it.
 *
 * Arrivals give the drift and the losses. What they cannot show is the *delay*: the
 * shortest time from a switch to the arrival of its samples. The steps that the switches
 * make in the power pin that, unless a guard bounds it. The class has no thread and no
 * clock.
 */
class ClockMap
{
public:
    //! Where a span of the host's time certainly lies in the stream.
    struct Place {
        std::int64_t open_ns = 0;
        std::int64_t close_ns = 0;
        const char* void_cause = nullptr; //!< set if nobody can say
        bool on_purpose = false;          //!< void only so that more steps are made
    };

    //! `history_s` is how long the history keeps a reading.
    ClockMap(const Timing& timing, double reading_s, double history_s);

    //! All of `history` had reached the host by `host_ns`. If the signal comes in
    //! `packets`, steps are looked for only in those.
    void arrived(const PowerHistory& history,
                 std::int64_t host_ns,
                 const Packets* packets = nullptr);
    //! The surface switched between two bounds, and holds that probe until `until_ns`.
    void
    switched(std::int64_t earliest_ns, std::int64_t latest_ns, std::int64_t until_ns);

    //! Nothing while the map cannot tell yet.
    std::optional<Place> place(std::int64_t open_ns, std::int64_t close_ns) const;

    //! How long to hold the next probe, so that `needed_s` of it can be placed. While the
    //! delay is looked for this varies, since even switches fit many delays.
    double hold_s(double needed_s) const;
    //! How many probes may wait in the sink, so that a change of hold takes effect soon.
    std::uint64_t ahead() const;

    //! True while windows wait for the delay to be found.
    bool searching() const { return d_state == State::searching; }

    //! Fills in the timing.
    void describe(ReceptionReport& reception) const;
    //! True if the power has been seen to step with the switches.
    bool saw_steps() const { return d_p_wrong < 1; }
    //! Why nothing can be placed any more; empty while it can.
    std::string fault() const { return d_arrivals.fault(); }

    static constexpr double max_delay_s = 0.5;
    //! The cause of every window that is void on purpose.
    static constexpr const char* more_steps_wanted = "too few steps had shown the delay";

private:
    enum class State {
        guarded,   //!< the delay is at most the guard, as given
        searching, //!< for the first time, or after a break in the arrivals
        pinned,    //!< by the steps
        carried,   //!< over a break, by the arrivals alone
        assumed,   //!< without proof, since the steps are too faint or absent
    };
    struct Switch {
        double earliest_s;
        double latest_s;
        double held_s;
    };
    //! The floor under the switches that pinned the delay, as it then was.
    struct Anchor {
        std::uint64_t stretch;
        double stream_s;
        double floor_s;
        double expires_s;
    };

    //! The most switches that following the delay looks back over.
    static constexpr std::size_t most_to_follow = 512;
    //! The switches on either side of a window that can speak against it.
    static constexpr std::ptrdiff_t witnesses = 16;
    //! After this long without steps, or a pause in the switches, arrivals carry the map.
    static constexpr double fresh_s = 3.0;

    double host_s(std::int64_t ns) const;
    std::int64_t stream_ns(double stream_s) const;
    const Arrivals::Stretch& newest() const { return d_arrivals.stretches().back(); }
    bool looking() const;
    bool rough() const;
    double fine_tolerance_s() const;
    Interval reach() const;
    Interval all_delays() const;
    Interval margins() const;
    double last_step_s() const;

    void judge_jitter(double now_s);
    void follow_floor();
    void look_again(Interval expected, Interval otherwise, double since_s);
    void update(const PowerHistory& history, const Packets* packets);
    void feed_trace(const PowerHistory& history, const Packets* packets);
    void extend_trace(const PowerHistory& history, const Packets* packets);
    void
    weigh(const Switch& one, const Arrivals::Stretch& stretch, DelayOdds& odds) const;
    void weigh(const Switch& one, DelayOdds& odds) const;
    DelayOdds::Peak peak_of(DelayOdds& odds) const;
    DelayOdds::Peak weigh_all_delays();
    void search(bool starved);
    void stop_waiting(const DelayOdds::Peak& peak, bool starved);
    bool contradicted(const Arrivals::Stretch& stretch, double open_s) const;
    void follow();
    void pin(Interval delay, double oldest_s);
    void anchor_at(double stream_s);

    double d_reading_s;
    double d_settle_s;
    double d_history_s;
    double d_least_tolerance_s;
    double d_usual_hold_s;
    Interval d_guarded;
    State d_state;
    Arrivals d_arrivals;
    std::optional<std::int64_t> d_host_origin_ns;
    std::int64_t d_stream_origin_ns = 0;
    std::uint64_t d_stretch = 0;   //!< the newest, as of the last arrival
    double d_floor_s = 0.0;        //!< and its floor
    double d_rough_until_s = -1e9; //!< in the stream

    //! Those since the last break that were not yet forgotten, oldest first.
    std::deque<Switch> d_switches;
    std::uint64_t d_switched = 0;
    double d_period_s = 0.0; //!< 0 until a few have been seen
    double d_mean_period_s = 0.0;
    double d_gap_s = 0.0; //!< the usual width of a switch's bounds
    std::optional<StepTrace> d_trace;
    double d_updated_s = -1e9; //!< in the stream

    Interval d_delay;     //!< while searching, the expected one
    Interval d_otherwise; //!< the next likeliest
    std::optional<Anchor> d_anchor;
    double d_p_wrong = 1.0;
    double d_pinned_at_s = 0.0; //!< in the stream
    //! Windows that open before this, on the host's clock, may have had another delay.
    double d_valid_from_s = -1e9;
    std::uint64_t d_first_stretch = 0; //!< and so may the stretches before this
    int d_repeats = 0;
    double d_repeat_before_s = -1e9; //!< on the host's clock
    std::uint64_t d_assumed_switches = 0;
};

} // namespace gr::irs
