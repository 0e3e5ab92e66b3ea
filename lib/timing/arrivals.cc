// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/arrivals.h"

#include "timing/quantile.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! A little over the 500 ppm that is promised.
constexpr double max_drift = 600e-6;
constexpr double delivery_s = 0.02;
//! The floor is fitted to this much of the past, and to at least this many deliveries.
constexpr double memory_s = 12.0;
constexpr std::size_t least_points = 32;
//! A floor that has stood for this long is known, so a fall below it is news.
constexpr double mature_s = 2.0;
//! A backlog shrinks, but after a loss the offsets stay at one level. It takes this many
//! late deliveries, with this many at that level for this long, to tell the two apart.
constexpr std::size_t late_for_loss = 4;
constexpr std::size_t level_for_loss = 3;
constexpr double level_s = 0.1;
constexpr double loss_patience_s = 3.0;
constexpr std::size_t patience_deliveries = 20;
//! More changes of the floor than this, all one way, are a wrong rate.
constexpr int max_changes = 6;
constexpr double least_fall_s = 2e-3;

} // namespace

Arrivals::Arrivals(double least_tolerance_s, double most_tolerance_s)
    : d_least_tolerance_s(least_tolerance_s),
      d_most_tolerance_s(std::max(least_tolerance_s, most_tolerance_s))
{
}

void Arrivals::limit_tolerance(double most_s)
{
    d_most_tolerance_s = std::max(d_least_tolerance_s, most_s);
}

const Arrivals::Stretch* Arrivals::find(std::uint64_t number) const
{
    const auto found = std::find_if(d_stretches.begin(),
                                    d_stretches.end(),
                                    [&](const Stretch& s) { return s.number == number; });
    return found == d_stretches.end() ? nullptr : &*found;
}

double Arrivals::floor_s(const Stretch& stretch, double stream_s) const
{
    return stretch.intercept_s + d_drift * stream_s;
}

double Arrivals::position_s(const Stretch& stretch, double host_s) const
{
    return (host_s - stretch.intercept_s) / (1 + d_drift);
}

double Arrivals::lateness_s(const Stretch& stretch, const Point& point) const
{
    return point.offset_s - floor_s(stretch, point.stream_s);
}

double Arrivals::tolerance_s() const
{
    return std::min(d_least_tolerance_s + 3 * d_jitter_s, d_most_tolerance_s);
}

double Arrivals::drift_error() const
{
    double longest_s = 1e-9;
    for (const Stretch& stretch : d_stretches) {
        if (!stretch.points.empty()) {
            longest_s = std::max(
                longest_s, stretch.points.back().stream_s - stretch.points[0].stream_s);
        }
    }
    return std::min(2 * max_drift,
                    (d_least_tolerance_s / 4 + 2 * d_jitter_s) / longest_s);
}

void Arrivals::observe(double stream_s, double host_s)
{
    const Point point = { stream_s, host_s - stream_s };
    d_now_s = host_s;
    if (d_stretches.empty()) {
        begin_stretch(-HUGE_VAL, point.offset_s, false);
        d_promptest = d_last_fall = point;
        d_delivery_s = host_s;
    } else if (host_s - d_delivery_s > delivery_s) {
        close_delivery();
        d_promptest = point;
        d_on_floor = false;
        d_delivery_s = host_s;
    } else if (point.offset_s <= d_promptest.offset_s) {
        d_promptest = point;
    }
    if (lateness_s(d_stretches.back(), point) < 0) {
        take_early(point);
    }
    Stretch& stretch = d_stretches.back();
    const double unseen_s = std::min(stream_s - stretch.end_s, 1.0);
    if (lateness_s(stretch, point) <= tolerance_s() + drift_error() * unseen_s) {
        stretch.end_s = stream_s;
        d_on_floor = true;
        d_on_floor_at_s = host_s;
    }
}

void Arrivals::take_early(const Point& point)
{
    // Lost samples never come back, so that rise was only a long backlog.
    while (d_stretches.size() > 1 && d_stretches.back().rose &&
           lateness_s(d_stretches.end()[-2], point) <= tolerance_s()) {
        d_stretches.pop_back();
        --d_losses;
    }
    Stretch& stretch = d_stretches.back();
    const double early_s = -lateness_s(stretch, point);
    const bool mature =
        !stretch.points.empty() && stretch.end_s - stretch.points[0].stream_s > mature_s;
    // A fall comes in many small arrivals.
    d_fallen_s += std::max(early_s, 0.0);
    if (mature && d_fallen_s > std::max(2 * tolerance_s(), least_fall_s)) {
        begin_stretch(point.stream_s, stretch.intercept_s - early_s, false);
        d_late.clear();
    } else if (early_s > 0) {
        stretch.intercept_s -= early_s;
    }
}

void Arrivals::begin_stretch(double begin_s, double intercept_s, bool rose)
{
    d_stretches.push_back({ d_begun++, begin_s, begin_s, intercept_s, rose });
}

void Arrivals::close_delivery()
{
    if (d_previous) {
        d_differences_s.push_back(
            std::abs(d_promptest.offset_s - d_previous->offset_s -
                     d_drift * (d_promptest.stream_s - d_previous->stream_s)));
        if (d_differences_s.size() > least_points) {
            d_differences_s.pop_front();
        }
        // Stalls and losses spoil some, which matters most while there are few.
        d_jitter_s =
            1.5 * quantile(d_differences_s.begin(), d_differences_s.end(), 1.0 / 3);
    }
    d_previous = d_promptest;
    d_fallen_s = 0.0;
    if (d_on_floor) {
        d_late.clear();
        d_stretches.back().points.push_back(d_promptest);
    } else {
        d_late.push_back(d_promptest);
        look_for_loss();
    }
    forget_old();
    fit();
    count_falls();
}

void Arrivals::look_for_loss()
{
    const Stretch& old = d_stretches.back();
    // A second loss may have followed the first, so each start is tried.
    for (std::size_t first = 0; first + late_for_loss <= d_late.size(); ++first) {
        double rise_s = HUGE_VAL;
        for (std::size_t i = first; i < d_late.size(); ++i) {
            rise_s = std::min(rise_s, lateness_s(old, d_late[i]));
        }
        std::deque<Point> level;
        for (std::size_t i = first; i < d_late.size(); ++i) {
            if (lateness_s(old, d_late[i]) <= rise_s + tolerance_s()) {
                level.push_back(d_late[i]);
            }
        }
        if (rise_s > tolerance_s() && level.size() >= level_for_loss &&
            level.back().stream_s == d_late.back().stream_s &&
            level.back().stream_s - level[0].stream_s >= level_s) {
            // The first may be from before the loss, and that late by chance.
            level.pop_front();
            begin_stretch(level[0].stream_s, old.intercept_s + rise_s, true);
            d_stretches.back().end_s = level.back().stream_s;
            d_stretches.back().points = std::move(level);
            d_on_floor_at_s = d_now_s;
            d_late.clear();
            ++d_losses;
            return;
        }
    }
    if (d_late.size() > 4 * patience_deliveries) {
        d_late.pop_front();
    }
}

void Arrivals::forget_old()
{
    std::size_t count = 0;
    for (const Stretch& stretch : d_stretches) {
        count += stretch.points.size();
    }
    const double oldest_s = d_stretches.back().end_s - memory_s;
    while (count > least_points) {
        std::deque<Point>& points = d_stretches[0].points;
        if (points.empty()) {
            d_stretches.pop_front();
        } else if (points[0].stream_s < oldest_s) {
            points.pop_front();
            --count;
        } else {
            break;
        }
    }
}

// The floors lie under all their points, share one slope, and are as high as they can be
// on average. That height is concave in the slope, so bisection finds its top.
void Arrivals::fit()
{
    const auto lower_floors = [this](double drift) {
        double gradient = 0.0;
        for (Stretch& stretch : d_stretches) {
            double touch_s = 0.0;
            double lowest_s = HUGE_VAL;
            for (const Point& point : stretch.points) {
                gradient += point.stream_s;
                if (point.offset_s - drift * point.stream_s < lowest_s) {
                    lowest_s = point.offset_s - drift * point.stream_s;
                    touch_s = point.stream_s;
                }
            }
            gradient -= touch_s * stretch.points.size();
            stretch.intercept_s =
                stretch.points.empty()
                    ? stretch.intercept_s + (d_drift - drift) * stretch.end_s
                    : lowest_s;
        }
        d_drift = drift;
        return gradient;
    };
    double drift = 0.0;
    for (int halving = 1; halving < 14; ++halving) {
        const double gradient = lower_floors(drift);
        drift +=
            gradient == 0 ? 0 : std::copysign(std::ldexp(max_drift, -halving), gradient);
    }
    lower_floors(drift);
}

void Arrivals::count_falls()
{
    const Stretch& stretch = d_stretches.back();
    const Point now = { stretch.end_s, floor_s(stretch, stretch.end_s) };
    const double since_s = now.stream_s - d_last_fall.stream_s;
    if (since_s > mature_s) {
        d_falls = 0;
        d_last_fall = now;
    } else if (since_s > 0.25 &&
               now.offset_s < d_last_fall.offset_s - least_fall_s - max_drift * since_s) {
        ++d_falls;
        d_last_fall = now;
    }
}

std::string Arrivals::fault() const
{
    if (d_falls > max_changes) {
        return "samples keep arriving sooner than they can have been captured: the "
               "sample rate is wrong, or the source is not live";
    }
    int small_rises = 0;
    for (std::size_t i = 1; i < d_stretches.size(); ++i) {
        const double rise_s = d_stretches[i].intercept_s - d_stretches[i - 1].intercept_s;
        small_rises += d_stretches[i].rose && rise_s < 2 * tolerance_s() ? 1 : 0;
    }
    if (small_rises > max_changes || (d_now_s - d_on_floor_at_s > loss_patience_s &&
                                      d_late.size() >= patience_deliveries)) {
        return "samples arrive later and later: the sample rate is wrong, samples are "
               "lost all the time, or the host cannot keep up; check or lower the rate";
    }
    return {};
}

} // namespace gr::irs
