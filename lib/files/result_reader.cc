// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "files/cell.h"
#include "files/json_document.h"
#include "files/result_file.h"
#include "files/result_keys.h"
#include "files/text_file.h"

#include <nlohmann/json.hpp>

namespace gr::irs {
namespace {

constexpr std::size_t max_result_bytes = 32 << 20;
constexpr int max_result_depth = 16;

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

//! The library's own conversions wrap and cut numbers that do not fit.
double whole_number(const nlohmann::json& value,
                    const char* name,
                    double highest,
                    double lowest = 0)
{
    if (!value.is_number() || value.get<double>() != std::floor(value.get<double>())) {
        refuse("{} is not a whole number", name);
    }
    return in_range(name, value.get<double>(), lowest, highest);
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
        } catch (const nlohmann::json::exception&) {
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
    take(json, "expected_loss_db", result.expected_loss_db);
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

int offset_from(const nlohmann::json& value)
{
    return whole_number(value, "a coupling's offset", max_elements, -max_elements);
}

std::optional<Model> model_in(const nlohmann::json& json)
{
    const auto model = json.find("model");
    if (model == json.end() || model->is_null()) {
        return std::nullopt;
    }
    Model read = { complex_from(model->at("direct")),
                   complexes_from(model->at("paths")),
                   complexes_from(model->at("states")),
                   model->at("noise_power").get<double>() };
    take(*model, "state_variances", read.state_variances);
    for (const auto& term : model->value("coupling", nlohmann::json::array())) {
        read.coupling.push_back({ offset_from(term.at("rows")),
                                  offset_from(term.at("columns")),
                                  complex_from(term.at("coefficient")) });
        take(term, "variance", read.coupling.back().variance);
    }
    for (const auto& columns : model->value("panel_columns", nlohmann::json::array())) {
        read.panel_columns.push_back(
            whole_number(columns, "a panel's width", max_elements));
    }
    return read;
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
    if (json.contains("lag")) {
        const nlohmann::json& lag = json.at("lag");
        take(lag, "delay", result.lag.delay);
        take(lag, "weight", result.lag.weight);
        take(lag, "in_db", result.lag.in_db);
        take(lag, "renewal", result.lag.renewal);
    }
    if (json.contains("track")) {
        result.track = track_from(json.at("track"));
    }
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

std::optional<Place> place_in(const nlohmann::json& json, const char* key)
{
    // Someone else's JSON may use such a key for a name.
    const auto found = json.find(key);
    if (found == json.end() || !found->contains("azimuth_deg")) {
        return std::nullopt;
    }
    Place place;
    take(*found, "azimuth_deg", place.azimuth_deg);
    take(*found, "elevation_deg", place.elevation_deg);
    take(*found, "distance_m", place.distance_m);
    return place;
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
    report.transmitter = place_in(json, "transmitter");
    report.receiver = place_in(json, "receiver");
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

Report parse_report(const std::string& text, const std::string& name)
{
    const auto shallow = [](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
        return in_range("the nesting depth", depth, 0, max_result_depth) >= 0;
    };
    try {
        return report_from(nlohmann::json::parse(with_nulls(text), shallow, true, true));
    } catch (const nlohmann::json::exception& error) {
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
    std::string text = file.rest(max_result_bytes);
    if (text.size() > max_result_bytes) {
        refuse("{}: more than {} MiB, which no result is",
               file.name(),
               max_result_bytes >> 20);
    }
    return text;
}

Report read_report(const std::string& path)
{
    return parse_report(read_json_text(path), display_name(path));
}

} // namespace gr::irs
