// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/log_reader.h"

#include "core/checks.h"
#include "core/units.h"
#include "files/cell.h"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace gr::irs {
namespace {

std::vector<std::string> split(const std::string& line)
{
    std::vector<std::string> cells;
    std::istringstream stream(line);
    for (std::string cell; std::getline(stream, cell, ',');) {
        cells.push_back(cell);
    }
    return cells;
}

} // namespace

LogReader::LogReader(const std::string& path, const ReadOptions& options)
{
    std::ifstream file(path);
    std::string line;
    if (!std::getline(file, line)) {
        refuse("cannot read {}", path);
    }
    const std::vector<std::string> names = split(line);
    std::size_t elements = 0;
    while (elements < names.size() && names[elements] == fmt::format("s{}", elements)) {
        ++elements;
    }
    d_log.levels = std::max(options.levels, 2);
    for (int number = 2; std::getline(file, line); ++number) {
        const std::vector<std::string> cells = split(line);
        if (cells.size() != names.size()) {
            d_cut = file.eof();
            if (!d_cut) {
                refuse("{}:{}: {} columns, expected {}",
                       path,
                       number,
                       cells.size(),
                       names.size());
            }
            d_log.notes.push_back(
                fmt::format("{}:{}: skipped the cut last line", path, number));
            break;
        }
        d_settings = settings_from([&](const char* name) {
            const auto at = std::find(names.begin(), names.end(), name);
            return at == names.end() ? "" : cells[at - names.begin()];
        });
        Configuration& configuration = d_log.configurations.emplace_back();
        for (std::size_t n = 0; n < elements; ++n) {
            configuration.push_back(
                in_range("a state", to_number(cells[n]).value_or(-1), 0, 255));
            d_log.levels = std::max(d_log.levels, configuration.back() + 1);
        }
        if (elements < names.size()) {
            const double power = to_number(cells[elements]).value_or(NAN);
            d_log.powers.push_back(names[elements] == "power" ? power : from_db(power));
        }
    }
    d_settings.search.elements = elements;
}

Log read_log(const std::string& path, const ReadOptions& options)
{
    return LogReader(path, options).read_all();
}

Log read_codebook(const std::string& path, const ReadOptions& options)
{
    return read_log(path, options);
}

} // namespace gr::irs
