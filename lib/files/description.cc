// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/description.h"

#include "base/units.h"
#include "files/description_yaml.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

using Shape = Entry::Shape;

constexpr int newest_version = 2;
constexpr int max_code_width = 16;
constexpr int max_length = max_elements * max_code_width;

//! Gives a refusal from the core the place of the setting that caused it.
template <typename Action>
void blame(const Entry& setting, const Action& action)
{
    try {
        action();
    } catch (const std::invalid_argument& error) {
        setting.reject("{}", error.what());
    }
}

const std::vector<Entry>& one_each(const Entry& setting, int count, const char* of)
{
    if (setting.list().size() != static_cast<std::size_t>(count)) {
        setting.reject("'{}' has {} entries, expected one for each of {} {}",
                       setting.key,
                       setting.items.size(),
                       count,
                       of);
    }
    return setting.items;
}

void read_size(const Entry& root, const DescriptionOptions& options, Description& surface)
{
    if (root.find("rows") || root.find("columns")) {
        surface.rows = root.at("rows").integer(1, max_elements);
        surface.columns = root.at("columns").integer(1, max_elements / surface.rows);
    } else if (options.elements == 0) {
        refuse(
            "{} has no 'rows' and 'columns', so give the number of elements (--elements)",
            surface.name);
    } else {
        surface.columns = options.elements;
    }

    const Entry* states = root.find("states");
    surface.states_unknown = states && states->scalar == "unknown";
    if (states && states->shape != Shape::list && !surface.states_unknown) {
        states->reject("'states' must be the word unknown, or a list with the "
                       "'phase_deg' of each state");
    }
    const Entry* table = states && !surface.states_unknown ? states : root.find("codes");
    if (const Entry* levels = root.find("levels")) {
        surface.levels = levels->integer(2, max_levels);
    } else if (table != nullptr) {
        const std::size_t count = table->list().size();
        blame(*table, [&] {
            surface.levels = in_range("the number of levels", count, 2, max_levels);
        });
    } else if (options.levels != 0) {
        surface.levels = options.levels;
    }
    if (options.levels != 0 && options.levels != surface.levels) {
        refuse("{} has {} levels, not {}", surface.name, surface.levels, options.levels);
    }
}

void read_states(const Entry& states, Description& surface)
{
    for (const Entry& state : one_each(states, surface.levels, "levels")) {
        state.allow({ "phase_deg", "amplitude", "gain_db" });
        const Entry* linear = state.find("amplitude");
        const Entry* gain = state.find("gain_db");
        if (linear && gain) {
            state.reject("give a state either 'amplitude' or 'gain_db'");
        }
        const double amplitude = linear ? linear->number(0, 1000)
                                 : gain ? std::sqrt(from_db(gain->number(-200, 60)))
                                        : 1.0;
        const double phase_deg =
            std::remainder(state.at("phase_deg").number(-720, 720), 360);
        surface.states.push_back(std::polar(amplitude, phase_deg * pi / 180));
    }
    blame(states, [&] { Surface(1, surface.levels, surface.states); });
}

std::vector<Bits> binary_codes(int levels)
{
    const int width = bits_per_state(levels);
    std::vector<Bits> codes(levels);
    for (int k = 0; k < levels; ++k) {
        for (int bit = width - 1; bit >= 0; --bit) {
            codes[k].push_back((k >> bit) & 1);
        }
    }
    return codes;
}

std::vector<Bits> read_codes(const Entry& table, int levels)
{
    std::vector<Bits> codes;
    for (const Entry& entry : one_each(table, levels, "levels")) {
        const std::string& digits = entry.text();
        if (digits.empty() || digits.size() > max_code_width ||
            digits.find_first_not_of("01") != std::string::npos) {
            entry.reject("the code '{}' must be 1 to {} binary digits, such as \"0110\"",
                         in_ascii(digits),
                         max_code_width);
        }
        Bits code;
        for (const char digit : digits) {
            code.push_back(digit == '1');
        }
        if (!codes.empty() && code.size() != codes[0].size()) {
            entry.reject("the code '{}' has {} digits, but the first has {}",
                         digits,
                         code.size(),
                         codes[0].size());
        }
        if (std::find(codes.begin(), codes.end(), code) != codes.end()) {
            entry.reject("two states have the code '{}'", digits);
        }
        codes.push_back(code);
    }
    return codes;
}

std::vector<int> ordered_positions(const Entry* order, const Description& surface)
{
    const std::size_t rule =
        order ? order->choice({ "rows", "columns", "snake", "reversed" }) : 0;
    std::vector<int> positions;
    for (int n = 0; n < surface.elements(); ++n) {
        const int row = n / surface.columns;
        const int column = n % surface.columns;
        const int places[] = { n,
                               column * surface.rows + row,
                               row % 2 == 0 ? n
                                            : (row + 1) * surface.columns - 1 - column,
                               surface.elements() - 1 - n };
        for (int bit = 0; bit < surface.code_width(); ++bit) {
            positions.push_back(places[rule] * surface.code_width() + bit);
        }
    }
    return positions;
}

std::vector<int> listed_positions(const Entry& map, const Description& surface)
{
    const int width = surface.code_width();
    std::vector<int> positions;
    std::vector<bool> taken(max_length);
    for (const Entry& entry : one_each(map, surface.elements(), "elements")) {
        for (int bit = 0; bit < width; ++bit) {
            const int position =
                entry.shape == Shape::list
                    ? one_each(entry, width, "digits of a code")[bit].integer(
                          0, max_length - 1)
                    : entry.integer(0, max_length - width) + bit;
            if (taken[position]) {
                entry.reject("bit {} is used twice, the second time by element {}",
                             position,
                             positions.size() / width);
            }
            taken[position] = true;
            positions.push_back(position);
        }
    }
    return positions;
}

void read_bits(const Entry& root, Description& surface)
{
    const Entry* codes = root.find("codes");
    surface.codes =
        codes ? read_codes(*codes, surface.levels) : binary_codes(surface.levels);
    const Entry* map = root.find("bits");
    surface.positions = map && map->shape == Shape::list
                            ? listed_positions(*map, surface)
                            : ordered_positions(map, surface);
    surface.length =
        *std::max_element(surface.positions.begin(), surface.positions.end()) + 1;
    if (const Entry* length = root.find("length")) {
        surface.length = length->integer(surface.length, max_length);
    }
}

Groups listed_groups(const Entry& lists, int elements)
{
    Groups groups = { 1, 0, std::vector<int>(elements, -1), false };
    for (const Entry& members : lists.list()) {
        for (const Entry& member : members.list()) {
            const int element = member.integer(0, elements - 1);
            if (std::exchange(groups.of_element[element], groups.columns) >= 0) {
                member.reject("element {} is listed twice in 'groups'", element);
            }
        }
        ++groups.columns;
    }
    const auto left = std::find(groups.of_element.begin(), groups.of_element.end(), -1);
    if (left != groups.of_element.end()) {
        lists.reject("element {} is in no group", left - groups.of_element.begin());
    }
    return groups;
}

void read_groups(const Entry& root,
                 const DescriptionOptions& options,
                 Description& surface)
{
    const Entry* groups = root.find("groups");
    if (groups && groups->shape == Shape::list) {
        surface.groups = listed_groups(*groups, surface.elements());
    } else {
        const std::string rule = groups ? groups->text() : "none";
        blame(groups ? *groups : root,
              [&] { surface.groups = make_groups(surface.rows, surface.columns, rule); });
    }
    if (!options.group.empty()) {
        surface.groups = make_groups(surface.rows, surface.columns, options.group);
    }
    surface.groups.placed &= root.find("rows") != nullptr;
    if (options.elements != 0 && options.elements != surface.elements() &&
        options.elements != surface.groups.count()) {
        refuse("{} has {} elements, not {}; leave the number out, or group them",
               surface.name,
               surface.elements(),
               options.elements);
    }
}

BoardTiming read_timing(const Entry& section)
{
    section.allow({ "settle_s",
                    "margin_s",
                    "reply_timeout_s",
                    "startup_s",
                    "step_s",
                    "acts_early",
                    "buffered" });
    const auto seconds = [&](const char* key, double low, double high) {
        const Entry* setting = section.find(key);
        return setting ? std::optional(setting->number(low, high)) : std::nullopt;
    };
    BoardTiming timing;
    timing.settle_s = seconds("settle_s", 0, 60).value_or(timing.settle_s);
    timing.margin_s = seconds("margin_s", 0, 10);
    timing.reply_timeout_s =
        seconds("reply_timeout_s", 1e-3, 10).value_or(timing.reply_timeout_s);
    timing.startup_s = seconds("startup_s", 0, 60).value_or(timing.startup_s);
    timing.step_s = seconds("step_s", 0, 0.1).value_or(timing.step_s);
    timing.acts_early = section.find("acts_early") && section.at("acts_early").flag();
    timing.buffered = section.find("buffered") && section.at("buffered").flag();
    return timing;
}

std::array<double, 2> pitch_from(const Entry& pitch)
{
    const bool pair = pitch.shape == Entry::Shape::list;
    if (pair && pitch.items.size() != 2) {
        pitch.reject("'pitch_m' must be one number, or two: [across, down]");
    }
    return { (pair ? pitch.items[0] : pitch).number(1e-6, 2),
             (pair ? pitch.items[1] : pitch).number(1e-6, 2) };
}

void read_elements(const Entry& root,
                   const DescriptionOptions& options,
                   Description& surface)
{
    root.allow({ "version",
                 "rows",
                 "columns",
                 "pitch_m",
                 "levels",
                 "states",
                 "codes",
                 "bits",
                 "length",
                 "groups",
                 "patterns",
                 "wire",
                 "timing" });
    if (options.levels != 0) {
        in_range("the number of levels", options.levels, 2, max_levels);
    }
    read_size(root, options, surface);
    if (root.find("states") && !surface.states_unknown) {
        read_states(root.at("states"), surface);
    }
    if (const Entry* pitch = root.find("pitch_m")) {
        surface.pitch_m = pitch_from(*pitch);
    }
    read_bits(root, surface);
    read_groups(root, options, surface);
}

void read_patterns(const Entry& root,
                   const DescriptionOptions& options,
                   Description& surface)
{
    root.allow({ "version", "patterns", "first_pattern", "length", "wire", "timing" });
    StoredPatterns& patterns = surface.patterns;
    if (const Entry* first = root.find("first_pattern")) {
        patterns.first = first->integer(0, max_patterns - 2);
    }
    const int most = max_patterns - patterns.first;
    patterns.count = root.at("patterns").integer(2, most);
    // How many there are depends on what was last loaded into the board.
    if (options.levels != 0) {
        patterns.count = in_range("the number of patterns", options.levels, 2, most);
    }
    surface.columns = static_cast<int>(patterns.configuration(patterns.first).size());
    if ((options.elements != 0 && options.elements != surface.columns) ||
        (!options.group.empty() && options.group != "none")) {
        refuse("{} selects stored patterns, so it has no elements to count or group; "
               "the number of levels is that of its patterns",
               surface.name);
    }
    surface.levels = std::min(patterns.last() + 1, max_levels);
    surface.groups = make_groups(1, surface.columns, "none");
    surface.groups.placed = false;
    surface.length = bits_per_state(patterns.last() + 1);
    if (const Entry* length = root.find("length")) {
        surface.length = length->integer(surface.length, 32);
    }
}

} // namespace

Description parse_description(const std::string& text,
                              const std::string& name,
                              const DescriptionOptions& options)
{
    if (options.elements != 0) {
        in_range("the number of elements", options.elements, 1, max_elements);
    }
    const Entry root = parse_yaml(text, name);
    // The version comes first, since a later one may have keys that this one lacks.
    // Version 2 only added keys, so one reader serves both.
    const Entry& version = root.at("version");
    if (version.integer(1, 1'000'000) > newest_version) {
        version.reject("version {} needs a newer gr-irs; this one reads up to version {}",
                       version.scalar,
                       newest_version);
    }
    Description surface;
    surface.name = name;
    if (root.find("patterns")) {
        read_patterns(root, options, surface);
    } else {
        read_elements(root, options, surface);
    }
    surface.wire = root.at("wire");
    if (const Entry* timing = root.find("timing")) {
        surface.timing = read_timing(*timing);
    }
    return surface;
}

YamlText find_description(const std::string& name)
{
    static const std::vector<YamlText> shipped = {
#include "shipped_surfaces.inc"
    };
    return find_yaml(name, shipped, "surface", "description");
}

Description read_description(const std::string& name, const DescriptionOptions& options)
{
    const YamlText found = find_description(name);
    return parse_description(found.text, found.name, options);
}

} // namespace gr::irs
