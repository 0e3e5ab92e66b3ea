// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/power_history.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {

std::int64_t PowerHistory::Stretch::time_of(std::uint64_t index) const
{
    return start_ns + std::llround(static_cast<double>(index - first) * reading_ns);
}

PowerHistory::PowerHistory(double reading_s, std::size_t capacity)
    : d_capacity(capacity), d_stretches{ { 0, 0, reading_s * 1e9 } }
{
    d_ring.reserve(capacity);
}

void PowerHistory::add(const float* readings, std::size_t count)
{
    while (count > 0) {
        const std::size_t at = d_count % d_capacity;
        const std::size_t part = std::min(count, d_capacity - at);
        if (at == d_ring.size()) {
            d_ring.insert(d_ring.end(), readings, readings + part);
        } else {
            std::copy_n(readings, part, &d_ring[at]);
        }
        d_count += part;
        readings += part;
        count -= part;
    }
    while (d_stretches.size() > 1 && d_stretches[1].first <= oldest()) {
        d_stretches.pop_front();
    }
    while (!d_clipped.empty() && d_clipped.front() < oldest()) {
        d_clipped.pop_front();
    }
}

void PowerHistory::mark_next_clipped() { d_clipped.push_back(d_count); }

void PowerHistory::jump_to(std::int64_t time_ns, double reading_s)
{
    if (time_ns < end_ns()) {
        d_stretches.clear();
    } else if (d_stretches.back().first == d_count) {
        d_stretches.pop_back();
    }
    d_stretches.push_back({ d_count, time_ns, reading_s * 1e9 });
}

PowerHistory::Span PowerHistory::between(std::int64_t open_ns,
                                         std::int64_t close_ns) const
{

    Span span;
    std::uint64_t end = d_count;
    auto stretch = d_stretches.rbegin();
    for (; stretch != d_stretches.rend() && stretch->start_ns > open_ns + rounding_ns;
         ++stretch) {
        end = stretch->first;
    }
    if (stretch == d_stretches.rend() ||
        (stretch != d_stretches.rbegin() &&
         stretch->time_of(end) + rounding_ns < close_ns)) {
        span.cut = true;
        return span;
    }
    const auto position = [&](std::int64_t time_ns) {
        return std::max(
            0.0, static_cast<double>(time_ns - stretch->start_ns) / stretch->reading_ns);
    };
    const std::uint64_t first = std::max<std::uint64_t>(
        oldest(),
        stretch->first + std::llround(std::ceil(position(open_ns - rounding_ns))));
    end = std::min<std::uint64_t>(
        end,
        stretch->first + static_cast<std::uint64_t>(position(close_ns + rounding_ns)));
    if (end <= first) {
        return span;
    }
    double sum = 0.0;
    for (std::size_t left = end - first, at = first % d_capacity; left > 0; --left) {
        sum += d_ring[at];
        at = at + 1 == d_capacity ? 0 : at + 1;
    }
    const auto clipped = std::lower_bound(d_clipped.begin(), d_clipped.end(), first);
    return { end - first,
             sum / (end - first),
             stretch->time_of(first),
             false,
             clipped != d_clipped.end() && *clipped < end,
             first };
}

std::vector<float> PowerHistory::readings_of(const Span& span) const
{
    std::vector<float> readings(span.readings);
    for (std::size_t i = 0; i < readings.size(); ++i) {
        readings[i] = d_ring[(span.first + i) % d_capacity];
    }
    return readings;
}

} // namespace gr::irs
