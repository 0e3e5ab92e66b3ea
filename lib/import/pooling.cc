// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/pooling.h"

#include "assess/statistics.h"
#include "base/checks.h"
#include "base/units.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

constexpr std::size_t most_rows = 4096;
//! Rows are sampled in runs, so that a pass through a short codebook stays whole.
constexpr std::uint64_t rows_per_run = 128;
constexpr std::size_t most_suspects = 8;
constexpr std::size_t longest_cell = 64;
//! Rows whose steps show whether the log is a search.
constexpr std::uint64_t watched_steps = 256;

//! The chance below which a difference is no accident.
constexpr double significant = 1e-3;
//! The least scatter, in dB, that makes a column a condition. One that could be counting
//! passes needs more, since a bench drifts between passes.
constexpr double least_scatter_db = 0.3;
constexpr double least_scatter_of_passes_db = 1.0;

//! Such as frequencies, dates and serial numbers.
bool in_millions(const Column& column)
{
    return column.numeric() && column.lowest() >= 1e6 && column.highest() < 1e12;
}

bool could_be_condition(const Column& column)
{
    if (!column.varies() || column.counts()) {
        return false;
    }
    if (column.role() == Role::position) {
        return true;
    }
    if (column.role() != Role::unknown && column.role() != Role::counter) {
        return false;
    }
    return !column.numeric() || in_millions(column) ||
           (column.highest() < 1e6 &&
            (!column.histogram().empty() || 2 * column.changes() < column.rows()));
}

bool wobbles(const Column& column)
{
    const double range = column.highest() - column.lowest();
    return column.numeric() && !in_millions(column) &&
           (range <= 0.005 * std::max(column.highest(), -column.lowest()) ||
            (column.role() == Role::position && range <= 0.25));
}

std::string remedy(const Column& column, const std::string& value)
{
    return fmt::format("give --each {0} for a beam at each value, pick one with --where "
                       "{0}={1}, or pool them with --ignore {0}",
                       column.flag_value(),
                       shell_word(value));
}

std::string range_of(const Column& column)
{
    return column.numeric()
               ? fmt::format(" from {} to {}", column.lowest(), column.highest())
               : "";
}

struct Mean {
    double count = 0.0;
    double sum = 0.0;
    double squares = 0.0;

    void add(double value)
    {
        count += 1;
        sum += value;
        squares += value * value;
    }
    double mean() const { return sum / count; }
    double scatter() const { return std::max(squares - sum * mean(), 0.0); }
};

//! A sum of squares with its degrees of freedom, as in an analysis of variance.
struct Squares {
    double sum = 0.0;
    double freedom = 0.0;

    double variance() const { return freedom > 0 ? sum / freedom : 0.0; }
    bool exceed(const Squares& noise) const
    {
        return f_test(variance(), freedom, noise.variance(), noise.freedom) < significant;
    }
};

//! The sample's powers in dB, sorted by pattern and by the value of one column.
class Crosstable
{
public:
    Crosstable(const std::vector<PoolingCheck::Row>& rows,
               const std::vector<std::size_t>& values)
        : d_rows(rows.size())
    {
        std::map<std::size_t, std::size_t> value_of_part;
        for (std::size_t t = 0; t < rows.size(); ++t) {
            d_cells[rows[t].pattern][values[t]].add(rows[t].power_db);
            d_by_value[values[t]].add(rows[t].power_db);
            d_changes += t > 0 && values[t] != values[t - 1] ? 1 : 0;
            const auto first = value_of_part.emplace(rows[t].part, values[t]).first;
            d_varies = d_varies || first->second != values[t];
        }
    }

    //! False if the rows are already parted by this column, or by one that goes with it.
    bool varies() const { return d_varies; }
    std::size_t values() const { return d_by_value.size(); }
    double rows_per_value() const { return 1.0 * d_rows / values(); }
    bool in_blocks() const { return d_changes <= 2 * values() || 3 * d_changes < d_rows; }

    //! At how many of the values a pattern was measured, on average.
    double values_per_pattern() const
    {
        double total = 0.0;
        for (const auto& pattern : d_cells) {
            total += pattern.second.size();
        }
        return total / d_cells.size();
    }

    //! Of one pattern at one value.
    Squares repeats() const
    {
        Squares squares;
        for (const auto& pattern : d_cells) {
            for (const auto& [value, cell] : pattern.second) {
                squares.sum += cell.scatter();
                squares.freedom += cell.count - 1;
            }
        }
        return squares;
    }

    struct Across {
        Squares all;    //!< of one pattern from value to value
        Squares common; //!< the part of that which all patterns share
        Squares steps;  //!< half the squared steps between neighbouring values
        double plain_variance = 0.0; //!< of the cells' means, whatever their counts
    };

    Across across_values() const
    {
        Across across;
        std::map<std::size_t, Mean> shared;
        for (const auto& [pattern, cells] : d_cells) {
            double total = 0.0;
            double count = 0.0;
            for (const auto& [value, cell] : cells) {
                total += cell.sum;
                count += cell.count;
            }
            const Mean* before = nullptr;
            for (const auto& [value, cell] : cells) {
                const double offset = cell.mean() - total / count;
                across.all.sum += cell.count * offset * offset;
                across.plain_variance += offset * offset;
                if (cells.size() > 1) {
                    shared[value].add(offset);
                }
                if (before != nullptr) {
                    across.steps.sum += std::pow(cell.mean() - before->mean(), 2) / 2;
                    across.all.freedom += 1;
                }
                before = &cell;
            }
        }
        for (const auto& [value, offsets] : shared) {
            across.common.sum += offsets.sum * offsets.mean();
        }
        across.common.freedom = shared.size() - 1.0;
        across.steps.freedom = across.all.freedom;
        across.plain_variance /= std::max(across.all.freedom, 1.0);
        return across;
    }

    //! Whether the mean power differs from value to value, whatever the patterns.
    bool means_differ() const
    {
        Mean all;
        Squares within;
        for (const auto& [value, powers] : d_by_value) {
            all = { all.count + powers.count,
                    all.sum + powers.sum,
                    all.squares + powers.squares };
            within.sum += powers.scatter();
            within.freedom += powers.count - 1;
        }
        const Squares between = { all.scatter() - within.sum, values() - 1.0 };
        return between.exceed(within) &&
               between.sum / d_rows > std::pow(least_scatter_of_passes_db, 2);
    }

private:
    std::size_t d_rows;
    std::map<std::uint64_t, std::map<std::size_t, Mean>> d_cells;
    std::map<std::size_t, Mean> d_by_value;
    std::size_t d_changes = 0;
    bool d_varies = false;
};

enum class Finding { harmless, doubtful, sets_power };

//! Where the same patterns were measured at value after value.
Finding judge_crossed(const Condition& condition, const Crosstable& table)
{
    const Column& column = condition.column();
    const bool named = column.role() == Role::position;
    const bool complete = table.values_per_pattern() >= 0.9 * table.values();
    const bool passes = !named && condition.only_counts();
    const Crosstable::Across across = table.across_values();
    const double least_db = passes ? least_scatter_of_passes_db : least_scatter_db;
    // A column that follows the power from row to row is another measure of it.
    if (across.plain_variance < least_db * least_db ||
        !(named || complete || table.in_blocks())) {
        return Finding::harmless;
    }
    const double plain_sum = across.plain_variance * across.all.freedom;
    const Squares rest = { plain_sum - across.common.sum,
                           across.all.freedom - across.common.freedom };
    // Noise steps as far between neighbouring values as between any (von Neumann's test).
    const double smoothness = 1 - across.steps.variance() / across.plain_variance;
    const bool smooth = smoothness * std::sqrt(across.steps.freedom) > 3.1;
    const Squares repeats = table.repeats();
    if (smooth || across.common.exceed(rest) || across.all.exceed(repeats)) {
        return Finding::sets_power;
    }
    if (repeats.freedom >= 5 && across.all.variance() < 2 * repeats.variance()) {
        return Finding::harmless;
    }
    // Nobody measures every pattern at 0, 12.5 and 25 without a reason.
    const bool deliberate = !passes && !wobbles(column) && (named || complete);
    return deliberate ? Finding::sets_power : Finding::doubtful;
}

//! Where each value has patterns of its own. The column may then only describe them, as
//! the angle to which a sweep steers does, or the pass of a search.
Finding judge_nested(const Column& column,
                     const Crosstable& table,
                     std::size_t elements,
                     bool searches)
{
    const bool named = column.role() == Role::position;
    const bool own_runs =
        !searches && !wobbles(column) && table.values() <= 12 &&
        table.rows_per_value() >= std::clamp<double>(2.0 * elements, 32, 200);
    if (own_runs && (named || (table.in_blocks() && table.means_differ()))) {
        return Finding::sets_power;
    }
    const bool few = column.numeric() && column.role() == Role::unknown &&
                     !wobbles(column) && table.rows_per_value() >= 8;
    return named || few ? Finding::doubtful : Finding::harmless;
}

std::uint64_t scrambled(std::uint64_t number)
{
    number *= 0x9e3779b97f4a7c15;
    number = (number ^ (number >> 32)) * 0xbf58476d1ce4e5b9;
    return number >> 32;
}

} // namespace

void check_one_frequency(const Columns& unused)
{
    for (const Column* column : unused) {
        const bool spread = column->numeric()
                                ? column->highest() - column->lowest() >
                                      frequency_tolerance * std::abs(column->highest())
                                : column->varies();
        // Large numbers that never fall may be time stamps.
        const bool unnamed =
            column->role() == Role::unknown && in_millions(*column) && !column->runs_on();
        if (spread && (unnamed || column->role() == Role::frequency)) {
            Condition lowest(*column);
            lowest.add(column->numeric() ? fmt::format("{}", column->lowest()) : "VALUE");
            lowest.finish();
            refuse("{} holds several frequencies{}, and each has its own best "
                   "configuration; give --band-column {} for one that serves them all, "
                   "or {}",
                   column->title(),
                   range_of(*column),
                   column->flag_value(),
                   remedy(*column, lowest.value(0)));
        }
    }
}

PoolingCheck::PoolingCheck(const Survey& survey, const Columns& unused)
    : d_survey(survey), d_suspects(those(unused, could_be_condition))
{
    std::stable_partition(d_suspects.begin(), d_suspects.end(), [](const Column* column) {
        return column->role() == Role::position;
    });
    d_suspects.resize(std::min(d_suspects.size(), most_suspects));
}

bool PoolingCheck::sampled(std::uint64_t pattern, std::uint64_t number) const
{
    return (pattern & d_pattern_mask) == 0 &&
           (scrambled(number / rows_per_run) & d_row_mask) == 0;
}

void PoolingCheck::sample(const Configuration& configuration,
                          double power,
                          std::size_t part)
{
    if (d_seen++ < watched_steps) {
        std::size_t changed = 0;
        for (std::size_t n = 0; n < d_previous.size(); ++n) {
            changed += configuration[n] != d_previous[n] ? 1 : 0;
        }
        d_small_steps += changed > 0 && 4 * changed < configuration.size() ? 1 : 0;
        d_previous = configuration;
    }
    const std::string_view bytes(reinterpret_cast<const char*>(configuration.data()),
                                 configuration.size());
    const std::uint64_t pattern =
        std::hash<std::string_view>()(bytes) ^ std::uint64_t{ part } << 32;
    if (!sampled(pattern, d_seen)) {
        return;
    }
    Row row = { pattern, d_seen, part, to_db(std::max(power, 1e-40)), "" };
    for (const Column* column : d_suspects) {
        row.cells.append(printable(d_survey.cell(*column).substr(0, longest_cell)));
        row.cells.push_back('\n');
    }
    d_rows.push_back(std::move(row));
    if (d_rows.size() >= most_rows) {
        thin();
    }
}

// Whole patterns go first, so that those which stay can still be compared across values.
void PoolingCheck::thin()
{
    std::set<std::uint32_t> patterns;
    for (const Row& row : d_rows) {
        patterns.insert(row.pattern);
    }
    std::uint64_t& mask = patterns.size() > 16 ? d_pattern_mask : d_row_mask;
    mask = 2 * mask + 1;
    const auto dropped = [&](const Row& row) {
        return !sampled(row.pattern, row.number);
    };
    d_rows.erase(std::remove_if(d_rows.begin(), d_rows.end(), dropped), d_rows.end());
}

std::string PoolingCheck::finish() const
{
    const bool searches = 2 * d_small_steps > std::min(d_seen, watched_steps);
    std::vector<std::size_t> starts(d_rows.size());
    Columns doubtful;
    std::string advice;
    for (const Column* column : d_suspects) {
        Condition condition(*column);
        Cells cells;
        for (std::size_t t = 0; t < d_rows.size(); ++t) {
            const std::string_view rest =
                std::string_view(d_rows[t].cells).substr(starts[t]);
            condition.add(cells.emplace_back(rest.substr(0, rest.find('\n'))));
            starts[t] += cells.back().size() + 1;
        }
        condition.finish();
        std::vector<std::size_t> values;
        for (const std::string_view cell : cells) {
            values.push_back(condition.index_of(cell));
        }
        const Crosstable table(d_rows, values);
        if (!table.varies()) {
            continue;
        }
        const bool crossed =
            table.values_per_pattern() >= std::max(1.5, 0.3 * table.values());
        const Finding finding =
            crossed ? judge_crossed(condition, table)
                    : judge_nested(*column, table, d_previous.size(), searches);
        if (finding == Finding::sets_power) {
            refuse(
                "{} changes the power: it takes {} values{}, and each has its own best "
                "configuration; {}",
                column->title(),
                condition.size(),
                range_of(*column),
                remedy(*column, condition.value(0)));
        }
        if (finding == Finding::doubtful) {
            advice = doubtful.empty() ? remedy(*column, condition.value(0)) : advice;
            doubtful.push_back(column);
        }
    }
    if (doubtful.empty()) {
        return "";
    }
    return fmt::format("{} changes{}{}; if these are several set-ups, {}",
                       doubtful[0]->title(),
                       range_of(*doubtful[0]),
                       doubtful.size() > 1
                           ? " (so do " +
                                 labels({ doubtful.begin() + 1, doubtful.end() }) + ")"
                           : "",
                       advice);
}

} // namespace gr::irs
