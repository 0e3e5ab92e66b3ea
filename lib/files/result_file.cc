// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/result_file.h"

#include "base/checks.h"
#include "files/cell.h"
#include "files/text_file.h"
#include "search/objective.h"

#include <nlohmann/json.hpp>

namespace gr::irs {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* result_format = "gr-irs result";
//! The newest. A result for one power is version 1.
constexpr int result_version = 2;
//! Beyond so many paths in all, only the first power's model is kept.
constexpr std::size_t max_model_paths = 400'000;
constexpr std::size_t max_result_bytes = 32 << 20;
constexpr int max_result_depth = 16;

constexpr std::pair<const char*, double Wave::*> wave_keys[] = {
    { "tilt_x", &Wave::tilt_x }, { "tilt_y", &Wave::tilt_y }, { "bend_x", &Wave::bend_x },
    { "bend_y", &Wave::bend_y }, { "share", &Wave::share },
};

Json pair_of(Complex value) { return Json::array({ value.real(), value.imag() }); }

Json pairs_of(const std::vector<Complex>& values)
{
    Json pairs = Json::array();
    for (const Complex value : values) {
        pairs.push_back(pair_of(value));
    }
    return pairs;
}

Complex complex_from(const nlohmann::json& pair)
{
    return { pair.at(0).get<double>(), pair.at(1).get<double>() };
}

std::vector<Complex> complexes_from(const nlohmann::json& pairs)
{
    std::vector<Complex> values;
    for (const auto& pair : pairs) {
        values.push_back(complex_from(pair));
    }
    return values;
}

void put(Json& json, const char* key, const std::optional<double>& value)
{
    if (value) {
        json[key] = *value;
    }
}

template <typename T>
void put_if_known(Json& json, const char* key, const T& value)
{
    if (value != T()) {
        json[key] = value;
    }
}

//! The library's own conversions wrap and cut numbers that do not fit.
double whole_number(const nlohmann::json& value, const char* name, double highest)
{
    if (!value.is_number() || value.get<double>() != std::floor(value.get<double>())) {
        refuse("{} is not a whole number", name);
    }
    return in_range(name, value.get<double>(), 0, highest);
}

template <typename T>
void take(const nlohmann::json& json, const char* key, T& target)
{
    const auto found = json.find(key);
    if (found == json.end() || found->is_null()) {
        return;
    }
    if constexpr (std::is_same_v<T, std::optional<double>>) {
        take(json, key, target.emplace());
    } else if constexpr (std::is_integral_v<T> && !std::is_same_v<T, bool>) {
        target = whole_number(*found, key, std::is_same_v<T, int> ? max_elements : 1e18);
    } else {
        try {
            found->get_to(target);
        } catch (const Json::exception&) {
            refuse("'{}' holds the wrong kind of value", key);
        }
    }
}

//! A result of release 1.0 has `effect` alone, and no best row.
void take_verdict(const nlohmann::json& json, Result& result)
{
    std::string verdict;
    take(json, "verdict", verdict);
    result.verdict = result.effect                             ? Verdict::beam
                     : verdict == to_words(Verdict::no_effect) ? Verdict::no_effect
                                                               : Verdict::undecided;
    take(json, "reason", result.reason);
    take(json, "over_best_row_db", result.over_best_row_db);
    take(json, "next_probes", result.next_probes);
    if (const auto row = json.find("best_row"); row != json.end() && !row->is_null()) {
        take(*row, "index", result.best_row.index);
        take(*row, "power", result.best_row.power);
        for (const auto& state : row->at("configuration")) {
            result.best_row.configuration.push_back(
                whole_number(state, "a state", max_levels - 1));
        }
    }
}

void put_verdict(Json& json, const Result& result, int levels)
{
    const BestRow& row = result.best_row;
    if (row.configuration.empty()) {
        return;
    }
    json["verdict"] = to_words(result.verdict);
    put_if_known(json, "reason", result.reason);
    json["best_row"] = { { "index", row.index },
                         { "configuration", row.configuration },
                         { "hex", to_hex(row.configuration, levels) },
                         { "power", row.power } };
    put(json, "over_best_row_db", result.over_best_row_db);
    put_if_known(json, "next_probes", result.next_probes);
}

Json model_json(const Model& model)
{
    return { { "direct", pair_of(model.direct) },
             { "paths", pairs_of(model.paths) },
             { "states", pairs_of(model.states) },
             { "noise_power", model.noise_power } };
}

std::optional<Model> model_in(const nlohmann::json& json)
{
    const auto model = json.find("model");
    if (model == json.end() || model->is_null()) {
        return std::nullopt;
    }
    return Model{ complex_from(model->at("direct")),
                  complexes_from(model->at("paths")),
                  complexes_from(model->at("states")),
                  model->at("noise_power").get<double>() };
}

void put_powers(Json& json, const Result& result)
{
    put_if_known(json, "objective", result.objective);
    for (const PowerResult& power : result.powers) {
        Json entry = {
            { "receiver", power.receiver }, { "band", power.band },
            { "nulled", power.nulled },     { "probes", power.probes },
            { "effect", power.effect },     { "mean_power", power.mean_power }
        };
        put(entry, "predicted_gain_db", power.predicted_gain_db);
        put(entry, "gain_db", power.gain_db);
        put(entry, "explained", power.explained);
        if (power.model &&
            result.powers.size() * result.configuration.size() <= max_model_paths) {
            entry["model"] = model_json(*power.model);
        }
        json["powers"].push_back(std::move(entry));
    }
}

void take_powers(const nlohmann::json& json, Result& result)
{
    take(json, "objective", result.objective);
    for (const auto& entry : json.value("powers", nlohmann::json::array())) {
        PowerResult& power = result.powers.emplace_back();
        power.receiver =
            whole_number(entry.at("receiver"), "a receiver", max_receivers - 1);
        power.band = whole_number(entry.at("band"), "a band", max_bands - 1);
        take(entry, "nulled", power.nulled);
        take(entry, "probes", power.probes);
        take(entry, "effect", power.effect);
        take(entry, "mean_power", power.mean_power);
        take(entry, "predicted_gain_db", power.predicted_gain_db);
        take(entry, "gain_db", power.gain_db);
        take(entry, "explained", power.explained);
        power.model = model_in(entry);
    }
    const std::size_t count = result.powers.size();
    const std::size_t bands = count > 0 ? result.powers.back().band + 1 : 1;
    for (std::size_t i = 0; i < count; ++i) {
        if (result.powers[i].receiver != static_cast<int>(i / bands) ||
            result.powers[i].band != static_cast<int>(i % bands)) {
            refuse("'powers' does not run receiver by receiver and band by band");
        }
    }
}

void put_track(Json& json, const Track& track)
{
    Json events = Json::array();
    for (const auto& [probes, kind] : track.events) {
        events.push_back({ { "probes", probes }, { "kind", kind } });
    }
    json["track"] = { { "following", track.following },
                      { "losses", track.losses },
                      { "began", track.began },
                      { "events", std::move(events) } };
}

Track track_from(const nlohmann::json& json)
{
    Track track;
    take(json, "following", track.following);
    take(json, "losses", track.losses);
    take(json, "began", track.began);
    for (const auto& entry : json.at("events")) {
        Track::Event& event = track.events.emplace_back();
        take(entry, "probes", event.probes);
        take(entry, "kind", event.kind);
    }
    return track;
}

void take_result(const nlohmann::json& json, Result& result)
{
    const auto states = json.find("configuration");
    if (states == json.end() || !states->is_array()) {
        refuse("there is no list called 'configuration'; expected a result from --save");
    }
    for (const auto& state : *states) {
        result.configuration.push_back(whole_number(state, "a state", max_levels - 1));
    }
    result.effect = true;
    take(json, "method", result.method);
    take(json, "probes", result.probes);
    take(json, "effect", result.effect);
    take(json, "mean_power", result.mean_power);
    take(json, "amplitudes", result.amplitudes);
    take(json, "phases_rad", result.phases_rad);
    take(json, "predicted_gain_db", result.predicted_gain_db);
    take(json, "explained", result.explained);
    take(json, "warnings", result.warnings);
    take_verdict(json, result);
    take(json, "explanation", result.explanation);
    for (const auto& found : json.value("waves", nlohmann::json::array())) {
        Wave& wave = result.waves.emplace_back();
        for (const auto& [key, field] : wave_keys) {
            wave.*field = found.at(key).get<double>();
        }
    }
    result.model = model_in(json);
    take_powers(json, result);
    if (json.contains("track")) {
        result.track = track_from(json.at("track"));
    }
}

using Figure = std::pair<const char*, std::optional<double> ReceptionReport::*>;
constexpr Figure reception_figures[] = {
    { "delay_s", &ReceptionReport::delay_s },
    { "delay_error_s", &ReceptionReport::delay_error_s },
    { "sureness", &ReceptionReport::sureness },
    { "clock_drift_ppm", &ReceptionReport::clock_drift_ppm },
    { "clock_drift_error_ppm", &ReceptionReport::clock_drift_error_ppm },
    { "tone_hz", &ReceptionReport::tone_hz },
};

Json json_of(const ReceptionReport& reception)
{
    Json json = { { "timing", reception.timing } };
    for (const auto& [name, figure] : reception_figures) {
        put(json, name, reception.*figure);
    }
    json["losses"] = reception.losses;
    json["assumed"] = reception.assumed;
    json["diagnosis"] = reception.diagnosis;
    json["advice"] = reception.advice;
    return json;
}

ReceptionReport reception_from(const nlohmann::json& json)
{
    ReceptionReport reception;
    take(json, "timing", reception.timing);
    for (const auto& [name, figure] : reception_figures) {
        take(json, name, reception.*figure);
    }
    take(json, "losses", reception.losses);
    take(json, "assumed", reception.assumed);
    take(json, "diagnosis", reception.diagnosis);
    take(json, "advice", reception.advice);
    return reception;
}

Report report_from(const nlohmann::json& json)
{
    std::string format = result_format;
    int version = result_version;
    take(json, "format", format);
    take(json, "version", version);
    if (format != result_format) {
        refuse("this is a {} file, expected a '{}'", excerpt(format), result_format);
    }
    if (version > result_version) {
        refuse("the result has version {}, but this gr-irs reads up to {}; update gr-irs",
               version,
               result_version);
    }
    Report report;
    take_result(json, report.result);
    report.levels = 0;
    take(json, "levels", report.levels);
    const Configuration& configuration = report.result.configuration;
    int elements = configuration.size();
    take(json, "elements", elements);
    Surface(elements, report.levels == 0 ? max_levels : report.levels)
        .check(configuration);
    take(json, "surface", report.setup.surface);
    take(json, "group", report.setup.group);
    take(json, "rows", report.setup.rows);
    take(json, "columns", report.setup.columns);
    take(json, "frequency_hz", report.setup.frequency_hz);
    take(json, "note", report.setup.note);
    take(json, "panel_columns", report.setup.panel_columns);
    take(json, "pitch_m", report.setup.pitch_m);
    take(json, "bands_hz", report.setup.bands_hz);
    if (json.contains("voided")) {
        LiveFigures& live = report.live.emplace();
        take(json, "gain_db", live.gain_db);
        take(json, "drift_db", live.drift_db);
        take(json, "voided", live.voided);
        take(json, "overflows", live.overflows);
        take(json, "clipped", live.clipped);
        take(json, "interrupted", live.interrupted);
        take(json, "failed_check", live.failed_check);
        if (json.contains("reception")) {
            live.reception = reception_from(json.at("reception"));
        }
    }
    return report;
}

} // namespace

std::string to_json(const Report& report)
{
    const auto& [result, levels, setup, live] = report;
    Json json = { { "format", result_format },
                  { "version", result.powers.size() > 1 ? result_version : 1 },
                  { "method", result.method },
                  { "probes", result.probes },
                  { "effect", result.effect },
                  { "elements", result.configuration.size() },
                  { "levels", levels },
                  { "configuration", result.configuration },
                  { "hex", to_hex(result.configuration, levels) },
                  { "mean_power", result.mean_power },
                  { "warnings", result.warnings } };
    put_verdict(json, result, levels);
    put(json, "predicted_gain_db", result.predicted_gain_db);
    put(json, "explained", result.explained);
    if (live) {
        json["gain_db"] = live->gain_db.value_or(NAN);
        put(json, "drift_db", live->drift_db);
        json["voided"] = live->voided;
        json["overflows"] = live->overflows;
        json["clipped"] = live->clipped;
        json["interrupted"] = live->interrupted;
        json["failed_check"] = live->failed_check;
        if (live->reception) {
            json["reception"] = json_of(*live->reception);
        }
    }
    put_if_known(json, "surface", setup.surface);
    put_if_known(json, "group", setup.group);
    put_if_known(json, "rows", setup.rows);
    put_if_known(json, "columns", setup.columns);
    put_if_known(json, "frequency_hz", setup.frequency_hz);
    put_if_known(json, "note", setup.note);
    put_if_known(json, "panel_columns", setup.panel_columns);
    put_if_known(json, "pitch_m", setup.pitch_m);
    put_if_known(json, "bands_hz", setup.bands_hz);
    put_if_known(json, "amplitudes", result.amplitudes);
    put_if_known(json, "phases_rad", result.phases_rad);
    put_if_known(json, "explanation", result.explanation);
    for (const Wave& wave : result.waves) {
        Json& entry = json["waves"].emplace_back();
        for (const auto& [key, field] : wave_keys) {
            entry[key] = wave.*field;
        }
    }
    if (result.model) {
        json["model"] = model_json(*result.model);
    }
    put_powers(json, result);
    if (result.track) {
        put_track(json, *result.track);
    }
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Report parse_report(const std::string& text, const std::string& name)
{
    const auto shallow = [](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
        return in_range("the nesting depth", depth, 0, max_result_depth) >= 0;
    };
    try {
        return report_from(nlohmann::json::parse(text, shallow, true, true));
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        refuse("{}: not a result in JSON:{}",
               name,
               printable(cause.substr(cause.find(']') + 1, 200)));
    } catch (const std::invalid_argument& error) {
        refuse("{}: {}", name, error.what());
    }
}

std::string read_json_text(const std::string& path)
{
    TextFile file(path);
    std::string text;
    while (const auto line = file.next()) {
        text.append(*line).push_back('\n');
        if (text.size() > max_result_bytes) {
            refuse("{}: more than {} MiB, which no result is",
                   file.name(),
                   max_result_bytes >> 20);
        }
    }
    return text;
}

Report read_report(const std::string& path)
{
    return parse_report(read_json_text(path), display_name(path));
}

} // namespace gr::irs
