// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/column.h"
#include "import/containers/split.h"

namespace gr::irs {
namespace {

class UnfoldedTable : public Table
{
public:
    explicit UnfoldedTable(std::unique_ptr<Table> lines)
        : Table(lines->name, lines->row_noun),
          d_lines(std::move(lines)),
          d_width(d_lines->names.size() - d_lines->trailing)
    {
        // An array's name may give the unit.
        const std::string& first = d_lines->names[0];
        names = { "line", "pattern", std::string(variable_of(first)) };
        left_out = d_lines->left_out;
    }

    void rewind() override
    {
        d_lines->rewind();
        d_count = 0;
        d_position = d_width;
    }

    bool next() override
    {
        const Cells& all = d_lines->cells;
        if (d_position == d_width) {
            if (!d_lines->next()) {
                return false;
            }
            if (filled_width(all) > d_width || all.size() < d_width) {
                refuse("{}: {}, expected {}, one for each row of the codebook",
                       place(),
                       counted(filled_width(all), "power"),
                       d_width);
            }
            d_position = 0;
            d_numbers[0] = std::to_string(++d_count);
            line = d_lines->line;
            section = d_lines->section;
        }
        d_numbers[1] = std::to_string(d_position + 1);
        cells = { d_numbers[0], d_numbers[1], all[d_position++] };
        return true;
    }

    std::string place() const override { return d_lines->place(); }
    std::string skipped() const override { return d_lines->skipped(); }

private:
    std::unique_ptr<Table> d_lines;
    std::size_t d_width;
    std::size_t d_position = 0;
    std::uint64_t d_count = 0;
    std::array<std::string, 2> d_numbers;
};

} // namespace

bool unfold_powers(std::unique_ptr<Table>& table, std::size_t codebook_rows)
{
    const std::size_t width = table->names.size() - table->trailing;
    // A column of whole numbers from 0 up may number the codebook's rows.
    std::vector<bool> numbers_rows(width, true);
    std::size_t lines = 0;
    for (table->rewind(); lines <= codebook_rows && table->next(); ++lines) {
        for (std::size_t i = 0; i < std::min(width, table->cells.size()); ++i) {
            const std::string_view cell = table->cells[i];
            const auto number = to_number(cell);
            if (!number && !is_missing(cell) && !to_complex(cell)) {
                return false;
            }
            numbers_rows[i] = numbers_rows[i] && number && *number >= 0 &&
                              *number == std::floor(*number);
        }
    }
    const bool numbered = std::count(numbers_rows.begin(), numbers_rows.end(), true) > 0;
    const bool one_line = lines == 1 && width > 4;
    if (one_line && width != codebook_rows && !numbered) {
        refuse("{}: {} powers in one row, but the codebook has {} rows",
               table->name,
               width,
               codebook_rows);
    }
    if (width != codebook_rows || lines == codebook_rows || (numbered && !one_line)) {
        return false;
    }
    table = std::make_unique<UnfoldedTable>(std::move(table));
    return true;
}

} // namespace gr::irs
