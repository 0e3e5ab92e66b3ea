// SPDX-License-Identifier: GPL-3.0-or-later

// The notations that name a whole pattern, and several panels.

#include "import/notation.h"
#include "surface/description.h"

namespace gr::irs {
namespace {

//! `rows` has the codebook's rows by their numbers.
Notation of_codebook(const NumberedRows& codebook,
                     const std::map<double, const Configuration*>& rows)
{
    Notation notation = { {},
                          static_cast<int>(codebook.configurations.at(0).size()),
                          codebook.coding };
    notation.uses_codebook = true;
    notation.grid_columns = codebook.grid_columns;
    notation.numbers = [rows](const Configuration& configuration) {
        const auto row = std::find_if(rows.begin(), rows.end(), [&](const auto& entry) {
            return *entry.second == configuration;
        });
        return row == rows.end() ? std::vector<std::int64_t>()
                                 : std::vector{ static_cast<std::int64_t>(row->first) };
    };
    return notation;
}

} // namespace

Notation pattern_numbers(const Columns& columns, const ReadOptions& options)
{
    if (columns.size() > 1) {
        refuse("columns {} each number a pattern; give their --codebook",
               labels(columns));
    }
    const Column& column = *columns[0];
    // Each number that occurs is a state of one element, or if they are too many, two
    // bytes.
    std::vector<double> seen;
    for (const auto& entry : column.histogram()) {
        seen.push_back(entry.first);
    }
    const bool few = seen.size() >= 2 && seen.size() <= max_levels;
    Notation notation = { columns,
                          few ? 1 : 2,
                          { few ? static_cast<int>(seen.size()) : max_levels } };
    notation.words = "the numbers in column " + column.label() + ", with no codebook";
    notation.coding.values = few ? seen : std::vector<double>();
    notation.stored = true;
    const int count = options.levels != 0 && options.levels < max_levels
                          ? options.levels + 1
                          : max_patterns;
    notation.read = [=, index = column.index()](
                        const Cells& cells, std::uint64_t, Configuration& configuration) {
        const double number = to_number(cells[index]).value_or(-1);
        const auto state = std::lower_bound(seen.begin(), seen.end(), number);
        if (number < 0 || number >= count || number != std::floor(number) ||
            (few && state == seen.end())) {
            refuse("the pattern's number is {}, expected 0 to {}",
                   excerpt(cells[index]),
                   count - 1);
        }
        configuration = few ? Configuration(1, state - seen.begin())
                            : StoredPatterns{ 0, max_patterns }.configuration(number);
    };
    notation.numbers = [=](const Configuration& states) {
        return std::vector<std::int64_t>(
            1, few ? seen.at(states[0]) : pattern_number(states));
    };
    return notation;
}

Notation side_by_side(const std::vector<Notation>& panels)
{
    Notation all = panels.at(0);
    if (panels.size() == 1) {
        return all;
    }
    all.grid_columns = 0;
    for (auto panel = panels.begin() + 1; panel != panels.end(); ++panel) {
        if (panel->coding.levels != all.coding.levels ||
            panel->coding.values != all.coding.values) {
            refuse("the panels in columns {} have different states; give --levels",
                   labels({ all.columns[0], panel->columns[0] }));
        }
        all.columns.push_back(panel->columns[0]);
        all.elements = in_range(
            "the number of elements", all.elements + panel->elements, 1, max_elements);
    }
    all.words = fmt::format("{} panels in columns {}, the first from {}",
                            panels.size(),
                            labels(all.columns),
                            all.words);
    all.read = [panels, part = Configuration()](const Cells& cells,
                                                std::uint64_t row,
                                                Configuration& configuration) mutable {
        auto to = configuration.begin();
        for (const Notation& panel : panels) {
            part.resize(panel.elements);
            panel.read(cells, row, part);
            to = std::copy(part.begin(), part.end(), to);
        }
    };
    all.numbers = [first = panels[0]](const Configuration& configuration) {
        std::vector<std::int64_t> numbers;
        for (auto at = configuration.begin(); first.numbers && at != configuration.end();
             at += first.elements) {
            const auto own = first.numbers({ at, at + first.elements });
            numbers.insert(numbers.end(), own.begin(), own.end());
        }
        return numbers.size() * first.elements == configuration.size()
                   ? numbers
                   : std::vector<std::int64_t>();
    };
    return all;
}

Notation row_numbers(const Columns& columns,
                     const NumberedRows& codebook,
                     std::optional<int> first_row)
{
    const std::size_t size = codebook.configurations.size();
    const bool own_numbers = !first_row && !codebook.numbers.empty();
    if (!first_row && !own_numbers) {
        const bool zero =
            !those(columns, [](const Column& c) { return c.lowest() <= 0; }).empty();
        if (!zero && those(columns, [&](const Column& c) {
                         return c.highest() >= size;
                     }).empty()) {
            refuse("column {} holds {} to {}, so the {} rows of {} could count from 0 or "
                   "from 1; give --first-row",
                   columns[0]->label(),
                   columns[0]->lowest(),
                   columns[0]->highest(),
                   size,
                   codebook.name);
        }
        first_row = zero ? 0 : 1;
    }
    std::map<double, const Configuration*> rows;
    for (std::size_t row = 0; row < size; ++row) {
        rows[own_numbers ? codebook.numbers[row] : 1.0 * row + first_row.value_or(0)] =
            &codebook.configurations[row];
    }
    in_range("the number of panels", columns.size(), 1, 64);
    std::vector<Notation> panels;
    for (const Column* column : columns) {
        Notation& notation = panels.emplace_back(of_codebook(codebook, rows));
        notation.columns = { column };
        notation.words =
            fmt::format("the rows of {} that column {} numbers, {}",
                        codebook.name,
                        column->label(),
                        own_numbers ? "as they are numbered there"
                                    : fmt::format("from {}", rows.begin()->first));
        notation.read =
            [rows, &codebook, index = column->index()](
                const Cells& cells, std::uint64_t, Configuration& configuration) {
                const auto number = to_number(cells[index]);
                const auto row = number ? rows.find(*number) : rows.end();
                if (row == rows.end()) {
                    refuse("{} has no row {}: its rows are {} to {}; if they count "
                           "otherwise, give --first-row",
                           codebook.name,
                           excerpt(cells[index]),
                           rows.begin()->first,
                           rows.rbegin()->first);
                }
                configuration = *row->second;
            };
    }
    return side_by_side(panels);
}

Notation row_by_row(const NumberedRows& codebook)
{
    Notation notation = of_codebook(codebook, {});
    notation.words = fmt::format("the rows of {} in order", codebook.name);
    notation.read =
        [&codebook](const Cells&, std::uint64_t row, Configuration& configuration) {
            if (row >= codebook.configurations.size()) {
                refuse("{} has no more rows", codebook.name);
            }
            configuration = codebook.configurations[row];
        };
    return notation;
}

} // namespace gr::irs
