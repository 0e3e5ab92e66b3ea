// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/scene_file.h"

#include "files/description_yaml.h"
#include "sim/scene_limits.h"

namespace gr::irs {
namespace {

namespace limits = scene_limits;

constexpr int scene_version = 2;

std::vector<YamlText> built_in_scenes()
{
    return {
#include "shipped_scenes.inc"
    };
}

//! `Number` is a double, or an optional one.
template <typename Number>
void read_key(const Entry& map, const char* key, Number& value, limits::Range range)
{
    if (const Entry* entry = map.find(key)) {
        value = entry->number(range.low, range.high);
    }
}

void read_key(const Entry& map, const char* key, bool& value)
{
    if (const Entry* entry = map.find(key)) {
        value = entry->flag();
    }
}

Scene::Point point(const Entry& entry, limits::Range range = limits::coordinate_m)
{
    if (entry.shape != Entry::Shape::list || entry.items.size() != 3) {
        entry.reject("'{}' must be three numbers, such as [0.5, 0, 3]", entry.key);
    }
    Scene::Point point = {};
    for (std::size_t i = 0; i < point.size(); ++i) {
        point[i] = entry.items[i].number(range.low, range.high);
    }
    return point;
}

const std::vector<Entry>& items(const Entry& entry, std::size_t least, std::size_t most)
{
    if (entry.shape != Entry::Shape::list) {
        entry.reject("'{}' must be a list: start each of its items with '- '", entry.key);
    }
    if (entry.items.size() < least || entry.items.size() > most) {
        entry.reject("'{}' has {} items, expected {} to {}",
                     entry.key,
                     entry.items.size(),
                     least,
                     most);
    }
    return entry.items;
}

//! Returns `value` if `check` passes it, and otherwise adds the line to its complaint.
template <typename Value>
Value checked_at(const Entry& entry, Value value, void (*check)(const Value&))
{
    try {
        check(value);
    } catch (const std::invalid_argument& error) {
        entry.reject("'{}': {}", entry.key, error.what());
    }
    return value;
}

Scene::Antenna antenna_from(const Entry& entry)
{
    entry.allow({ "position_m", "spread_m", "route", "repeats" });
    Scene::Antenna antenna = { point(entry.at("position_m")) };
    if (const Entry* spread = entry.find("spread_m")) {
        antenna.spread_m = point(*spread, limits::extent_m);
    }
    if (const Entry* route = entry.find("route")) {
        double last_s = 0.0;
        for (const Entry& waypoint : items(*route, 1, 100'000)) {
            waypoint.allow({ "time_s", "offset_m" });
            last_s = waypoint.at("time_s").number(last_s, limits::time_s.high);
            antenna.route.push_back({ last_s, point(waypoint.at("offset_m")) });
        }
    }
    read_key(entry, "repeats", antenna.repeats);
    return checked_at(entry, antenna, check_antenna);
}

Scene::Reflector reflector_from(const Entry& entry)
{
    entry.allow({ "point_m", "normal", "loss_db" });
    Scene::Reflector reflector = { point(entry.at("point_m")),
                                   point(entry.at("normal")) };
    read_key(entry, "loss_db", reflector.loss_db, limits::loss_db);
    return checked_at(entry, reflector, check_reflector);
}

Scene::Scatter scatter_from(const Entry& entry)
{
    entry.allow({ "count", "ratio_db", "room_m", "speed_m_per_s" });
    Scene::Scatter scatter = { entry.at("count").integer(0, limits::scatterers) };
    read_key(entry, "ratio_db", scatter.ratio_db, limits::ratio_db);
    read_key(entry, "speed_m_per_s", scatter.speed_m_per_s, limits::speed_m_per_s);
    if (const Entry* room = entry.find("room_m")) {
        scatter.room_m = point(*room, limits::extent_m);
    }
    return scatter;
}

Scene::Dipoles dipoles_from(const Entry& entry)
{
    entry.allow({ "length_m", "height_m", "loss_db", "phase_deg" });
    Scene::Dipoles dipoles;
    read_key(entry, "length_m", dipoles.length_m, limits::extent_m);
    read_key(entry, "height_m", dipoles.height_m, limits::extent_m);
    read_key(entry, "loss_db", dipoles.loss_db, limits::loss_db);
    read_key(entry, "phase_deg", dipoles.phase_deg, limits::phase_deg);
    return dipoles;
}

void check_format(const Entry& root)
{
    if (root.shape != Entry::Shape::map || root.find("format") == nullptr) {
        root.reject("'format' is missing: a scene starts with 'format: gr-irs scene'");
    }
    root.at("format").choice({ "gr-irs scene" });
    const Entry& version = root.at("version");
    if (version.integer(1, 1'000'000) > scene_version) {
        version.reject("'version' is {}, and this gr-irs reads scenes up to version {}; "
                       "install a newer one",
                       version.scalar,
                       scene_version);
    }
}

} // namespace

Scene parse_scene(const std::string& text, const std::string& file)
{
    const Entry root = parse_yaml(text, file);
    check_format(root);
    root.allow({ "format",
                 "version",
                 "frequency_hz",
                 "pitch_m",
                 "transmit_dbm",
                 "noise_dbm",
                 "transmitter",
                 "receivers",
                 "direct",
                 "direct_loss_db",
                 "reflectors",
                 "scatter",
                 "gain_error_db",
                 "phase_error_deg",
                 "dipoles" });
    Scene scene;
    scene.frequency_hz = root.at("frequency_hz")
                             .number(limits::frequency_hz.low, limits::frequency_hz.high);
    read_key(root, "pitch_m", scene.pitch_m, limits::pitch_m);
    read_key(root, "transmit_dbm", scene.transmit_dbm, limits::power_dbm);
    read_key(root, "noise_dbm", scene.noise_dbm, limits::power_dbm);
    read_key(root, "direct", scene.direct);
    read_key(root, "direct_loss_db", scene.direct_loss_db, limits::loss_db);
    read_key(root, "gain_error_db", scene.gain_error_db, limits::gain_error_db);
    read_key(root, "phase_error_deg", scene.phase_error_deg, limits::phase_error_deg);
    scene.transmitter = antenna_from(root.at("transmitter"));
    scene.receivers.clear();
    for (const Entry& receiver : items(root.at("receivers"), 1, limits::receivers)) {
        scene.receivers.push_back(antenna_from(receiver));
    }
    if (const Entry* reflectors = root.find("reflectors")) {
        for (const Entry& reflector : items(*reflectors, 0, limits::reflectors)) {
            scene.reflectors.push_back(reflector_from(reflector));
        }
    }
    if (const Entry* scatter = root.find("scatter")) {
        scene.scatter = scatter_from(*scatter);
    }
    if (const Entry* dipoles = root.find("dipoles")) {
        if (root.at("version").integer(1, scene_version) < 2) {
            dipoles->reject("'dipoles' needs 'version: 2'");
        }
        scene.dipoles = dipoles_from(*dipoles);
        checked_at(*dipoles, scene, check_dipoles);
    }
    return scene;
}

std::vector<std::string> scenes() { return names_of(built_in_scenes()); }

Scene read_scene(const std::string& name)
{
    const YamlText found = find_yaml(name, built_in_scenes(), "scene", "scene file");
    return parse_scene(found.text, found.name);
}

} // namespace gr::irs
