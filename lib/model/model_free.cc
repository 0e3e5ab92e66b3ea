// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/model_free.h"

#include "base/units.h"
#include "model/chance.h"
#include "model/series.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::irs::model {
namespace {


//! Probes with at least this overlap count as alike.
constexpr double alike = 0.5;

//! Gain that drifts is additive in dB. The deepest nulls are cut off, as they say little.
Series in_db(const LogView& log)
{
    Series levels(log.powers, log.powers + log.size);
    const double lowest = std::max(0.01 * median(levels), 1e-300);
    for (double& level : levels) {
        level = to_db(std::max(level, lowest));
    }
    return levels;
}

Series ranks_of(const Series& values)
{
    Series sorted = values;
    std::sort(sorted.begin(), sorted.end());
    Series ranks;
    for (const double value : values) {
        const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
        ranks.push_back(0.5 * ((first - sorted.begin()) + (last - sorted.begin())));
    }
    return ranks;
}

//! Each value less the straight line through those around it.
Series without_drift(const Series& values)
{
    const std::size_t width = std::min<std::size_t>(values.size(), 33);
    const double middle = (width - 1) / 2.0;
    Series rest;
    for (std::size_t t = 0; t < values.size(); ++t) {
        const std::size_t first =
            std::min(t - std::min(t, width / 2), values.size() - width);
        double mean = 0.0;
        double moment = 0.0;
        double leverage = 1e-300;
        for (std::size_t i = 0; i < width; ++i) {
            const double value = values[first + i] - values[t];
            mean += value / width;
            moment += (i - middle) * value;
            leverage += (i - middle) * (i - middle);
        }
        rest.push_back(-mean - moment / leverage * (t - first - middle));
    }
    return rest;
}

//! Student's test that `outcome` rises with `cause`, once `others` are regressed out.
double chance_of_rise(Series outcome, Series cause, std::vector<Series> others)
{
    const double negligible = 1e-18 * outcome.size();
    for (auto other = others.begin(); other != others.end(); ++other) {
        if (dot(*other, *other) > negligible) {
            std::for_each(
                other + 1, others.end(), [&](Series& s) { remove_part(s, *other); });
            remove_part(outcome, *other);
            remove_part(cause, *other);
        }
    }
    const double covariance = dot(outcome, cause);
    if (!(dot(cause, cause) > negligible && covariance > 0)) {
        return 1.0;
    }
    const double explained = covariance * covariance / dot(cause, cause);
    const double freedom = outcome.size() - 1.0 - others.size();
    return 0.5 *
           chance_of_ratio(
               explained, 1, (dot(outcome, outcome) - explained) / freedom, freedom);
}

int distance(const LogView& log, std::size_t a, std::size_t b)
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
                nearest = std::min(nearest, { distance(log, t, candidate), candidate });
            }
        }
        parents[t] = nearest.second;
    }
    return parents;
}

} // namespace

// Differences of neighbours are used in place of variances, so that drift cannot pass for
// an effect where each pattern's repeats follow one another.
Repeats::Repeats(const LogView& log, const Patterns& patterns)
{
    if (patterns.size() < 2 || patterns.size() == log.size) {
        return;
    }
    const Series ranks = ranks_of(without_drift(in_db(log)));
    std::vector<std::size_t> last = patterns.first_row;
    double within = 0.0;
    double repeats = 0.0;
    double between = 0.0;
    double changes = 0.0;
    for (std::size_t t = 1; t < log.size; ++t) {
        const std::size_t before = std::exchange(last[patterns.of_row[t]], t);
        // An instrument that was not ready gives its last reading again.
        const bool stale = before == t - 1 && log.powers[t] == log.powers[before];
        if (before != t && !stale) {
            within += std::pow(ranks[t] - ranks[before], 2);
            repeats += 1;
        }
        if (before != t - 1) {
            between += std::pow(ranks[t] - ranks[t - 1], 2);
            changes += 1;
        }
    }
    if (repeats < 3) {
        return;
    }
    within /= repeats;
    between /= changes;
    // Neighbouring differences share a value, which costs a third of their freedom.
    repeats *= 2.0 / 3;
    changes *= 2.0 / 3;
    chance = chance_of_ratio(between, changes, within, repeats);
    // Patterns that mattered twice as much as noise would make `between` three times
    // `within`. If it is far less than `within`, drift hides whatever they do.
    // Where neighbouring patterns are alike, only the spread of all the ranks shows more.
    const double any_two = 1.0 * log.size * log.size / 6;
    rule_out_effect = any_two < 1.4 * within && between < 1.5 * within &&
                      within < 2 * between &&
                      chance_of_ratio(3 * within, repeats, between, changes) < 0.01;
}

// With an effect, a probe's power is its parent's plus a step. With noise it is neither,
// and with drift it is nearest that of the row before, which often is not the parent.
Climb::Climb(const LogView& log)
{
    const std::size_t rows = std::min<std::size_t>(log.size, 20000);
    if (rows < 12) {
        return;
    }
    // Each element adds its own length to the field, however strong that is.
    Series level(log.powers, log.powers + rows);
    const double highest = *std::max_element(level.begin(), level.end()) + 1e-300;
    for (double& value : level) {
        value = std::sqrt(value / highest);
    }
    const std::vector<std::size_t> parents = parents_in(log, rows);
    double small_steps = 0.0;
    double returns = 0.0;
    double upward = 0.0; //!< of the returns, less those to a lower power
    for (std::size_t t = 1; t < rows; ++t) {
        small_steps += 4 * distance(log, t, parents[t]) <= log.surface.elements() ? 1 : 0;
        if (parents[t] != t - 1 && level[parents[t]] != level[t - 1]) {
            returns += 1;
            upward += level[parents[t]] > level[t - 1] ? 1 : -1;
        }
    }
    is_search = small_steps > 0.75 * rows && returns > 0.15 * rows &&
                std::abs(upward) > 0.6 * returns;
    if (!is_search) {
        return;
    }

    Series outcome, parent, one, time, square, before, lately, earlier;
    double fast = level[0];
    double slow = level[0];
    double squared_steps = 0.0;
    for (std::size_t t = 1; t < rows; ++t) {
        fast += std::max(1.0 / t, 1.0 / 3) * (level[t - 1] - fast);
        slow += std::max(1.0 / t, 1.0 / 12) * (level[t - 1] - slow);
        outcome.push_back(level[t]);
        parent.push_back(level[parents[t]]);
        one.push_back(1.0);
        time.push_back(1.0 * t / rows);
        square.push_back(time.back() * time.back());
        before.push_back(level[t - 1]);
        lately.push_back(fast);
        earlier.push_back(slow);
        squared_steps += std::pow(level[t] - level[t - 1], 2);
    }
    chance =
        chance_of_rise(outcome, parent, { one, time, square, before, lately, earlier });
    // Where neighbouring elements have like paths, the row before says as much as the
    // parent. A gain that wanders is then ruled out by how steadily the search climbs.
    const double progress = (level[parents[rows - 1]] - level[0]) * (upward > 0 ? 1 : -1);
    by_progress = chance > 1e-3 && progress > 2.5 * std::sqrt(squared_steps);
    if (by_progress) {
        chance = std::min(chance, chance_of_rise(outcome, parent, { one, time, square }));
    }
    // The regressors above are the powers' own past, which flatters a short series. On
    // noise the parents rise and the powers do not, so these must also rise together as
    // they are.
    chance = std::max(chance, chance_of_rise(outcome, parent, { one }));
}

// No noise has a longer tail than that of one complex sample, whose amplitude is
// Rayleigh's: it has the median 0.83 and the quartiles 0.64 apart, and exceeds r with a
// chance of exp(−r²). That becomes (1 + r²/m)^−m, for m = T/4, as the quartiles are only
// estimates.
double chance_of_lobe(const LogView& log)
{
    if (log.size < 12) {
        return 1.0;
    }
    Series sorted;
    for (std::size_t t = 0; t < log.size; ++t) {
        sorted.push_back(std::sqrt(log.powers[t]));
    }
    std::sort(sorted.begin(), sorted.end());
    const auto row_of = [&](std::size_t rank) -> std::size_t {
        const auto has_it = [&](double p) {
            return std::sqrt(p) == sorted[log.size - rank];
        };
        return std::find_if(log.powers, log.powers + log.size, has_it) - log.powers;
    };
    std::size_t peak = row_of(1);
    for (std::size_t rank = 2; rank <= 4 && contradicted(log, peak); ++rank) {
        peak = row_of(rank);
    }
    const double middle = sorted[log.size / 2];
    const double spread = sorted[3 * log.size / 4] - sorted[log.size / 4];
    // A gain that steps up for a while is no lobe.
    const bool narrow =
        sorted[7 * log.size / 8 - 1] < (middle + std::sqrt(log.powers[peak])) / 2;
    if (!(spread > 0) || !narrow) {
        return 1.0;
    }
    const double shape = log.size / 4.0;
    const auto chance_of = [&](std::size_t t) {
        const double excess = (std::sqrt(log.powers[t]) - middle) / spread;
        const double length = std::max(0.83 + 0.64 * excess, 0.0);
        return std::pow(1 + length * length / shape, -shape);
    };

    // One strong reading may be interference, so another must agree: that of a probe like
    // it, or of the next direction in the sweep.
    const std::vector<Complex> overlaps = overlaps_with(log, peak);
    std::vector<std::size_t> witnesses(log.size);
    std::iota(witnesses.begin(), witnesses.end(), 0);
    witnesses.erase(witnesses.begin() + peak);
    std::stable_sort(witnesses.begin(), witnesses.end(), [&](auto a, auto b) {
        return std::norm(overlaps[a]) > std::norm(overlaps[b]);
    });
    witnesses.resize(3);
    witnesses.push_back((peak + 1) % log.size);
    witnesses.push_back((peak + log.size - 1) % log.size);
    const bool agreed =
        std::any_of(witnesses.begin(), witnesses.end(), [&](std::size_t t) {
            return witnesses.size() * chance_of(t) < 0.02;
        });
    return agreed ? std::min(log.size * chance_of(peak), 1.0) : 1.0;
}

// A field far above the usual one needs the paths aligned, and then a probe with overlap
// ρ gets about ρ of it.
bool contradicted(const LogView& log, std::size_t t)
{
    if (log.powers[t] < 4 * median({ log.powers, log.powers + log.size })) {
        return false;
    }
    const std::vector<Complex> overlaps = overlaps_with(log, t);
    bool witnessed = false;
    for (std::size_t s = 0; s < log.size; ++s) {
        const double size = std::abs(overlaps[s]);
        if (s != t && size >= alike) {
            if (log.powers[s] > std::pow(0.5 * size, 2) * log.powers[t]) {
                return false;
            }
            // One that is turned as a whole may cancel the direct path.
            witnessed = witnessed || overlaps[s].real() >= 0.7;
        }
    }
    return witnessed;
}

} // namespace gr::irs::model
