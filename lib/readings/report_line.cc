// SPDX-License-Identifier: GPL-3.0-or-later

#include "readings/report_line.h"

#include "files/cell.h"
#include "files/json_document.h"

#include <cmath>
#include <stdexcept>

namespace gr::irs {
namespace {

//! This bounds what one line can cost.
constexpr std::size_t max_field_name = 200;

void flatten_report(const JsonDocument& json,
                    std::size_t node,
                    const std::string& name,
                    ReportValues& values)
{
    using Literal = JsonDocument::Literal;
    if (name.size() > max_field_name) {
        return;
    }
    const std::optional<double> number = to_number(json.text(node));
    if (json.literal(node) == Literal::null ||
        (number && json.literal(node) == Literal::none)) {
        values.emplace_back(name, number.value_or(NAN));
    }
    int index = 0;
    for (const std::size_t child : json.children(node)) {
        const std::string key = json.kind(node) == JsonDocument::Kind::list
                                    ? std::to_string(index++)
                                    : std::string(json.key(child));
        if (!key.empty()) {
            flatten_report(json, child, name + (name.empty() ? "" : ".") += key, values);
        }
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
    // Some writers begin each file or datagram with a byte-order mark.
    line.remove_prefix(line.substr(0, 3) == "\ufeff" ? 3 : 0);
    if (line.empty() || (line[0] != '{' && line[0] != '[')) {
        // "-71,3" is as likely two columns as a decimal comma.
        const std::optional<double> number =
            line.find(',') == line.npos ? to_number(line) : std::nullopt;
        return number ? std::optional(ReportValues{ { "", *number } }) : std::nullopt;
    }
    JsonDocument json;
    try {
        if (!json.parse(line).empty()) {
            return std::nullopt;
        }
    } catch (const std::invalid_argument&) {
        return std::nullopt; // It nests too deeply.
    }
    ReportValues values;
    flatten_report(json, 0, "", values);
    return values;
}

} // namespace gr::irs
