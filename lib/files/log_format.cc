// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/log_format.h"

#include "base/checks.h"
#include "files/cell.h"
#include "files/reception_text.h"
#include "surface/surface.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <locale>
#include <sstream>

namespace gr::irs {
namespace {

constexpr std::size_t max_text_bytes = 1000;

// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
std::string to_cell(const char* name, const std::string& text)
{
    if (text.size() > max_text_bytes) {
        refuse("the {} is {} bytes long, expected at most {}",
               name,
               text.size(),
               max_text_bytes);
    }
    std::string cell(trim(printable(text)));
    return cell.find_first_of("=+-@'") == 0 ? "'" + cell : cell;
}

std::string text_from(const std::string& cell)
{
    return cell.substr(cell.rfind('\'', 0) == 0 ? 1 : 0);
}

std::string unless_zero(double value)
{
    return value == 0 ? "" : fmt::format("{}", value);
}

double number_from(const char* name, const std::string& cell, double highest)
{
    const auto number = cell.empty() ? 0.0 : to_number(cell);
    if (!number) {
        refuse("{} is {}, expected a number", name, excerpt(cell));
    }
    return in_range(name, *number, 0, highest);
}

//! Panels side by side are written as a sum, such as 16+16.
std::string columns_cell(int columns, const std::vector<int>& panel_columns)
{
    return panel_columns.size() > 1
               ? fmt::format("{}", fmt::join(panel_columns, "+"))
               : unless_zero(in_range("columns", columns, 0, max_elements));
}

void read_columns(const std::string& cell, LogSettings& settings)
{
    // A spreadsheet may write one number as 1.6E+01.
    if (cell.find('+') == std::string::npos || to_number(cell)) {
        settings.setup.columns = number_from("columns", cell, max_elements);
        return;
    }
    std::istringstream widths(cell);
    for (std::string width; std::getline(widths, width, '+');) {
        const int panel = number_from("columns", width, max_elements);
        settings.search.panel_columns.push_back(panel);
        settings.setup.columns =
            in_range("columns", settings.setup.columns + panel, 1, max_elements);
    }
    settings.search.columns = settings.setup.columns;
}

std::vector<Complex> states_from(const std::string& cell)
{
    std::istringstream stream(cell);
    stream.imbue(std::locale::classic());
    std::vector<Complex> states;
    while (!(stream >> std::ws).eof()) {
        char open = 0;
        char unit = 0;
        char close = 0;
        double real = 0.0;
        double imaginary = 0.0;
        stream >> open >> real >> imaginary >> unit >> close;
        if (open != '(' || unit != 'j' || close != ')') {
            refuse("states is {}, expected the form (1+0j) (-1+0j)", excerpt(cell));
        }
        states.emplace_back(real, imaginary);
    }
    return states;
}

} // namespace

std::vector<std::pair<std::string, std::string>> to_cells(const LogSettings& settings)
{
    const auto& [search, setup] = settings;
    std::string states;
    for (const Complex state : search.states) {
        states += fmt::format(
            "{}({}{:+}j)", states.empty() ? "" : " ", state.real(), state.imag());
    }
    return {
        { "method", to_cell("method", search.method) },
        { "levels", std::to_string(search.levels) },
        { "seed", std::to_string(search.seed) },
        { "probes", std::to_string(search.probes) },
        { "states", states },
        { "learn_states", search.learn_states ? "1" : "0" },
        { "surface", to_cell("surface's name", setup.surface) },
        { "group", to_cell("group", setup.group) },
        { "rows", unless_zero(in_range("rows", setup.rows, 0, max_elements)) },
        { "columns", columns_cell(setup.columns, search.panel_columns) },
        { "frequency_hz",
          unless_zero(in_range("the frequency", setup.frequency_hz, 0, 1e15)) },
        { "note", to_cell("note", setup.note) },
        { log_version_column, std::to_string(log_version) },
    };
}

LogSettings settings_from(const std::function<std::string(const char*)>& cell)
{
    const auto number = [&](const char* name, double highest) {
        return number_from(name, cell(name), highest);
    };
    if (const double version = number(log_version_column, 1e9); version > log_version) {
        refuse("the log has version {}, but this gr-irs reads up to {}; update gr-irs",
               version,
               log_version);
    }
    LogSettings settings;
    auto& [search, setup] = settings;
    search.method = text_from(cell("method"));
    search.levels = number("levels", max_levels);
    // A double would lose the low digits of a seed; a spreadsheet may have done so.
    const std::string seed = cell("seed");
    std::from_chars(seed.data(), seed.data() + seed.size(), search.seed);
    search.probes = std::max(1.0, number("probes", max_probes));
    search.states = states_from(cell("states"));
    search.learn_states = number("learn_states", 1) != 0;
    setup.surface = text_from(cell("surface"));
    setup.group = text_from(cell("group"));
    setup.rows = number("rows", max_elements);
    read_columns(cell("columns"), settings);
    setup.frequency_hz = number("frequency_hz", 1e15);
    setup.note = is_reception_note(cell("note")) ? "" : text_from(cell("note"));
    return settings;
}

} // namespace gr::irs
