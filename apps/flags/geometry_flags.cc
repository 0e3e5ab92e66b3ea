// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/geometry_flags.h"

#include "base/checks.h"
#include "files/cell.h"
#include "geometry/array.h"
#include "sim/propagation.h"

#include <algorithm>

namespace gr::irs::app {
namespace {

constexpr double most_directions = 65536;

//! A number, or all of FIRST:LAST:STEP.
std::vector<double> angles_in(const std::string& text, const std::string& flag)
{
    std::vector<double> parts;
    for (std::size_t from = 0; from <= text.size();) {
        const std::size_t to = std::min(text.find(':', from), text.size());
        parts.push_back(to_number(text.substr(from, to - from)).value_or(NAN));
        from = to + 1;
    }
    const auto finite = [](double part) { return std::isfinite(part); };
    if ((parts.size() != 1 && parts.size() != 3) ||
        !std::all_of(parts.begin(), parts.end(), finite)) {
        refuse("{} holds {}, expected a number, or a range FIRST:LAST:STEP",
               flag,
               excerpt(text));
    }
    if (parts.size() == 1) {
        return parts;
    }
    // The margin keeps the last angle of a step such as 0.1, which is not exact.
    const double steps = std::floor((parts[1] - parts[0]) / parts[2] + 1e-9);
    if (!(steps >= 0 && steps < most_directions)) {
        refuse("{} holds {}, expected FIRST:LAST:STEP that ends within {} steps",
               flag,
               excerpt(text),
               most_directions);
    }
    std::vector<double> angles;
    for (int i = 0; i <= steps; ++i) {
        angles.push_back(std::round(1e9 * (parts[0] + i * parts[2])) / 1e9 + 0.0);
    }
    return angles;
}

//! Keeps a value that is known against a flag that contradicts it.
void settle(int& value, int flag, const char* name)
{
    if (flag != 0 && value != 0 && flag != value) {
        refuse("{} is {}, but the surface has {}", name, flag, value);
    }
    value = flag != 0 ? flag : value;
}

void fill_from(Geometry& geometry, const Report& known)
{
    const Geometry recorded = geometry_of(known);
    if (recorded.elements == geometry.elements) {
        geometry.groups.clear();
        geometry.columns = geometry.columns != 0 ? geometry.columns : recorded.columns;
        geometry.pitch_m = geometry.pitch_m[0] != 0 ? geometry.pitch_m : recorded.pitch_m;
    } else if (geometry.pitch_m[0] == 0 && geometry.columns != 0) {
        // The result has the groups' pitch, which is so many of the elements'.
        Geometry unit = geometry;
        unit.pitch_m = { 1, 1 };
        unit.frequency_hz = light_speed_m_per_s;
        const auto [across, down] = geometry::Array(unit).setup().pitch_m;
        if (across > 0) {
            geometry.pitch_m = { recorded.pitch_m[0] / across,
                                 recorded.pitch_m[1] / down };
        }
    }
    if (geometry.states.empty() && recorded.levels == geometry.levels &&
        !recorded.states.empty()) {
        geometry.states = recorded.states;
        geometry.states_unknown = recorded.states_unknown ||
                                  (geometry.states_unknown && known.result.probes > 0);
    }
    geometry.frequency_hz = recorded.frequency_hz;
}

} // namespace

void PlaceFlags::declare(Flags& flags,
                         const std::string& name,
                         const std::string& who,
                         const std::string& more_help)
{
    d_flag = "--" + name;
    d_who = who;
    flags.add(
        d_flag,
        d_position,
        fmt::format("X,Y,Z of {} in metres from the surface's centre. As you face the "
                    "surface, x is to the right, y up and z toward you",
                    who));
    flags.add(
        d_flag + "-direction",
        d_direction,
        "Or its AZIMUTH[,ELEVATION[,DISTANCE]], in degrees toward x and y, and metres" +
            more_help);
}

bool PlaceFlags::is_range() const
{
    return std::any_of(
        d_direction.begin(), d_direction.end(), [](const std::string& text) {
            return text.find(':') != std::string::npos;
        });
}

Place PlaceFlags::place() const
{
    if (is_range()) {
        refuse("{} is in one place, so {}-direction takes no range", d_who, d_flag);
    }
    return places().at(0);
}

std::vector<Place> PlaceFlags::places() const
{
    if (d_position.empty() == d_direction.empty()) {
        refuse("give the place of {0} as either {1}=X,Y,Z or "
               "{1}-direction=AZIMUTH,ELEVATION",
               d_who,
               d_flag);
    }
    if (!d_position.empty()) {
        if (d_position.size() != 3) {
            refuse("{0} has {1} numbers, expected X,Y,Z; for angles, use {0}-direction",
                   d_flag,
                   d_position.size());
        }
        return { place_at({ d_position[0], d_position[1], d_position[2] },
                          d_who.c_str()) };
    }
    const std::string flag = d_flag + "-direction";
    if (d_direction.size() > 3) {
        refuse("{} has {} numbers, expected AZIMUTH[,ELEVATION[,DISTANCE]]",
               flag,
               d_direction.size());
    }
    std::vector<std::vector<double>> values = { { 0.0 },
                                                { 0.0 },
                                                { Place().distance_m } };
    double count = 1;
    for (std::size_t i = 0; i < d_direction.size(); ++i) {
        values[i] = angles_in(d_direction[i], flag);
        count *= values[i].size();
    }
    in_range("the number of directions", count, 1, most_directions);
    std::vector<Place> all;
    for (const double distance_m : values[2]) {
        for (const double elevation_deg : values[1]) {
            for (const double azimuth_deg : values[0]) {
                all.push_back({ azimuth_deg, elevation_deg, distance_m });
            }
        }
    }
    return all;
}

void GeometryFlags::declare_surface(Flags& flags)
{
    flags.section("Surface");
    flags.add_repeated("--surface",
                       panels,
                       "A shipped description or a path, for its grid and states. Repeat "
                       "it for each further panel, to the right");
    flags.add(
        "--group", group, "Its elements that move together: none, rows, columns or RxC");
    flags.add("--elements", elements, "Elements, if nothing else gives them");
    flags.add("--columns", columns, "So many of them to a row; likewise");
    flags.add("--levels", levels, "States per element; likewise, or else 2");
}

void GeometryFlags::declare_physics(Flags& flags, const char* title)
{
    flags.section(title);
    flags.add("--pitch",
              pitch_m,
              "Metres between elements: one number, or ACROSS,DOWN (default: the "
              "description's or the result's)");
    flags.add("--frequency", frequency_hz, "In Hz; 0 takes the result's");
    transmitter.declare(flags, "transmitter", "the transmitter");
}

std::string GeometryFlags::group_rule(const Report* known) const
{
    return group.empty() && known != nullptr ? known->setup.group : group;
}

std::optional<SurfaceDescription> GeometryFlags::describe(const Report* known) const
{
    const std::string rule = group_rule(known);
    if (panels.empty()) {
        if (!rule.empty() && rule != "none") {
            refuse("{} needs --surface NAME",
                   group.empty() ? "a result whose elements are groups" : "--group");
        }
        return std::nullopt;
    }
    const auto sized = [&](int each, int states) {
        std::vector<SurfaceDescription> boards;
        for (const std::string& panel : panels) {
            boards.emplace_back(panel, each, states, rule);
        }
        return SurfaceDescription::side_by_side(boards);
    };
    try {
        return sized(elements, levels);
    } catch (const std::invalid_argument&) {
        if (known == nullptr || (elements != 0 && levels != 0)) {
            throw;
        }
    }
    // It may be a description with no size.
    const int recorded = known->result.configuration.size() / panels.size();
    return sized(elements != 0 ? elements : recorded,
                 levels != 0 ? levels : known->levels);
}

Geometry GeometryFlags::geometry(const Report* known) const
{
    const std::optional<SurfaceDescription> description = describe(known);
    Geometry geometry = description        ? geometry_of(*description)
                        : known != nullptr ? geometry_of(*known)
                                           : Geometry{ 0, 0, 0 };
    if (!description) {
        settle(geometry.elements, elements, "--elements");
        settle(geometry.levels, levels, "--levels");
        geometry.levels = geometry.levels != 0 ? geometry.levels : 2;
    }
    settle(geometry.columns, columns, "--columns");
    if (description && known != nullptr) {
        fill_from(geometry, *known);
    }
    if (geometry.elements == 0) {
        refuse("give a --surface, or the --elements and their --columns");
    }
    if (pitch_m.size() > 2) {
        refuse("--pitch has {} numbers, expected one, or ACROSS,DOWN", pitch_m.size());
    }
    if (!pitch_m.empty()) {
        geometry.pitch_m = { pitch_m.front(), pitch_m.back() };
    }
    geometry.frequency_hz = frequency_hz != 0 ? frequency_hz : geometry.frequency_hz;
    return geometry;
}

} // namespace gr::irs::app
