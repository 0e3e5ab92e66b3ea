// SPDX-License-Identifier: GPL-3.0-or-later

#include "readings/report_line.h"

#include "files/cell.h"

#include <nlohmann/json.hpp>

#include <cmath>

namespace gr::irs {
namespace {

//! This bounds the depth too, and with it what one line can cost.
constexpr std::size_t max_field_name = 200;

void flatten_report(const nlohmann::json& value,
                    const std::string& name,
                    ReportValues& values)
{
    if (name.size() > max_field_name) {
        return;
    }
    if (value.is_structured()) {
        for (const auto& item : value.items()) {
            const std::string& key = item.key();
            if (!key.empty()) {
                flatten_report(
                    item.value(), name + (name.empty() ? "" : ".") += key, values);
            }
        }
    } else if (value.is_number() || value.is_null()) {
        values.emplace_back(name, value.is_null() ? NAN : value.get<double>());
    } else if (const std::optional<double> number =
                   value.is_string() ? to_number(value.get_ref<const std::string&>())
                                     : std::nullopt) {
        values.emplace_back(name, *number);
    }
}

} // namespace

void ReportLines::add(std::string_view bytes, const Take& take)
{
    for (const char byte : bytes) {
        if (byte == '\n' || byte == '\r') {
            if (!d_skipping && !trim(d_line).empty()) {
                take(trim(d_line), false);
            }
            d_line.clear();
            d_skipping = false;
        } else if (!d_skipping && d_line.size() == max_report_bytes) {
            take(d_line, true);
            d_skipping = true;
        } else if (!d_skipping) {
            d_line += byte;
        }
    }
}

std::optional<ReportValues> parse_link_report(std::string_view line)
{
    if (line.empty() || (line[0] != '{' && line[0] != '[')) {
        // "-71,3" is as likely two columns as a decimal comma.
        const std::optional<double> number =
            line.find(',') == line.npos ? to_number(line) : std::nullopt;
        return number ? std::optional(ReportValues{ { "", *number } }) : std::nullopt;
    }
    const nlohmann::json report = nlohmann::json::parse(line, nullptr, false);
    if (report.is_discarded()) {
        return std::nullopt;
    }
    ReportValues values;
    flatten_report(report, "", values);
    return values;
}

} // namespace gr::irs
