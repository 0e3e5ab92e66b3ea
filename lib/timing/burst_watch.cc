// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/burst_watch.h"

#include <cmath>
#include <numeric>

namespace gr::irs {
namespace {

// The shortest cell, so that neighbouring ones are nearly independent.
constexpr double least_cell_samples = 16;
constexpr double least_cell_s = 25e-6;
//! The least ratio of the powers at a burst's edge: a signal 3 dB below the noise.
constexpr float least_edge = 1.5F;
//! By how many of the quiet cells' standard deviations, in nepers, each loud one must
//! exceed them. Independent cells do that at about two places in a million.
constexpr double edge_deviations = 7;
//! Those of two bursts. A transmitter that starts, or a receiver, makes fewer.
constexpr std::size_t least_edges = 4;
constexpr std::size_t edges_for_floor = 32;
constexpr std::size_t most_edges_kept = 4096;
//! Evidence for bursts, or against them, counts for this long.
constexpr double watch_memory_s = 2.0;
//! The share of that time for which the power may be far below a true noise floor.
constexpr double most_under = 0.008;
//! The least share of the edges that begin or end at it. Two links that are on for 70 %
//! and 40 % of the time have about twice that.
constexpr double least_at_floor = 0.2;

//! The mean of `count` quiet cells, if the `loud` power stands clear of their scatter.
template <std::size_t count>
std::optional<double> quiet_beside(const float* quiet, float loud)
{
    const float mean = std::accumulate(quiet, quiet + count, 0.0F) / count;
    if (!(loud > least_edge * mean)) {
        return std::nullopt;
    }
    double squares = 0.0;
    for (std::size_t i = 0; i < count && mean > 0; ++i) {
        squares += std::pow(quiet[i] / mean - 1, 2);
    }
    const double deviation = std::sqrt(squares / (count - 1));
    return mean == 0 || std::log(loud / mean) > edge_deviations * deviation
               ? std::optional<double>(mean)
               : std::nullopt;
}

bool same_floor(double one, double other)
{
    return one <= least_edge * other && other <= least_edge * one;
}

} // namespace

BurstWatch::BurstWatch(int length, double reading_s)
    : d_reading_s(reading_s),
      d_cell(std::ceil(std::max(least_cell_samples / length, least_cell_s / reading_s)))
{
}

void BurstWatch::add(const float* readings, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        ++d_readings;
        d_sum += readings[i];
        if (++d_filled == d_cell) {
            add_cell(d_sum / d_cell);
            d_sum = 0;
            d_filled = 0;
        }
    }
}

void BurstWatch::add_cell(float power)
{
    std::uint64_t cell = d_cell;
    for (Scale& scale : d_scales) {
        const std::size_t at = scale.count++ % row_cells;
        scale.cells[at] = scale.cells[at + row_cells] = power;
        const float* const row = &scale.cells[at + 1];
        if (scale.count >= row_cells) {
            look_at(row, cell);
        }
        if (scale.count % 2 == 1) {
            return;
        }
        power = (row[row_cells - 2] + power) / 2;
        cell *= 2;
    }
    check_floor(power, cell);
}

void BurstWatch::look_at(const float* row, std::uint64_t cell)
{
    const auto try_edge = [&](std::size_t quiet, std::size_t loud, std::size_t between) {
        const float least = std::min({ row[loud], row[loud + 1], row[loud + 2] });
        if (const auto low = quiet_beside<quiet_cells>(row + quiet, least)) {
            const std::uint64_t first = d_readings - row_cells * cell;
            found({ { first, d_readings },
                    { first + between * cell, first + (between + 1) * cell },
                    loud > quiet,
                    *low });
        }
    };
    // No quiet cell is 2.5 deviations above their mean, so these hold at any edge.
    constexpr float least_step = 1.3F;
    if (row[quiet_cells + 1] > least_step * row[quiet_cells - 1]) {
        try_edge(0, quiet_cells + 1, quiet_cells);
    }
    if (row[loud_cells - 1] > least_step * row[loud_cells + 1]) {
        try_edge(loud_cells + 1, 0, loud_cells);
    }
}

void BurstWatch::found(const Edge& edge)
{
    // Longer cells, and the next row, show the same edge again.
    const std::uint64_t cell = edge.place.size();
    const ReadingRange near = { edge.place.first - cell, edge.place.end + cell };
    for (auto one = d_edges.rbegin(); one != d_edges.rend() && one->row.end > near.first;
         ++one) {
        if (one->rises == edge.rises && overlap(one->place, near).size() > 0) {
            return;
        }
    }
    if (d_edges.size() == most_edges_kept) {
        d_edges.pop_front();
    }
    d_edges.push_back(edge);
    if (!d_hold_s || d_edges.size() < 2) {
        return;
    }
    // A pulse that outlasts a switch, and is over before the next, is not the surface's
    // whatever the radio's delay. Each edge may be a cell off.
    const Edge& rise = d_edges[d_edges.size() - 2];
    const double loud = ReadingRange{ rise.place.end, edge.place.first }.size();
    const double slack = rise.place.size() + cell;
    if (rise.rises && !edge.rises && same_floor(rise.low, edge.low) &&
        (loud - slack) * d_reading_s > d_switch_s &&
        (loud + slack) * d_reading_s < *d_hold_s) {
        count(d_edges.back());
    }
}

void BurstWatch::surface_still(ReadingRange range)
{
    for (; !d_edges.empty() && d_edges.front().row.end <= range.end;
         d_edges.pop_front()) {
        if (d_edges.front().row.first >= range.first && !d_edges.front().counted) {
            count(d_edges.front());
        }
    }
}

void BurstWatch::surface_switched(double switch_s, double hold_s)
{
    d_switch_s = std::max(switch_s, 0.9 * d_switch_s);
    d_hold_s = std::min(hold_s, d_hold_s.value_or(hold_s));
}

void BurstWatch::restart()
{
    d_hold_s.reset();
    d_under_s = 0.0;
    d_judged = d_at_floor = 0;
    d_refuted = false;
}

// Where one packet falls on another, the quiet side is a packet too. So the floor is the
// mean of the lowest few.
void BurstWatch::count(Edge& edge)
{
    edge.counted = true;
    d_over_s = 0.0;
    if (d_floor && d_hold_s) {
        ++d_judged;
        d_at_floor += same_floor(edge.low, *d_floor) ? 1 : 0;
        d_refuted |=
            d_judged >= edges_for_floor && d_at_floor < least_at_floor * d_judged;
    }
    d_lows.push_back(edge);
    const auto expired = [&](const Edge& one) {
        return ReadingRange{ one.row.end, edge.row.end }.size() * d_reading_s >
               watch_memory_s;
    };
    while (d_lows.size() > edges_for_floor || expired(d_lows.front())) {
        d_lows.pop_front();
    }
    // The floor is renewed when all of its edges are.
    if (d_floor && d_lows.size() < edges_for_floor) {
        return;
    }
    std::array<double, edges_for_floor> lows = {};
    const auto end =
        std::transform(d_lows.begin(), d_lows.end(), lows.begin(), [](const Edge& one) {
            return one.low;
        });
    const auto eighth = lows.begin() + d_lows.size() / 8;
    std::nth_element(lows.begin(), eighth, end);
    const auto alike = std::partition(
        lows.begin(), end, [low = *eighth](double one) { return same_floor(one, low); });
    if (const std::size_t agreeing = alike - lows.begin(); agreeing >= least_edges) {
        d_floor = std::accumulate(lows.begin(), alike, 0.0) / agreeing;
        d_lows.erase(d_lows.begin(), d_lows.end() - least_edges);
    }
}

// No probe takes the power below a noise floor. If it stays above, the bursts have given
// way to a steady signal.
void BurstWatch::check_floor(double power, std::uint64_t readings)
{
    if (!d_floor) {
        return;
    }
    const double span_s = readings * d_reading_s;
    const bool under = d_hold_s && power > 0 && 2 * power < *d_floor;
    d_under_s = d_under_s * std::exp(-span_s / watch_memory_s) + (under ? span_s : 0.0);
    d_refuted |= d_under_s > std::max(most_under * watch_memory_s, 2 * span_s);
    d_over_s += power > least_edge * *d_floor ? span_s : 0.0;
    if (d_over_s > watch_memory_s) {
        d_floor.reset();
        d_lows.clear();
    }
}

} // namespace gr::irs
