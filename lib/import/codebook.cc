// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/codebook.h"

#include "import/log_reader.h"

namespace gr::irs {
namespace {

//! How many rows a codebook for this log may have: as many as the log has rows or
//! columns, or as its numbers reach.
std::set<std::size_t> rows_to_suit(Table& log)
{
    std::vector<double> highest(log.names.size());
    std::size_t rows = 0;
    for (log.rewind(); log.next(); ++rows) {
        for (std::size_t i = 0; i < highest.size() && !log.ragged(); ++i) {
            const double number = to_number(log.cells[i]).value_or(0);
            highest[i] =
                std::max(highest[i], number == std::floor(number) ? number : INFINITY);
        }
    }
    std::set<std::size_t> likely = { rows, highest.size() - log.trailing };
    for (const double number : highest) {
        if (number > 0 && number < 1e9) {
            likely.insert({ static_cast<std::size_t>(number),
                            static_cast<std::size_t>(number) + 1 });
        }
    }
    return likely;
}

NumberedRows numbered_rows(LogReader& reader)
{
    const Scan& scan = reader.scan();
    const Layout& layout = reader.layout();
    NumberedRows book = {
        scan.name(), {}, {}, layout.notation.coding, layout.notation.grid_columns
    };
    // The rows' own numbers, such as "7" or "[7]", outlast sorting and deleting.
    const Columns labelled = those(layout.unused, [](const Column& c) {
        return c.varies() && (c.role() == Role::counter || unnamed_or_configuration(c));
    });
    std::vector<std::vector<double>> numbers(labelled.size());
    book.notes = reader.read([&](const Configuration& configuration, double) {
        book.configurations.push_back(configuration);
        for (std::size_t i = 0; i < labelled.size(); ++i) {
            std::string_view cell = scan.cell(*labelled[i]);
            cell = cell.size() > 2 && cell[0] == '[' ? cell.substr(1, cell.size() - 2)
                                                     : cell;
            if (const double number = to_number(cell).value_or(-1);
                number >= 0 && number < 1e15 && number == std::floor(number)) {
                numbers[i].push_back(number);
            }
        }
    });
    const double size = book.configurations.size();
    for (std::size_t i = 0; i < labelled.size() && book.numbers.empty(); ++i) {
        const std::set<double> distinct(numbers[i].begin(), numbers[i].end());
        // Unnamed numbers with wide gaps are more likely angles.
        if (distinct.size() == size &&
            (labelled[i]->role() != Role::unknown || *distinct.rbegin() < 1.5 * size)) {
            book.numbers = numbers[i];
        }
    }
    return book;
}

} // namespace

NumberedRows load_codebook(const ReadOptions& options, Table& log)
{
    const auto load = [&](int elements) {
        const ReadOptions shared = {
            elements, options.levels, "", {}, "", options.coding
        };
        LogReader reader(options.codebook, shared, LogReader::Content::codebook, {}, [&] {
            return rows_to_suit(log);
        });
        return numbered_rows(reader);
    };
    // The surface's elements may be those of several panels that share the codebook.
    if (options.elements != 0) {
        try {
            return load(options.elements);
        } catch (const std::invalid_argument&) {
            // Any other fault shows again.
        }
    }
    return load(0);
}

Log read_codebook(const std::string& path, const ReadOptions& options)
{
    LogReader reader(path, options, LogReader::Content::codebook);
    Log codebook = reader.read_all();
    codebook.powers = {};
    // It is to be probed, which only the surface's states can be.
    if (reader.continuous_turn() != 0 && options.levels != 0) {
        for (Configuration& configuration : codebook.configurations) {
            for (std::uint8_t& state : configuration) {
                state = std::lround(1.0 * state * options.levels / continuous_levels) %
                        options.levels;
            }
        }
        codebook.levels = options.levels;
        codebook.notes.push_back(
            fmt::format("{}: the phases are rounded to {} evenly spaced states",
                        reader.scan().name(),
                        options.levels));
    }
    return codebook;
}

} // namespace gr::irs
