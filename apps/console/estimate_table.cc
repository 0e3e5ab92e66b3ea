// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/estimate_table.h"

#include "base/units.h"
#include "console/result_text.h"
#include "files/cell.h"
#include "files/result_file.h"
#include "surface/surface.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace gr::irs::app {

std::string table_of(const std::vector<Estimate>& parts)
{
    std::vector<std::vector<std::string>> lines(1);
    for (const auto& [column, value] : parts[0].where) {
        lines[0].push_back(to_number(column) ? "column " + column : column);
    }
    lines[0].insert(
        lines[0].end(),
        { "probes", "verdict", "best row", "its dB", "above it", "configuration" });
    // A lab whose files count otherwise would misread state indices.
    const bool as_written = !parts[0].as_written.empty();
    if (as_written) {
        lines[0].emplace_back("as the log writes it");
    }
    const auto has_number = [](const Estimate& part) {
        return !part.pattern_numbers.empty();
    };
    const bool numbered = std::any_of(parts.begin(), parts.end(), has_number);
    if (numbered) {
        lines[0].emplace_back("pattern");
    }
    for (const Estimate& part : parts) {
        const Result& result = part.result;
        std::vector<std::string>& line = lines.emplace_back();
        for (const auto& [column, value] : part.where) {
            line.push_back(value);
        }
        line.insert(line.end(),
                    { std::to_string(result.probes),
                      to_words(result.verdict),
                      part.best_place,
                      fmt::format("{:.2f}", to_db(result.best_row.power)),
                      fmt::format("{:+.1f} dB", result.over_best_row_db.value_or(0.0)),
                      part.levels == 2
                          ? to_hex(result.configuration, 2)
                          : configuration_text(result.configuration, part.levels) });
        if (as_written) {
            line.push_back(fmt::format("{}", fmt::join(part.as_written, " ")));
        }
        if (numbered) {
            line.push_back(fmt::format("{}", fmt::join(part.pattern_numbers, " ")));
        }
    }
    std::vector<std::size_t> widths(lines[0].size());
    for (const auto& line : lines) {
        for (std::size_t i = 0; i + 1 < line.size(); ++i) {
            widths[i] = std::max(widths[i], line[i].size() + 2);
        }
    }
    std::string text;
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            text += fmt::format("{:<{}}", line[i], widths[i]);
        }
        text += '\n';
    }
    return text;
}

std::vector<std::string> remarks_on(const std::vector<Estimate>& parts)
{
    struct Remark {
        std::string first;
        std::size_t count;
    };
    std::map<std::string, Remark> kinds;
    for (const Estimate& part : parts) {
        std::string place;
        for (const auto& [column, value] : part.where) {
            place += fmt::format("{}{}={}", place.empty() ? "" : " ", column, value);
        }
        std::vector<std::string> texts = { part.result.reason };
        for (const std::string& warning : part.result.warnings) {
            texts.push_back("warning: " + warning);
        }
        for (const std::string& text : texts) {
            std::string kind;
            std::copy_if(text.begin(), text.end(), std::back_inserter(kind), is_letter);
            if (!kind.empty()) {
                const Remark first = { fmt::format("{} (at {}", text, place), 0 };
                ++kinds.emplace(kind, first).first->second.count;
            }
        }
    }
    std::vector<std::string> remarks;
    for (const auto& [kind, remark] : kinds) {
        const auto& [first, count] = remark;
        remarks.push_back(
            first +
            (count > 1 ? fmt::format(", and likewise at {} more)", count - 1) : ")"));
    }
    return remarks;
}

} // namespace gr::irs::app
