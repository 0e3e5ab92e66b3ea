// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

namespace gr::irs {

/*!
 * What the arrival times of a stream say of its clock: its drift, and where samples were
 * lost. docs/theory/timing.md explains it.
 *
 * A sample's *offset* is its arrival on the host's clock less its time in the stream.
 * Buffers and stalls only add to it, so the smallest offsets lie on a line, the *floor*.
 * Its slope is the drift. Lost samples raise it for good, and so start a new *stretch*.
 * Times are seconds from any origin.
 */
class Arrivals
{
public:
    struct Point {
        double stream_s;
        double offset_s;
    };

    //! A part of the stream in which no more than tolerance_s() of samples are missing.
    struct Stretch {
        std::uint64_t number;
        double begin_s;
        double end_s;       //!< the last sample that arrived on the floor
        double intercept_s; //!< the floor at stream time 0
        bool rose;          //!< its floor is above that of the stretch before
        std::deque<Point> points = {};
    };

    //! An arrival is on the floor if it is at most a tolerance late. That grows with the
    //! stream's jitter, within these limits.
    Arrivals(double least_tolerance_s, double most_tolerance_s);

    void limit_tolerance(double most_s);

    //! The samples up to `stream_s` had arrived by `host_s`.
    void observe(double stream_s, double host_s);

    //! The recent ones, oldest first. There is one from the first arrival on.
    const std::deque<Stretch>& stretches() const { return d_stretches; }
    const Stretch* find(std::uint64_t number) const;
    double floor_s(const Stretch& stretch, double stream_s) const;
    //! The sample that would arrive at `host_s`, if it came on the floor.
    double position_s(const Stretch& stretch, double host_s) const;

    //! Seconds that the host's clock gains in a second of the stream.
    double drift() const { return d_drift; }
    double drift_error() const;
    //! The typical difference in offset between one delivery and the next.
    double jitter_s() const { return d_jitter_s; }
    bool knows_jitter() const { return d_differences_s.size() >= 5; }
    double tolerance_s() const;
    std::uint64_t losses() const { return d_losses; }
    //! Why the arrivals fit no clock; empty if they do.
    std::string fault() const;

private:
    double lateness_s(const Stretch& stretch, const Point& point) const;
    void take_early(const Point& point);
    void close_delivery();
    void look_for_loss();
    void begin_stretch(double begin_s, double intercept_s, bool rose);
    void forget_old();
    void fit();
    void count_falls();

    double d_least_tolerance_s;
    double d_most_tolerance_s;
    std::deque<Stretch> d_stretches;
    std::uint64_t d_begun = 0;
    std::uint64_t d_losses = 0;
    double d_drift = 0.0;

    // A delivery is the arrivals of a few milliseconds. Its promptest stands for it.
    Point d_promptest = {};
    bool d_on_floor = false;
    double d_delivery_s = 0.0; //!< when it began, on the host's clock
    double d_fallen_s = 0.0;   //!< by how much it has lowered the floor
    std::optional<Point> d_previous;
    std::deque<double> d_differences_s;
    double d_jitter_s = 0.0;
    std::deque<Point> d_late; //!< the deliveries since the last one on the floor

    double d_now_s = 0.0;
    double d_on_floor_at_s = 0.0;
    Point d_last_fall = {};
    int d_falls = 0;
};

} // namespace gr::irs
