// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/design.h"

#include "base/units.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>

namespace gr::irs::model {
namespace {

constexpr std::size_t most_pairs = 200;
constexpr std::size_t most_columns = 512;
constexpr std::size_t least_rows = 8;

//! exp(2πj·d/K) at index d + K, for every difference d of two states.
std::vector<Complex> turns_for(int levels)
{
    std::vector<Complex> turns(2 * levels);
    for (int d = 0; d < levels; ++d) {
        turns[d] = turns[d + levels] = std::polar(1.0, 2 * pi * d / levels);
    }
    return turns;
}

struct Pair {
    const std::uint8_t* probe;
    const std::uint8_t* before;
    const std::uint8_t* distant;
};

std::vector<Pair> sample_pairs(const LogView& log)
{
    const std::size_t count = std::min(log.size - 1, most_pairs);
    std::vector<Pair> pairs;
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t t = 1 + i * (log.size - 1) / count;
        // At no fixed distance, since codebooks have periods.
        const std::size_t distance = 2 + (i * 2654435761U >> 7) % (log.size - 2);
        pairs.push_back(
            { log.probe(t), log.probe(t - 1), log.probe((t + distance - 1) % log.size) });
    }
    return pairs;
}

//! One element for each set that moves together. Those that never move are left out.
std::vector<int> moving_elements(const std::vector<Pair>& pairs, int elements)
{
    std::vector<std::pair<std::uint64_t, int>> histories(elements);
    std::vector<std::uint8_t> moved(elements);
    for (const Pair& pair : pairs) {
        for (int n = 0; n < elements; ++n) {
            histories[n] = { histories[n].first * 0x100000001b3 + pair.probe[n], n };
            moved[n] |= pair.probe[n] ^ pairs[0].before[n];
        }
    }
    std::sort(histories.begin(), histories.end());
    std::vector<int> moving;
    for (int i = 0; i < elements; ++i) {
        const auto [history, n] = histories[i];
        if (moved[n] != 0 && (i == 0 || history != histories[i - 1].first)) {
            moving.push_back(n);
        }
    }
    std::sort(moving.begin(), moving.end());
    moving.resize(std::min(moving.size(), most_columns));
    return moving;
}

} // namespace

// Among N independent uniform elements, a sum of N unit phasors has a power of mean N,
// and a variance of at most 2N². Each of three such sums is held against that.
Design design_of(const LogView& log, int elements)
{
    if (log.size < least_rows) {
        return {};
    }
    const std::vector<Pair> pairs = sample_pairs(log);
    elements = std::min(elements, log.surface.elements());
    const std::vector<int> moving = moving_elements(pairs, elements);
    // A search may not have got beyond its first few elements.
    const auto still = [&](int n) {
        return std::all_of(pairs.begin(), pairs.end(), [&](const Pair& pair) {
            return pair.probe[n] == pairs[0].before[n];
        });
    };
    int moved = 0;
    for (int n = 0; n < elements; ++n) {
        moved += still(n) ? 0 : 1;
    }
    if (moving.empty() || (moved < 16 && 2 * moved < elements)) {
        return { false, true };
    }
    const int levels = log.surface.levels();
    const std::vector<Complex> table = turns_for(levels);
    const Complex* const turns = table.data() + levels;
    const double size = moving.size();
    double to_neighbour = 0.0;
    double to_distant = 0.0;
    double along_surface = 0.0;
    double kept = 0.0; //!< how far elements keep their state from one probe to the next
    double near = 0.0;
    double steps = 0.0;
    double small_steps = 0.0;
    for (const Pair& pair : pairs) {
        Complex neighbour = 0.0;
        Complex distant = 0.0;
        Complex gradient = 0.0;
        int last = -1;
        for (const int n : moving) {
            const int state = pair.probe[n];
            neighbour += turns[state - pair.before[n]];
            distant += turns[state - pair.distant[n]];
            gradient += last < 0 ? 0.0 : turns[state - last];
            last = state;
        }
        to_neighbour += std::norm(neighbour) / size;
        to_distant += std::norm(distant) / size;
        along_surface += std::norm(gradient) / size;
        kept += neighbour.real();
        const bool repeat = neighbour.real() > size - 1e-6;
        steps += repeat ? 0 : 1;
        small_steps += !repeat && neighbour.real() >= 0.74 * size ? 1 : 0;
        near += std::norm(distant) >= size * size / 4 ? 1 : 0;
    }
    const double count = pairs.size();
    const double usual = 1.5 * count + 6 * std::sqrt(2 * count);
    Design design;
    design.random = std::max({ to_neighbour, to_distant, along_surface }) < usual &&
                    std::abs(kept) < 0.1 * count * size + 5 * std::sqrt(count * size);
    design.small_steps = !design.random && 2 * small_steps > steps;
    design.sweep = along_surface >= usual && 4 * near < count;
    return design;
}

std::vector<Complex> overlaps_with(const LogView& log, std::size_t t)
{
    const int levels = log.surface.levels();
    const int elements = log.surface.elements();
    const std::vector<Complex> turns = turns_for(levels);
    const std::uint8_t* const probe = log.probe(t);
    std::vector<Complex> overlaps(log.size);
    for (std::size_t s = 0; s < log.size; ++s) {
        const std::uint8_t* const other = log.probe(s);
        for (int n = 0; n < elements; ++n) {
            overlaps[s] += turns[levels + other[n] - probe[n]];
        }
        overlaps[s] /= elements;
    }
    return overlaps;
}

Patterns::Patterns(const LogView& log)
{
    std::unordered_map<std::string_view, std::size_t> numbers;
    of_row.reserve(log.size);
    for (std::size_t t = 0; t < log.size; ++t) {
        const std::string_view probe(reinterpret_cast<const char*>(log.probe(t)),
                                     log.surface.elements());
        const auto [entry, fresh] = numbers.emplace(probe, numbers.size());
        if (fresh) {
            first_row.push_back(t);
        }
        of_row.push_back(entry->second);
    }
}

bool Patterns::repeat_few(const Surface& surface) const
{
    const double possible = std::pow(surface.levels(), surface.elements());
    return size() < 0.8 * of_row.size() && size() < 4.0 * surface.elements() &&
           size() < possible / 4;
}

} // namespace gr::irs::model
