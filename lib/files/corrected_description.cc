// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "files/cell.h"
#include "files/description.h"
#include "links/formats/wire_format.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gnuradio/irs/survey.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/null.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace gr::irs {
namespace {

//! A wrong order in a description would spoil every later run.
constexpr double least_probability_to_write = 0.9;

void emit_entry(YAML::Emitter& out, const Entry& entry)
{
    switch (entry.shape) {
    case Entry::Shape::empty:
        out << YAML::Null;
        break;
    case Entry::Shape::scalar:
        if (entry.scalar.empty() || entry.scalar == "null" ||
            entry.scalar.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") !=
                std::string::npos ||
            entry.key == "codes") {
            out << YAML::DoubleQuoted;
        }
        out << entry.scalar;
        break;
    case Entry::Shape::list:
        out << YAML::Flow << YAML::BeginSeq;
        for (const Entry& item : entry.items) {
            emit_entry(out, item);
        }
        out << YAML::EndSeq;
        break;
    case Entry::Shape::map:
        out << YAML::BeginMap;
        for (const Entry& item : entry.items) {
            out << YAML::Key << item.key << YAML::Value;
            emit_entry(out, item);
        }
        out << YAML::EndMap;
    }
}

//! A description without those keys.
std::string yaml_without(Entry root, const std::set<std::string>& keys)
{
    const auto is_left_out = [&](const Entry& item) { return keys.count(item.key) > 0; };
    root.items.erase(std::remove_if(root.items.begin(), root.items.end(), is_left_out),
                     root.items.end());
    YAML::Emitter out;
    emit_entry(out, root);
    return std::string(out.c_str()) + '\n';
}

//! What the log called element n lies at wiring[n], and still has n's bits on the wire.
std::string bits_yaml(const BoardSurvey& survey, const Description& board)
{
    const int width = board.code_width();
    std::vector<std::string> cells(survey.elements);
    for (int n = 0; n < survey.elements; ++n) {
        const auto first =
            board.positions.begin() + static_cast<std::ptrdiff_t>(n) * width;
        std::vector<int> in_a_row(width);
        std::iota(in_a_row.begin(), in_a_row.end(), *first);
        cells.at(survey.wiring.at(n)) =
            std::equal(in_a_row.begin(), in_a_row.end(), first)
                ? fmt::format("{:{}}", *first, std::to_string(board.length - 1).size())
                : fmt::format("[{}]", fmt::join(first, first + width, ", "));
    }
    std::string text = fmt::format("# The elements run {}.\nbits: [", survey.order);
    for (int place = 0; place < survey.elements; ++place) {
        text += (place == 0                    ? ""
                 : place % survey.columns == 0 ? ",\n       "
                                               : ", ") +
                cells[place];
    }
    return text + "]\n";
}

std::string states_yaml(const BoardSurvey& survey)
{
    std::string text =
        "# Up to a common offset and factor, and the sign of all phases.\nstates:\n";
    for (const Complex state : survey.states) {
        text += fmt::format("  - {{phase_deg: {:.1f}, amplitude: {:.3f}}}\n",
                            std::arg(state) * 180 / pi,
                            std::abs(state));
    }
    return text;
}

} // namespace

std::string corrected_description(const BoardSurvey& survey)
{
    const bool rewired = survey.wiring_verdict == WiringVerdict::other;
    if (!survey.effect || survey.states.empty()) {
        refuse("no description is written, since the log shows {}",
               survey.effect ? "no states" : "no effect of the surface");
    }
    if (rewired && survey.order_probability < least_probability_to_write) {
        refuse(
            "no description is written, since the likeliest order has a probability of "
            "only {:.0f} %; move an antenna up or down and sideways, and survey again",
            100 * survey.order_probability);
    }
    const YamlText old =
        find_description(survey.surface.empty() ? "text" : survey.surface);
    const Entry root = parse_yaml(old.text, old.name);
    const bool sized = root.find("rows") != nullptr;
    const Description board = parse_description(
        old.text, old.name, { sized ? 0 : survey.elements, survey.levels });
    // Only its format can check the `wire` section.
    make_wire_format(board);
    if (rewired && (board.elements() != survey.elements ||
                    (sized && board.columns != survey.columns))) {
        refuse("no description is written, since {} has {} x {} elements and the survey "
               "another grid",
               old.name,
               board.rows,
               board.columns);
    }

    std::set<std::string> replaced = { "levels" };
    std::string found = fmt::format("levels: {}\n", survey.levels);
    if (!sized && survey.columns > 0) {
        found += fmt::format(
            "rows: {}\ncolumns: {}\n", survey.elements / survey.columns, survey.columns);
    }
    // On a new grid, a rule such as `snake` would mean other positions than it did.
    if (rewired || (!sized && survey.columns > 0 && root.find("bits") != nullptr)) {
        replaced.insert("bits");
        found += bits_yaml(survey, board);
    }
    if (survey.states_differ || (board.states_unknown && !survey.state_errors.empty())) {
        replaced.insert("states");
        found += states_yaml(survey);
    }
    std::vector<int> dead;
    for (const int element : survey.dead) {
        dead.push_back(rewired ? survey.wiring.at(element) : element);
    }
    std::sort(dead.begin(), dead.end());
    return fmt::format("# {}, as `gr_irs survey` found it from {} probes.\n{}{}{}",
                       in_ascii(old.name, 200),
                       survey.probes,
                       dead.empty()
                           ? ""
                           : fmt::format("# Dead or stuck, by this file's numbers: {}\n",
                                         fmt::join(dead, " ")),
                       yaml_without(root, replaced),
                       found);
}

} // namespace gr::irs
