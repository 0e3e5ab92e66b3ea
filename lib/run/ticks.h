// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>
#include <optional>
#include <vector>

namespace gr::irs {

/*!
 * Pairs probes with reports that come on their senders' own clocks. It has no clock, and
 * is told the time in seconds.
 *
 * A tick begins when the surface holds a probe, and no earlier report counts for it. It
 * is complete once each receiver has reported or is overdue, and one has done so after
 * the window. A slow sender so gives one report to a tick, and a fast one a window's
 * worth. docs/reference/links.md gives the rules in full.
 */
class Ticks
{
public:
    //! A receiver whose pace is not yet known is waited for for `silence_s`.
    Ticks(std::size_t receivers, double window_s, double silence_s);

    void begin(double now_s);
    //! The silence until now was the probe's doing, and says nothing of a sender's pace.
    void excuse_silence(double now_s) { d_excused_s = now_s; }
    void add(std::size_t receiver, double power, double now_s);

    enum class State {
        waiting,
        complete,
        silent, //!< every receiver is overdue
    };
    State state(double now_s) const;

    //! Of a complete tick: each receiver's median, or NaN if it sent nothing.
    std::vector<double> powers() const;

private:
    //! The median of a figure over the last few ticks.
    class Usual
    {
    public:
        void add(std::optional<double> value);
        std::optional<double> value() const { return d_median; }

    private:
        std::deque<double> d_recent;
        std::optional<double> d_median;
    };

    struct Receiver {
        std::optional<double> last_s;
        // Of this tick.
        std::deque<double> powers;
        std::optional<double> wait_s; //!< for its first report
        std::optional<double> gap_s;  //!< the longest before any of its reports
        // Of earlier ones.
        Usual usual_wait_s;
        Usual usual_gap_s;
    };

    double patience_s(const Receiver& receiver) const;

    std::vector<Receiver> d_receivers;
    double d_window_s;
    double d_silence_s;
    std::optional<double> d_first_s; //!< when the first tick began
    double d_begin_s = 0.0;
    double d_excused_s = 0.0;
};

} // namespace gr::irs
