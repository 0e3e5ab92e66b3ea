// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/messages.h"

#include "base/checks.h"
#include "base/units.h"
#include "blocks/reception_message.h"
#include "blocks/text_message.h"
#include "surface/surface.h"

#include <array>

namespace gr::irs {
namespace {

constexpr std::array kind_names = { "probe", "check", "best" };
constexpr std::array clock_names = { "host", "radio", "simulation" };
constexpr std::int64_t second_ns = 1'000'000'000;
//! 126 years, so that the sum of two moments cannot overflow.
constexpr double max_moment_ns = 4e18;

std::size_t index_of(const std::array<const char*, 3>& names,
                     const std::string& name,
                     const char* what)
{
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (name == names[i]) {
            return i;
        }
    }
    refuse(
        "'{}' is '{}', expected {}, {} or {}", what, name, names[0], names[1], names[2]);
}

std::uint8_t state_from(std::optional<double> state)
{
    if (!state || *state != std::floor(*state)) {
        refuse("a configuration holds something that is not a whole number");
    }
    return in_range("a state", *state, 0, max_levels - 1);
}

template <typename T>
Configuration states_from(const std::vector<T>& values)
{
    Configuration configuration;
    for (const T value : values) {
        configuration.push_back(state_from(value));
    }
    return configuration;
}

std::int64_t moment_from(const Fields& fields, const pmt::pmt_t& key)
{
    return in_range(
        pmt::symbol_to_string(key).c_str(), fields.count(key), 0, max_moment_ns);
}

Probe probe_in(const Fields& fields)
{
    return { configuration_from(fields.at(key::configuration)),
             kind_from(fields),
             fields.count(key::run, 0),
             fields.count(key::sequence, 0),
             fields.flag(key::last),
             in_range("'hold_s'", fields.number(key::hold_s, 0.0), 0, 3600),
             radio_clock_from(fields),
             fields.flag(key::withdraws),
             fields.flag(key::tracking),
             static_cast<int>(
                 in_range("'levels'", fields.count(key::levels, 0), 0, max_levels)),
             fields.text(key::method, "") };
}

//! From a vector, list or tuple of numbers.
std::vector<double> powers_from(const pmt::pmt_t& message)
{
    if (pmt::is_f64vector(message)) {
        return pmt::f64vector_elements(message);
    }
    if (pmt::is_f32vector(message)) {
        const std::vector<float> powers = pmt::f32vector_elements(message);
        return { powers.begin(), powers.end() };
    }
    if (!pmt::is_vector(message) && !pmt::is_tuple(message)) {
        refuse("'powers' is not a vector of numbers");
    }
    const pmt::pmt_t items = pmt::to_tuple(message);
    std::vector<double> powers;
    for (std::size_t i = 0; i < pmt::length(items); ++i) {
        const auto power = as_number(pmt::tuple_ref(items, i));
        if (!power) {
            refuse("'powers' holds something that is not a number");
        }
        powers.push_back(*power);
    }
    return powers;
}

} // namespace

std::optional<double> as_number(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value)) {
        return pmt::to_uint64(value);
    }
    if (pmt::is_real(value) || pmt::is_integer(value)) {
        return pmt::to_double(value);
    }
    return std::nullopt;
}

// pmt::is_dict accepts any pair, and pmt's own look-ups then throw without naming a
// cause.
Fields::Fields(pmt::pmt_t message)
{
    d_items.reserve(16);
    for (; pmt::is_pair(message) && pmt::is_pair(pmt::car(message));
         message = pmt::cdr(message)) {
        d_items.emplace_back(pmt::caar(message), pmt::cdar(message));
    }
    if (!pmt::is_null(message)) {
        refuse("the message is not a dictionary");
    }
}

const pmt::pmt_t* Fields::find(const pmt::pmt_t& key) const
{
    for (const auto& [name, value] : d_items) {
        if (name == key) {
            return &value;
        }
    }
    return nullptr;
}

bool Fields::has(const pmt::pmt_t& key) const { return find(key) != nullptr; }

pmt::pmt_t Fields::at(const pmt::pmt_t& key) const
{
    const pmt::pmt_t* value = find(key);
    if (value == nullptr) {
        refuse("the message has no '{}'", pmt::symbol_to_string(key));
    }
    return *value;
}

double Fields::number(const pmt::pmt_t& key, std::optional<double> fallback) const
{
    const auto value = fallback && !has(key) ? fallback : as_number(at(key));
    if (!value) {
        refuse("'{}' is not a number", pmt::symbol_to_string(key));
    }
    return *value;
}

std::uint64_t Fields::count(const pmt::pmt_t& key,
                            std::optional<std::uint64_t> fallback) const
{
    if (fallback && !has(key)) {
        return *fallback;
    }
    const pmt::pmt_t value = at(key);
    if (!pmt::is_uint64(value) && !(pmt::is_integer(value) && pmt::to_long(value) >= 0)) {
        refuse("'{}' is not a whole number from 0 up", pmt::symbol_to_string(key));
    }
    return pmt::to_uint64(value);
}

bool Fields::flag(const pmt::pmt_t& key) const
{
    if (has(key) && !pmt::is_bool(at(key))) {
        refuse("'{}' is neither true nor false", pmt::symbol_to_string(key));
    }
    return has(key) && pmt::to_bool(at(key));
}

std::string Fields::text(const pmt::pmt_t& key, std::optional<std::string> fallback) const
{
    if (fallback && !has(key)) {
        return std::move(*fallback);
    }
    if (!pmt::is_symbol(at(key))) {
        refuse("'{}' is not text", pmt::symbol_to_string(key));
    }
    return pmt::symbol_to_string(at(key));
}

std::optional<std::string> Fields::utf8(const pmt::pmt_t& key) const
{
    if (!has(key) || !pmt::is_u8vector(at(key))) {
        return std::nullopt;
    }
    const auto bytes = pmt::u8vector_elements(at(key));
    return std::string(bytes.begin(), bytes.end());
}

pmt::pmt_t dictionary(std::initializer_list<std::pair<pmt::pmt_t, pmt::pmt_t>> items,
                      pmt::pmt_t rest)
{
    for (const auto& [name, value] : items) {
        rest = value ? pmt::acons(name, value, rest) : rest;
    }
    return rest;
}

pmt::pmt_t number_if_any(std::optional<double> value)
{
    return value ? pmt::from_double(*value) : nullptr;
}

pmt::pmt_t to_message(const Configuration& configuration)
{
    return pmt::init_u8vector(configuration.size(), configuration);
}

pmt::pmt_t to_message(const std::vector<double>& numbers)
{
    return pmt::init_f64vector(numbers.size(), numbers);
}

pmt::pmt_t to_message(Kind kind)
{
    return pmt::intern(kind_names.at(static_cast<int>(kind)));
}

pmt::pmt_t with_radio_clock(const pmt::pmt_t& message,
                            const std::optional<RadioClock>& clock)
{
    if (!clock) {
        return message;
    }
    return dictionary({ { key::radio_ns, pmt::from_uint64(clock->radio_ns) },
                        { key::host_ns, pmt::from_uint64(clock->host_ns) },
                        { key::guard_s, pmt::from_double(clock->guard_s) } },
                      message);
}

pmt::pmt_t to_message(const Probe& probe)
{
    const bool has_search = probe.levels > 0;
    return with_radio_clock(
        dictionary({ { key::tracking, probe.tracking ? pmt::PMT_T : nullptr },
                     { key::withdraws, probe.withdraws ? pmt::PMT_T : nullptr },
                     { key::levels, has_search ? pmt::from_long(probe.levels) : nullptr },
                     { key::method, has_search ? pmt::intern(probe.method) : nullptr },
                     { key::configuration, to_message(probe.configuration) },
                     { key::kind, to_message(probe.kind) },
                     { key::run, pmt::from_uint64(probe.run) },
                     { key::sequence, pmt::from_uint64(probe.sequence) },
                     { key::last, pmt::from_bool(probe.last) },
                     { key::hold_s, pmt::from_double(probe.hold_s) } }),
        probe.radio_clock);
}

pmt::pmt_t to_message(const Applied& applied)
{
    return dictionary(
        { { key::clock, pmt::intern(clock_names.at(static_cast<int>(applied.clock))) },
          { key::earliest_ns, pmt::from_uint64(applied.earliest_ns) },
          { key::latest_ns, pmt::from_uint64(applied.latest_ns) },
          { key::until_ns, pmt::from_uint64(applied.until_ns) },
          { key::doubt, pmt::from_bool(applied.doubt) } },
        to_message(applied.probe));
}

pmt::pmt_t to_message(const Measurement& measurement)
{
    const std::vector<double>& powers = measurement.powers;
    return dictionary(
        { { key::power, pmt::from_double(measurement.power) },
          { key::samples, pmt::from_uint64(measurement.samples) },
          { key::time_s, pmt::from_double(measurement.time_s) },
          { key::clipped, pmt::from_bool(measurement.clipped) },
          { key::powers, powers.empty() ? nullptr : to_message(powers) } },
        with_reception(to_message(measurement.probe), measurement.reception));
}

pmt::pmt_t error_message(const std::string& cause, std::optional<std::uint64_t> run)
{
    return dictionary({ { key::error, to_rationed_symbol(cause) },
                        { key::error_utf8, to_utf8(cause) },
                        { key::run, run ? pmt::from_uint64(*run) : nullptr } });
}

std::string error_from(const Fields& fields)
{
    const std::optional<std::string> whole = fields.utf8(key::error_utf8);
    return whole ? *whole : fields.text(key::error);
}

Configuration configuration_from(const pmt::pmt_t& message)
{
    if (pmt::is_u8vector(message)) {
        return pmt::u8vector_elements(message);
    }
    if (pmt::is_s32vector(message)) {
        return states_from(pmt::s32vector_elements(message));
    }
    if (pmt::is_s64vector(message)) {
        return states_from(pmt::s64vector_elements(message));
    }
    if (!pmt::is_vector(message) && !pmt::is_tuple(message)) {
        refuse("a configuration must be a vector of state indices");
    }
    const pmt::pmt_t states = pmt::to_tuple(message);
    Configuration configuration(pmt::length(message));
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        configuration[n] = state_from(as_number(pmt::tuple_ref(states, n)));
    }
    return configuration;
}

Kind kind_from(const Fields& fields)
{
    return static_cast<Kind>(
        index_of(kind_names, fields.text(key::kind, "probe"), "kind"));
}

Clock clock_from(const Fields& fields)
{
    return static_cast<Clock>(
        index_of(clock_names, fields.text(key::clock, "host"), "clock"));
}

std::optional<RadioClock> radio_clock_from(const Fields& fields)
{
    if (!fields.has(key::radio_ns)) {
        return std::nullopt;
    }
    return RadioClock{ moment_from(fields, key::radio_ns),
                       moment_from(fields, key::host_ns),
                       in_range("'guard_s'", fields.number(key::guard_s), 0, 3600) };
}

Probe probe_from(const pmt::pmt_t& message)
{
    if (pmt::is_pair(message)) {
        return probe_in(Fields(message));
    }
    return { configuration_from(message) };
}

void check_levels(const Probe& probe, int levels)
{
    if (probe.levels != 0 && probe.levels != levels) {
        refuse("the search has {} levels and the surface {}; give both the same",
               probe.levels,
               levels);
    }
}

Applied applied_from(const Fields& fields)
{
    Applied applied = { probe_in(fields),
                        clock_from(fields),
                        moment_from(fields, key::earliest_ns),
                        moment_from(fields, key::latest_ns),
                        moment_from(fields, key::until_ns),
                        fields.flag(key::doubt) };
    if (applied.earliest_ns > applied.latest_ns) {
        refuse("'earliest_ns' lies after 'latest_ns'");
    }
    return applied;
}

Measurement measurement_from(const Fields& fields)
{
    const bool several = fields.has(key::powers);
    const double power = several ? 0.0 : fields.number(key::power);
    Measurement measurement = { probe_in(fields),
                                power,
                                fields.count(key::samples, 0),
                                fields.number(key::time_s, 0.0),
                                fields.flag(key::clipped),
                                reception_from(fields) };
    if (several) {
        measurement.set_powers(powers_from(fields.at(key::powers)));
    }
    check_power(measurement.power);
    return measurement;
}

std::int64_t time_tag_ns(const pmt::pmt_t& value)
{
    if (pmt::is_tuple(value) && pmt::length(value) == 2) {
        const auto whole_s = as_number(pmt::tuple_ref(value, 0));
        const auto fraction_s = as_number(pmt::tuple_ref(value, 1));
        if (whole_s && fraction_s) {
            return std::llround(
                       in_range("rx_time", *whole_s, 0, max_moment_ns / second_ns)) *
                       second_ns +
                   to_ns(in_range("the fraction of rx_time", *fraction_s, 0, 1e6));
        }
    }
    refuse("rx_time is not a tuple of whole and fractional seconds");
}

pmt::pmt_t time_tag(std::int64_t time_ns)
{
    return pmt::make_tuple(pmt::from_uint64(time_ns / second_ns),
                           pmt::from_double(to_seconds(time_ns % second_ns)));
}

} // namespace gr::irs
