// SPDX-License-Identifier: GPL-3.0-or-later

#include "readings/report_field.h"

#include "base/checks.h"
#include "base/units.h"
#include "files/cell.h"
#include "import/names.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::size_t most_fields_named = 24;
constexpr double max_report_db = 300.0;

//! The innermost part of a field's name that states a unit decides.
std::optional<bool> named_in_db(std::string_view name)
{
    while (true) {
        const std::size_t dot = name.rfind('.');
        if (const std::optional<Unit> unit = unit_in(name.substr(dot + 1))) {
            return *unit != Unit::linear;
        }
        if (dot == name.npos) {
            return std::nullopt;
        }
        name = name.substr(0, dot);
    }
}

} // namespace

ReportField::ReportField(std::string name, const std::string& unit)
{
    if (!name.empty()) {
        d_name = std::move(name);
    }
    if (unit == "linear" || unit == "db" || unit == "dbm") {
        d_in_db = unit != "linear";
    } else if (!unit.empty()) {
        refuse("--unit is {}, expected linear, db or dbm", excerpt(unit));
    }
}

std::optional<double> ReportField::power_in(const ReportValues& report)
{
    // A status line may hold one number too, such as the time.
    if (!d_name && report.size() == 1 &&
        (report[0].first.empty() || role_of(report[0].first) == Role::power)) {
        d_name = report[0].first;
    }
    for (const auto& [name, value] : report) {
        if (name == d_name) {
            d_found = true;
            return std::isnan(value) ? std::nullopt : to_power(value);
        }
    }
    note_others(report);
    return std::nullopt;
}

std::optional<double> ReportField::to_power(double value)
{
    const std::string& name = *d_name;
    const auto subject = [&] {
        return name.empty() ? "a report" : "the field " + excerpt(name);
    };
    if (!d_in_db) {
        d_in_db = named_in_db(name);
    }
    if (!d_in_db) {
        if (value == 0) { // It may be a marker, and shows nothing.
            return std::nullopt;
        }
        if (value > 0 && !name.empty() && lower(name) != "power") {
            refuse("{} is {}, which could be linear or in dB; give --unit linear, db or "
                   "dbm",
                   subject(),
                   value);
        }
        d_in_db = value < 0;
    }
    if (!*d_in_db && value < 0) {
        refuse("{} is {}, which is not a linear power; for dBm give --unit dbm",
               subject(),
               value);
    }
    if (std::abs(value) > (*d_in_db ? max_report_db : from_db(max_report_db))) {
        throw std::range_error(fmt::format("{} is no power", value));
    }
    return *d_in_db ? from_db(value) : value;
}

void ReportField::note_others(const ReportValues& report)
{
    d_lacking = true;
    if (d_found) {
        return;
    }
    for (const auto& [name, value] : report) {
        d_others.emplace(role_of(name) != Role::power, name);
        if (d_others.size() > most_fields_named) {
            d_others.erase(std::prev(d_others.end()));
            d_more_others = true;
        }
    }
}

std::string ReportField::complaint() const
{
    std::string others;
    for (const auto& [rank, name] : d_others) {
        others += others.empty() ? "" : ", ";
        others +=
            name.empty() ? "a bare number, which needs no --field" : printable(name);
    }
    return fmt::format("{}; they hold {}{}",
                       d_name ? "the reports have no field " + excerpt(*d_name)
                              : "give the --field of the reports that is the power",
                       others.empty() ? "no number" : others,
                       d_more_others ? " and more" : "");
}

} // namespace gr::irs
