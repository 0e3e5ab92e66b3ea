// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/result_file.h"

#include "files/json_values.h"
#include "files/result_keys.h"
#include "surface/surface.h"

#include <gnuradio/irs/geometry.h>

namespace gr::irs {
namespace {

//! Beyond so many complex numbers in all, only the first power's model is kept. The file
//! must stay within the longest line that is read.
constexpr std::size_t max_model_numbers = 100'000;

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
    put(json, "expected_loss_db", result.expected_loss_db);
    put_if_known(json, "next_probes", result.next_probes);
}

Json model_json(const Model& model)
{
    Json json = { { "direct", json_of(model.direct) },
                  { "paths", json_of(model.paths) },
                  { "states", json_of(model.states) },
                  { "noise_power", model.noise_power } };
    if (!model.state_variances.empty()) {
        json["state_variances"] = model.state_variances;
    }
    if (!model.coupling.empty()) {
        json["coupling"] = json_of(model.coupling);
        json["panel_columns"] = model.panel_columns;
    }
    return json;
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
        if (power.model && result.powers.size() * (power.model->paths.size() +
                                                   power.model->states.size()) <=
                               max_model_numbers) {
            entry["model"] = model_json(*power.model);
        }
        json["powers"].push_back(std::move(entry));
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

Json json_of(const Place& place)
{
    return { { "azimuth_deg", place.azimuth_deg },
             { "elevation_deg", place.elevation_deg },
             { "distance_m", place.distance_m } };
}

Json report_json(const Report& report)
{
    const auto& [result, levels, setup, live, transmitter, receiver] = report;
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
    if (transmitter) {
        json["transmitter"] = json_of(*transmitter);
    }
    if (receiver) {
        json["receiver"] = json_of(*receiver);
    }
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
    if (!result.lag.prompt()) {
        json["lag"] = json_of(result.lag);
    }
    if (result.track) {
        put_track(json, *result.track);
    }
    return json;
}

} // namespace

std::string to_json(const Report& report) { return one_line(report_json(report)); }

std::string to_json(const Location& location)
{
    Json bearings = Json::array();
    for (const Bearing& bearing : location.bearings) {
        Json& entry = bearings.emplace_back(json_of(bearing.place));
        entry["error_deg"] = bearing.error_deg;
        entry["probability"] = bearing.probability;
        entry["mirror_image"] = bearing.mirror_image;
    }
    return one_line({ { "format", "gr-irs location" },
                      { "version", 1 },
                      { "bearings", bearings },
                      { "warnings", location.warnings } });
}

std::string to_json(const std::vector<Estimate>& parts)
{
    Json list = Json::array();
    for (const Estimate& part : parts) {
        list.push_back(report_json({ part.result, part.levels, part.setup }));
        for (const auto& [column, value] : part.where) {
            list.back()["where"][column] = value;
        }
    }
    return one_line(list);
}

} // namespace gr::irs
