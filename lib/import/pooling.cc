// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/pooling.h"

#include "assess/statistics.h"
#include "base/units.h"

namespace gr::irs {
namespace {

constexpr std::size_t most_suspects = 8;
constexpr std::size_t most_patterns = 256;
constexpr std::size_t most_entries = 16384;
constexpr std::size_t longest_cell = 64;

//! Such as frequencies, dates and serial numbers.
bool in_millions(const Column& c)
{
    return c.numeric() && c.lowest() >= 1e6 && c.highest() < 1e12;
}

bool could_be_condition(const Column& c)
{
    const bool stays = !c.histogram().empty() || 2 * c.changes() < c.rows();
    const bool unknown = c.role() == Role::unknown || c.role() == Role::counter ||
                         c.role() == Role::configuration;
    return c.varies() && !c.counts() &&
           (c.role() == Role::position || (unknown && (!c.numeric() || in_millions(c) ||
                                                       (c.highest() < 1e6 && stays))));
}

bool wobbles(const Column& c)
{
    const double range = c.highest() - c.lowest();
    return c.numeric() && !in_millions(c) &&
           (range <= 0.005 * std::max(c.highest(), -c.lowest()) ||
            (c.role() == Role::position && range <= 0.25));
}

std::string remedy(const Condition& condition)
{
    return fmt::format("give --each {0} for a beam at each value, pick one with --where "
                       "{0}={1}, or pool them with --ignore {0}",
                       condition.column().flag_value(),
                       shell_word(condition.value(0)));
}

std::string range_of(const Column& c)
{
    return c.numeric() ? fmt::format(" from {} to {}", c.lowest(), c.highest()) : "";
}

//! A sum of squares with its degrees of freedom, as in an analysis of variance.
struct Squares {
    double sum = 0.0;
    double freedom = 0.0;

    double variance() const { return freedom > 0 ? sum / freedom : 0.0; }
    bool exceed(const Squares& noise) const
    {
        return f_test(variance(), freedom, noise.variance(), noise.freedom) < 1e-3;
    }
};

enum class Finding { harmless, doubtful, sets_power };

//! An analysis of variance of the powers in dB, by pattern and by the column's value.
Finding judge_column(const PoolingCheck::Suspect& suspect)
{
    using Sums = PoolingCheck::Sums;
    const Condition& condition = suspect.condition;
    const Column& column = condition.column();
    std::map<std::uint64_t, std::map<std::size_t, Sums>> table;
    for (const auto& [key, sums] : suspect.powers) {
        Sums& cell = table[key.first][condition.index_of(key.second)];
        cell = { cell.count + sums.count,
                 cell.sum + sums.sum,
                 cell.squares + sums.squares };
    }
    Squares repeats; // of one pattern at one value
    Squares across;  // of one pattern from value to value
    Squares steps;   // between neighbouring values, halved
    std::map<std::size_t, Sums> by_value;
    double cells = 0;
    for (const auto& [pattern, row] : table) {
        Sums means;
        const Sums* before = nullptr;
        for (const auto& [value, cell] : row) {
            repeats = { repeats.sum + cell.scatter(), repeats.freedom + cell.count - 1 };
            steps.sum +=
                before != nullptr ? std::pow(cell.mean() - before->mean(), 2) / 2 : 0;
            before = &cell;
            means.add(cell.mean());
        }
        for (const auto& [value, cell] : row) {
            by_value[value].add(cell.mean() - means.mean());
        }
        across = { across.sum + means.scatter(), across.freedom + means.count - 1 };
        cells += means.count;
    }
    const bool named = column.role() == Role::position;
    const double values = by_value.size();
    const double coverage = cells / table.size() / values;
    if (cells < 1.5 * table.size() || coverage < 0.3) {
        // Each value has patterns of its own. If they are few, it only describes them.
        const double patterns = table.size() / values;
        const bool few =
            column.numeric() && column.role() == Role::unknown && !wobbles(column);
        if (named && !wobbles(column) && patterns >= 32 && condition.size() <= 12) {
            return Finding::sets_power;
        }
        return (named && patterns > 1) || (few && patterns >= 8) ? Finding::doubtful
                                                                 : Finding::harmless;
    }
    // A bench drifts between passes. A column that changes with every row and leaves gaps
    // in the table is another measure of the power.
    const bool passes = !named && condition.only_counts();
    const bool planned = named || coverage >= 0.9;
    if (std::sqrt(across.variance()) < (passes ? 1.0 : 0.3) ||
        !(planned || suspect.changes <= 2 * values ||
          3 * suspect.changes < column.rows())) {
        return Finding::harmless;
    }
    Squares common = { 0.0, values - 1 }; // the part of `across` that all patterns share
    for (const auto& [value, offsets] : by_value) {
        common.sum += offsets.sum * offsets.mean();
    }
    const Squares rest = { across.sum - common.sum, across.freedom - common.freedom };
    const Squares noise = { repeats.sum / (1 + repeats.freedom / cells),
                            repeats.freedom };
    // Noise steps as far between neighbouring values as between any (von Neumann's test).
    const bool smooth = (1 - steps.sum / across.sum) * std::sqrt(across.freedom) > 3.1;
    if (smooth || common.exceed(rest) || across.exceed(noise)) {
        return Finding::sets_power;
    }
    if (noise.freedom >= 5 && across.variance() < 2 * noise.variance()) {
        return Finding::harmless;
    }
    // Nobody measures every pattern at 0, 12.5 and 25 without a reason.
    return planned && !passes && !wobbles(column) ? Finding::sets_power
                                                  : Finding::doubtful;
}

} // namespace

void check_one_frequency(const Columns& unused)
{
    for (const Column* c : unused) {
        const bool spread = c->numeric()
                                ? c->highest() - c->lowest() >
                                      frequency_tolerance * std::abs(c->highest())
                                : c->varies();
        // Large numbers that never fall may be time stamps.
        const bool unnamed =
            c->role() == Role::unknown && in_millions(*c) && !c->runs_on();
        if (spread && (unnamed || c->role() == Role::frequency)) {
            Condition lowest(*c);
            lowest.add(c->numeric() ? fmt::format("{}", c->lowest()) : "VALUE");
            lowest.finish();
            refuse("{} holds several frequencies{}, and each has its own best "
                   "configuration; give --band-column {} for one that serves them all, "
                   "or {}",
                   c->title(),
                   range_of(*c),
                   c->flag_value(),
                   remedy(lowest));
        }
    }
}

PoolingCheck::PoolingCheck(const Scan& scan, const Columns& unused) : d_scan(scan)
{
    Columns columns = those(unused, could_be_condition);
    std::stable_partition(columns.begin(), columns.end(), [](const Column* column) {
        return column->role() == Role::position;
    });
    for (std::size_t i = 0; i < std::min(columns.size(), most_suspects); ++i) {
        d_suspects.push_back({ Condition(*columns[i]) });
    }
}

void PoolingCheck::add(const Configuration& configuration, double power, std::size_t part)
{
    if (d_suspects.empty()) {
        return;
    }
    const std::string_view bytes(reinterpret_cast<const char*>(configuration.data()),
                                 configuration.size());
    const std::uint64_t pattern =
        std::hash<std::string_view>()(bytes) ^ std::uint64_t{ part } << 32;
    if (d_patterns.size() < most_patterns) {
        d_patterns.insert(pattern);
    }
    for (auto& [condition, last, changes, cells, powers] : d_suspects) {
        const std::string_view cell =
            d_scan.cell(condition.column()).substr(0, longest_cell);
        const auto [before, fresh] = last.try_emplace(part, cell);
        const bool changed = before->second != cell;
        before->second = cell;
        changes += changed ? 1 : 0;
        const bool kept = powers.size() < most_entries && d_patterns.count(pattern) > 0;
        if (kept || ((fresh || changed) && changes < most_entries)) {
            cells.emplace(part, cell);
        }
        if (kept) {
            powers[{ pattern, before->second }].add(to_db(std::max(power, 1e-40)));
        }
    }
}

std::string PoolingCheck::finish()
{
    Columns doubtful;
    std::string advice;
    for (Suspect& suspect : d_suspects) {
        Condition& condition = suspect.condition;
        const Column& column = condition.column();
        for (const auto& [part, cell] : suspect.cells) {
            condition.add(cell);
        }
        condition.finish();
        // The rows may be parted already, by a column that goes with this one.
        std::set<std::pair<std::size_t, std::size_t>> values;
        for (const auto& [part, cell] : suspect.cells) {
            values.emplace(part, condition.index_of(cell));
        }
        const bool varies = values.size() > suspect.last.size();
        const Finding finding = varies ? judge_column(suspect) : Finding::harmless;
        if (finding == Finding::sets_power) {
            refuse("{} changes the power: it takes {} values{}, and each has its own "
                   "best configuration; {}",
                   column.title(),
                   condition.size(),
                   range_of(column),
                   remedy(condition));
        }
        if (finding == Finding::doubtful) {
            advice = doubtful.empty() ? remedy(condition) : advice;
            doubtful.push_back(&column);
        }
    }
    if (doubtful.empty()) {
        return "";
    }
    const std::string others = labels({ doubtful.begin() + 1, doubtful.end() });
    return fmt::format("{} changes{}{}; if these are several set-ups, {}",
                       doubtful[0]->title(),
                       range_of(*doubtful[0]),
                       others.empty() ? "" : " (so do " + others + ")",
                       advice);
}

} // namespace gr::irs
