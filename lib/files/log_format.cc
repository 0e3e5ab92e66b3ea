// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/log_format.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "files/cell.h"
#include "files/reception_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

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

template <typename Number>
std::string list_cell(const std::vector<Number>& numbers)
{
    const std::string text = fmt::format("{}", fmt::join(numbers, " "));
    return text.rfind('-', 0) == 0 ? "'" + text : text;
}

std::vector<double> list_from(const char* name, const std::string& cell)
{
    std::istringstream stream(text_from(cell));
    std::vector<double> numbers;
    for (std::string word; stream >> word;) {
        const auto number = to_number(word);
        if (!number) {
            refuse("{} is {}, expected numbers with spaces between them",
                   name,
                   excerpt(cell));
        }
        numbers.push_back(*number);
    }
    return numbers;
}

std::vector<std::pair<std::string, std::string>>
cells_of_version_2(const LogSettings& settings)
{
    const auto& [search, setup] = settings;
    const std::vector<double>& hz = setup.bands_hz;
    return {
        { "receivers", std::to_string(search.receivers) },
        { "bands", std::to_string(search.bands) },
        { "objective", to_cell("objective", search.objective) },
        { "nulls", list_cell(search.nulls) },
        { "offsets_db", list_cell(search.offsets_db) },
        { "weights", list_cell(search.weights) },
        { "outer_bands_hz",
          hz.empty() ? "" : list_cell(std::vector{ hz.front(), hz.back() }) },
        { "track", search.track ? "1" : "0" },
    };
}

void take_version_2(const std::function<std::string(const char*)>& cell,
                    LogSettings& settings)
{
    auto& [search, setup] = settings;
    const auto count = [&](const char* name, int highest) {
        return in_range(name, number_from(name, cell(name), highest), 1, highest);
    };
    search.receivers = count("receivers", max_receivers);
    search.bands = count("bands", max_bands);
    search.track = number_from("track", cell("track"), 1) != 0;
    search.objective = text_from(cell("objective"));
    search.offsets_db = list_from("offsets_db", cell("offsets_db"));
    search.weights = list_from("weights", cell("weights"));
    const std::vector<double> outer = list_from("outer_bands_hz", cell("outer_bands_hz"));
    if (outer.size() == 2 && search.bands > 1) {
        setup.bands_hz =
            equal_bands_hz(search.bands,
                           (outer[0] + outer[1]) / 2,
                           (outer[1] - outer[0]) * search.bands / (search.bands - 1));
        setup.bands_hz.front() = outer[0];
        setup.bands_hz.back() = outer[1];
    }
}

} // namespace

int log_version_for(const SearchSettings& search)
{
    return search.receivers > 1 || search.bands > 1 || search.track ? 2 : 1;
}

Setup with_grid(Setup setup, const SearchSettings& search)
{
    if (setup.columns == 0 && search.columns > 0) {
        setup.columns = search.columns;
        setup.rows = search.elements / search.columns;
    }
    if (setup.panel_columns.empty()) {
        setup.panel_columns = search.panel_columns;
    }
    return setup;
}

std::vector<std::string> power_columns(const SearchSettings& search)
{
    if (search.receivers == 1 && search.bands == 1) {
        return { "power" };
    }
    in_range("the number of receivers", search.receivers, 1, max_receivers);
    in_range("the number of bands", search.bands, 1, max_bands);
    std::vector<std::string> names;
    for (int receiver = 0; receiver < search.receivers; ++receiver) {
        for (int band = 0; band < search.bands; ++band) {
            names.push_back(fmt::format("power_r{}_b{}", receiver, band));
        }
    }
    return names;
}

std::vector<double> equal_bands_hz(int bands, double centre_hz, double width_hz)
{
    std::vector<double> middles;
    for (int band = 0; bands > 1 && band < std::min(bands, max_bands); ++band) {
        middles.push_back(centre_hz + (band - (bands - 1) / 2.0) * width_hz / bands);
    }
    return middles;
}

std::vector<std::pair<std::string, std::string>> to_cells(const LogSettings& settings)
{
    const auto& [search, setup] = settings;
    std::string states;
    for (const Complex state : search.states) {
        states += fmt::format(
            "{}({}{:+}j)", states.empty() ? "" : " ", state.real(), state.imag());
    }
    std::vector<std::pair<std::string, std::string>> cells = {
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
    };
    if (log_version_for(search) > 1) {
        const auto more = cells_of_version_2(settings);
        cells.insert(cells.end(), more.begin(), more.end());
    } else if (!search.nulls.empty()) {
        cells.emplace_back("nulls", list_cell(search.nulls));
    }
    cells.emplace_back(log_version_column, std::to_string(log_version_for(search)));
    return cells;
}

LogSettings settings_from(const std::function<std::string(const char*)>& cell)
{
    const auto number = [&](const char* name, double highest) {
        return number_from(name, cell(name), highest);
    };
    const double version = number(log_version_column, 1e9);
    if (version > log_version) {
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
    for (const double receiver : list_from("nulls", cell("nulls"))) {
        search.nulls.push_back(in_range("a null", receiver, 0, max_receivers));
    }
    if (version > 1) {
        take_version_2(cell, settings);
    }
    return settings;
}

} // namespace gr::irs
