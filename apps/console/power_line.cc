// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/power_line.h"

#include "base/checks.h"
#include "base/units.h"
#include "console/interrupts.h"
#include "files/cell.h"
#include "model/observation.h"

#include <charconv>
#include <cstdio>

namespace gr::irs::app {
namespace {

constexpr std::size_t bytes_per_power = 256;

double power_from(std::string_view text, bool in_db, bool may_miss)
{
    text.remove_prefix(std::min(text.find_first_not_of("+\xef\xbb\xbf"), text.size()));
    double value = 0.0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    const bool whole = error == std::errc() && end == text.end();
    if (may_miss && (text == "-" || (whole && std::isnan(value)))) {
        return NAN;
    }
    if (!whole || !std::isfinite(value)) {
        refuse("'{}' is not a finite number", printable(text));
    }
    if (!in_db && value < 0) {
        refuse("{} is not a linear power; for dBm give --unit dbm", value);
    }
    return in_db ? from_db(value) : value;
}

} // namespace

std::optional<std::vector<double>> read_powers(int receivers, int bands, bool in_db)
{
    const std::size_t expected = static_cast<std::size_t>(receivers) * bands;
    std::vector<char> line(bytes_per_power * expected);
    if (interrupted() || std::fgets(line.data(), line.size(), stdin) == nullptr) {
        return std::nullopt;
    }
    const std::string_view text = line.data();
    if (text.size() + 1 == line.size()) {
        refuse("the line is too long for {}",
               expected == 1 ? "a number" : fmt::format("{} numbers", expected));
    }
    // In one number, a comma is more likely a decimal mark.
    const char* const gaps = expected > 1 ? " \t\r\n,;" : " \t\r\n";
    std::vector<double> powers;
    for (std::size_t at = text.find_first_not_of(gaps); at != text.npos;) {
        const std::size_t end = text.find_first_of(gaps, at);
        powers.push_back(power_from(text.substr(at, end - at), in_db, expected > 1));
        at = text.find_first_not_of(gaps, end);
    }
    if (powers.empty() && expected == 1) {
        refuse("'' is not a finite number");
    }
    check_powers(powers, receivers, bands);
    return powers;
}

} // namespace gr::irs::app
