// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/recording.h"

#include "base/checks.h"
#include "files/json_values.h"
#include "files/output.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include <fcntl.h>

#include <cstring>

namespace gr::irs {

// As a list, where a result names the four.
void to_json(Json& json, const Lag& lag)
{
    json = { lag.delay, lag.weight, lag.in_db, lag.renewal };
}

void from_json(const Json& json, Lag& lag)
{
    lag = { json.at(0), json.at(1), json.at(2), json.at(3) };
}

namespace {

constexpr const char* recording_format = "gr-irs recording";
constexpr int recording_version = 1;

// Each fields() lists what a type holds, once for the writer and the reader alike.

template <typename Visit>
void fields(SearchSettings& search, const Visit& visit)
{
    visit("elements", search.elements);
    visit("levels", search.levels);
    visit("probes", search.probes);
    visit("method", search.method);
    visit("seed", search.seed);
    visit("states", search.states);
    visit("learn_states", search.learn_states);
    visit("codebook", search.codebook);
    visit("target_loss_db", search.target_loss_db);
    visit("lookahead", search.lookahead);
    visit("columns", search.columns);
    visit("panel_columns", search.panel_columns);
    visit("waves", search.waves);
    visit("receivers", search.receivers);
    visit("bands", search.bands);
    visit("objective", search.objective);
    visit("nulls", search.nulls);
    visit("offsets_db", search.offsets_db);
    visit("weights", search.weights);
    visit("patterns", search.patterns);
    visit("track", search.track);
    visit("duration_s", search.duration_s);
    visit("lag", search.lag);
}

template <typename Visit>
void fields(RecordedReceiver& receiver, const Visit& visit)
{
    visit("rate_hz", receiver.timing.rate_hz);
    visit("window_s", receiver.timing.window_s);
    visit("settle_s", receiver.timing.settle_s);
    visit("guard_s", receiver.timing.guard_s);
    visit("warmup_s", receiver.timing.warmup_s);
    visit("self_timing", receiver.timing.self_timing);
    visit("length", receiver.length);
}

template <typename Visit>
void fields(Applied& applied, const Visit& visit)
{
    visit("report", applied.probe.sequence);
    visit("kind", applied.probe.kind);
    visit("last", applied.probe.last);
    visit("tracking", applied.probe.tracking);
    visit("hold_s", applied.probe.hold_s);
    visit("clock", applied.clock);
    visit("earliest_ns", applied.earliest_ns);
    visit("latest_ns", applied.latest_ns);
    visit("until_ns", applied.until_ns);
    visit("doubt", applied.doubt);
    visit("configuration", applied.probe.configuration);
}

template <typename Visit>
void fields(Tone& tone, const Visit& visit)
{
    visit("tone", tone.tuned_hz);
    visit("found_hz", tone.found_hz);
    visit("sure", tone.sure);
    visit("moves", tone.moves);
}

//! The types with few fields. The first key names the event.
template <typename Event, typename Visit>
void fields(Event& event, const Visit& visit)
{
    if constexpr (std::is_same_v<Event, TimeTag>) {
        visit("time_ns", event.time_ns);
    } else if constexpr (std::is_same_v<Event, RateTag>) {
        visit("rate_hz", event.reading_rate_hz);
    } else if constexpr (std::is_same_v<Event, ClippedTag>) {
        bool always = true;
        visit("clipped", always);
    } else if constexpr (std::is_same_v<Event, PacketMark>) {
        visit("packet", event.what);
        visit("readings", event.at);
    } else if constexpr (std::is_same_v<Event, Readings>) {
        visit("r", event.powers);
    } else if constexpr (std::is_same_v<Event, BandReadings>) {
        visit("b", event.powers);
    } else if constexpr (std::is_same_v<Event, Arrival>) {
        visit("at", event.host_ns);
    } else if constexpr (std::is_same_v<Event, Clock>) {
        visit("clock", event);
    } else if constexpr (std::is_same_v<Event, Resumed>) {
        visit("resumed", event.configuration);
        visit("powers", event.powers);
    } else if constexpr (std::is_same_v<Event, RunRequest>) {
        visit("request", event.action);
        visit("probes", event.probes);
        visit("after", event.after);
    } else {
        visit("done", event.configuration);
    }
}

template <typename T>
Json encoded(const T& value)
{
    return value;
}
template <typename T>
void decode(const Json& json, T& value)
{
    json.get_to(value);
}

template <typename T>
Json encoded(const std::optional<T>& value)
{
    return value ? Json(*value) : Json();
}
template <typename T>
void decode(const Json& json, std::optional<T>& value)
{
    value = json.is_null() ? std::nullopt : std::optional(json.get<T>());
}

//! A power that was missed is NaN, which JSON writes as null.
void decode(const Json& json, std::vector<double>& values)
{
    for (const Json& value : json) {
        values.push_back(value.is_null() ? NAN : value.get<double>());
    }
}

Json encoded(const std::vector<std::complex<double>>& values) { return json_of(values); }

void decode(const Json& json, std::vector<std::complex<double>>& values)
{
    for (const Json& pair : json) {
        values.emplace_back(pair.at(0).get<double>(), pair.at(1).get<double>());
    }
}

// Readings are kept bit for bit, as little-endian floats in Base64 without padding.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
namespace iterators = boost::archive::iterators;

Json encoded(const std::vector<float>& values)
{
    using Base64 =
        iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
    const auto* const bytes = reinterpret_cast<const char*>(values.data());
    return std::string(Base64(bytes), Base64(bytes + values.size() * sizeof(float)));
}
void decode(const Json& json, std::vector<float>& values)
{
    using Bytes =
        iterators::transform_width<iterators::binary_from_base64<const char*>, 8, 6>;
    const auto& text = json.get_ref<const std::string&>();
    values.resize(text.size() * 6 / 8 / sizeof(float));
    std::copy_n(Bytes(text.data()),
                values.size() * sizeof(float),
                reinterpret_cast<char*>(values.data()));
}

template <typename T>
Json line_of(T value)
{
    Json line;
    fields(value,
           [&](const char* key, const auto& field) { line[key] = encoded(field); });
    return line;
}
template <typename... Each>
Json line_of(const std::variant<Each...>& event)
{
    return std::visit([](const auto& one) { return line_of(one); }, event);
}

template <typename T>
T parsed(const Json& line)
{
    T value = {};
    fields(value, [&](const char* key, auto& field) { decode(line.at(key), field); });
    return value;
}

//! As the first of those types whose first key begins the line.
template <typename First, typename... Others>
Recorded event_in(const Json& line, int receiver)
{
    static const std::string key = line_of(First()).begin().key();
    if (line.begin().key() == key) {
        return { receiver, parsed<First>(line) };
    }
    if constexpr (sizeof...(Others) > 0) {
        return event_in<Others...>(line, receiver);
    }
    refuse("'{}' is no event", line.begin().key());
}

} // namespace

RecordingWriter::RecordingWriter(const std::string& path,
                                 bool overwrite,
                                 const RecordedSettings& settings,
                                 std::function<void(const std::string&)> warn)
    : d_path(path), d_overwrite(overwrite), d_warn(std::move(warn))
{
    check_can_save(path, overwrite);
    Json header = { { "format", recording_format },
                    { "version", recording_version },
                    { "notes", settings.notes },
                    { "search", line_of(settings.search) } };
    for (const RecordedReceiver& receiver : settings.receivers) {
        header["receivers"].push_back(line_of(receiver));
    }
    d_header = one_line(header) + '\n';
}

void RecordingWriter::add(const Recorded& recorded)
{
    Json line = line_of(recorded.event);
    if (recorded.receiver != 0) {
        line["receiver"] = recorded.receiver;
    }
    const std::string text = one_line(line) + '\n';
    const bool done = std::holds_alternative<RunDone>(recorded.event);
    const std::lock_guard lock(d_mutex);
    if (!d_ended && (d_bytes += text.size()) > max_bytes) {
        d_ended = true;
        d_warn(fmt::format("the recording ends here, at {} MB", max_bytes / 1'000'000));
    }
    if (!d_ended) {
        d_waiting += text;
        d_ended = done;
        if (done || d_waiting.size() > 1 << 16) {
            write_waiting();
        }
    }
}

void RecordingWriter::flush()
{
    const std::lock_guard lock(d_mutex);
    write_waiting();
}

// The file is made late, so that a surface that will not open leaves none behind.
void RecordingWriter::write_waiting()
{
    const std::string text = std::exchange(d_header, {}) + std::exchange(d_waiting, {});
    if (text.empty()) {
        return;
    }
    if (!d_file) {
        const int flags =
            O_WRONLY | O_CREAT | O_CLOEXEC | (d_overwrite ? O_TRUNC : O_EXCL);
        d_file = FileHandle(open(d_path.c_str(), flags, 0666));
    }
    if (!d_file || !write_all(d_file.get(), text)) {
        d_ended = true;
        d_warn(fmt::format(
            "cannot write the recording {}: {}", d_path, std::strerror(errno)));
    }
}

RecordingReader::RecordingReader(const std::string& path) : d_file(path)
{
    const Json header = Json::parse(d_file.next().value_or(""), nullptr, false);
    if (!header.is_object() || header.value("format", Json()) != recording_format) {
        refuse("{} is not a recording, as `gr_irs run --record` writes one",
               d_file.name());
    }
    try {
        if (const double version = header.at("version"); version > recording_version) {
            refuse("version {} needs a newer gr-irs; this one reads recordings up to "
                   "version {}",
                   version,
                   recording_version);
        }
        d_settings.search = parsed<SearchSettings>(header.at("search"));
        for (const Json& receiver : header.at("receivers")) {
            d_settings.receivers.push_back(parsed<RecordedReceiver>(receiver));
        }
        in_range("the number of receivers",
                 d_settings.receivers.size(),
                 d_settings.search.receivers,
                 d_settings.search.receivers);
    } catch (const std::exception& error) {
        refuse("{}:1: {}", d_file.name(), error.what());
    }
}

std::optional<Recorded> RecordingReader::next()
{
    std::optional<std::string_view> text = d_file.next();
    while (text && text->empty()) {
        text = d_file.next();
    }
    if (!text || !d_file.line_ended()) {
        return std::nullopt;
    }
    try {
        const Json line = Json::parse(*text);
        if (!line.is_object() || line.empty()) {
            refuse("expected an event");
        }
        return event_in<Readings,
                        Arrival,
                        BandReadings,
                        Applied,
                        Tone,
                        PacketMark,
                        TimeTag,
                        RateTag,
                        ClippedTag,
                        Clock,
                        Resumed,
                        RunRequest,
                        RunDone>(line,
                                 in_range("the receiver",
                                          line.value("receiver", 0),
                                          0,
                                          d_settings.search.receivers - 1));
    } catch (const std::exception& error) {
        refuse("{}:{}: {}", d_file.name(), d_file.line(), error.what());
    }
}

} // namespace gr::irs
