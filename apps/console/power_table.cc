// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/power_table.h"

#include "base/format.h"
#include "base/units.h"


#include <algorithm>
#include <functional>

namespace gr::irs::app {
namespace {

using Figure = std::function<std::optional<double>(const PowerResult&)>;

struct TableColumn {
    const char* title;
    Figure figure;
    bool is_gain;
};

std::optional<double> mean_db(const PowerResult& power)
{
    return power.mean_power > 0 ? std::optional(to_db(power.mean_power)) : std::nullopt;
}

std::optional<double> predicted_db(const PowerResult& power)
{
    return power.predicted_gain_db;
}

std::optional<double> measured_db(const PowerResult& power) { return power.gain_db; }

std::optional<double> after_db(const PowerResult& power)
{
    const auto before_db = mean_db(power);
    const auto gain_db = power.gain_db ? power.gain_db : power.predicted_gain_db;
    return before_db && gain_db ? std::optional(*before_db + *gain_db) : std::nullopt;
}

//! The figure, or its range over the receiver's bands.
std::string cell(const Result& result, int receiver, const TableColumn& column)
{
    std::vector<double> values;
    for (const PowerResult& power : result.powers) {
        if (const auto value = column.figure(power);
            power.receiver == receiver && value) {
            values.push_back(*value);
        }
    }
    if (values.empty()) {
        return "";
    }
    const auto text = [&](double value) {
        return column.is_gain ? fmt::format("{:+.1f}", value)
                              : fmt::format("{:.1f}", value);
    };
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return text(*least) + (values.size() > 1 ? " to " + text(*most) : "") + " dB";
}

} // namespace

std::string power_table(const Result& result)
{
    if (result.powers.empty()) {
        return "";
    }
    const int bands = result.powers.back().band + 1;
    std::vector<std::string> lines = { fmt::format("{:<16}", "receiver") };
    for (int receiver = 0; receiver <= result.powers.back().receiver; ++receiver) {
        const auto first = result.powers.begin() + std::ptrdiff_t{ receiver } * bands;
        const bool effect = std::any_of(
            first, first + bands, [](const PowerResult& power) { return power.effect; });
        const char* const remark = first->nulled              ? " (null)"
                                   : effect || !result.effect ? ""
                                                              : " (no effect)";
        lines.push_back(fmt::format("{:<16}", std::to_string(receiver) + remark));
    }
    const bool nulls = std::any_of(result.powers.begin(),
                                   result.powers.end(),
                                   [](const PowerResult& power) { return power.nulled; });
    for (const TableColumn& column :
         { TableColumn{ "mean probe", mean_db, false },
           TableColumn{ "after", after_db, false },
           TableColumn{ nulls ? "predicted" : "predicted gain", predicted_db, true },
           TableColumn{ nulls ? "measured" : "measured gain", measured_db, true } }) {
        if (std::any_of(result.powers.begin(),
                        result.powers.end(),
                        [&](const PowerResult& power) {
                            return column.figure(power).has_value();
                        })) {
            for (std::size_t i = 0; i < lines.size(); ++i) {
                lines[i] +=
                    fmt::format("{:<{}}",
                                i == 0 ? column.title : cell(result, i - 1, column),
                                bands > 1 ? 21 : 16);
            }
        }
    }
    std::string text =
        fmt::format("{:<16}{}{}\n",
                    "objective",
                    result.objective,
                    bands > 1 ? fmt::format(", over {} bands", bands) : "");
    for (const std::string& line : lines) {
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

} // namespace gr::irs::app
