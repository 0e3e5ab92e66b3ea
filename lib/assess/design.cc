// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/design.h"

#include "base/units.h"
#include "model/instrument.h"

#include <algorithm>


namespace gr::irs {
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

// Among N independent uniform elements, a sum of N unit phasors has a power of mean N,
// and a variance of at most 2N². Each of three such sums is held against that.
Design guess_from_probes(const LogView& log)
{
    if (log.size < least_rows) {
        return {};
    }
    const std::vector<Pair> pairs = sample_pairs(log);
    const int elements = log.surface.elements();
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

int elements_apart(const LogView& log, std::size_t a, std::size_t b)
{
    const std::uint8_t* const first = log.probe(a);
    const std::uint8_t* const second = log.probe(b);
    int count = 0;
    for (int n = 0; n < log.surface.elements(); ++n) {
        count += first[n] != second[n] ? 1 : 0;
    }
    return count;
}

//! For each row but the first, the earlier one that it is a variation of: the nearest
//! among the last few and their own parents, and of equals the earliest.
std::vector<std::size_t> parents_in(const LogView& log, std::size_t rows)
{
    const std::size_t recent = std::min(log.surface.levels(), 16);
    std::vector<std::size_t> parents(rows);
    for (std::size_t t = 1; t < rows; ++t) {
        std::pair<int, std::size_t> nearest = { max_elements + 1, 0 };
        for (std::size_t s = t - std::min(t, recent); s < t; ++s) {
            for (const std::size_t candidate : { s, parents[s] }) {
                nearest =
                    std::min(nearest, { elements_apart(log, t, candidate), candidate });
            }
        }
        parents[t] = nearest.second;
    }
    return parents;
}


//! The parents, if the probes follow the powers as those of a search do; else none.
std::vector<std::size_t> parents_in_search(const LogView& log)
{
    const std::size_t rows = std::min<std::size_t>(log.size, 20000);
    std::vector<std::size_t> parents = parents_in(log, rows);
    double small_steps = 0.0;
    double returns = 0.0;
    double upward = 0.0; //!< of the returns, less those to a lower power
    for (std::size_t t = 1; t < rows; ++t) {
        small_steps +=
            4 * elements_apart(log, t, parents[t]) <= log.surface.elements() ? 1 : 0;
        if (const double rise = log.powers[parents[t]] - log.powers[t - 1]; rise != 0) {
            returns += 1;
            upward += rise > 0 ? 1 : -1;
        }
    }
    if (!(rows >= 12 && small_steps > 0.75 * rows && returns > 0.15 * rows &&
          std::abs(upward) > 0.6 * returns)) {
        parents.clear();
    }
    return parents;
}

} // namespace

Design
design_of(const model::Observations& observations, std::size_t size, std::size_t power)
{
    const auto any = [&](Origin origin) {
        const auto first = observations.origins().begin();
        return std::find(first, first + size, origin) != first + size;
    };
    if (!any(Origin::codebook) && !any(Origin::unknown)) {
        return { !any(Origin::steered), false, false, any(Origin::steered) };
    }
    const LogView readings = observations.with_gaps(power, size);
    Design design = guess_from_probes(readings);
    // A short codebook, measured over and over, is not random however it was drawn.
    // Random probes of a small surface repeat too, but as all of its configurations do.
    const double patterns = Patterns(readings).size();
    const Surface& surface = readings.surface;
    design.random =
        design.random &&
        patterns >= std::min({ 0.8 * size,
                               4.0 * surface.elements(),
                               std::pow(surface.levels(), surface.elements()) / 4 });
    if (!design.random) {
        model::Instrument instrument;
        instrument.find_markers(readings);
        design.parents = parents_in_search(instrument.read(readings));
    }
    return design;
}

model::FitOptions
options_for(const Design& design, const LogView& log, model::FitOptions options)
{
    const std::size_t peak =
        std::max_element(log.powers, log.powers + log.size) - log.powers;
    // Random probes, and those of a search, each have others that tell what to expect.
    options.trusts_peaks = design.sweep && !contradicted(log, peak);
    // States that are still wrong leave errors that a level would take up.
    options.learn_level = design.tossed() && !options.learns.states;
    return options;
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

// A field far above the usual one needs the paths aligned, and then a probe with overlap
// ρ gets about ρ of it.
bool contradicted(const LogView& log, std::size_t t)
{
    if (log.powers[t] < 4 * model::median({ log.powers, log.powers + log.size })) {
        return false;
    }
    const std::vector<Complex> overlaps = overlaps_with(log, t);
    bool witnessed = false;
    for (std::size_t s = 0; s < log.size; ++s) {
        const double size = std::abs(overlaps[s]);
        if (s != t && size >= 0.5) {
            if (log.powers[s] > std::pow(0.5 * size, 2) * log.powers[t]) {
                return false;
            }
            // One that is turned as a whole may cancel the direct path.
            witnessed = witnessed || overlaps[s].real() >= 0.7;
        }
    }
    return witnessed;
}

} // namespace gr::irs
