// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"

#include <pmt/pmt.h>

namespace gr::irs {

//! Every port name, message key and tag key. See docs/reference/blocks.md.
namespace key {
#define IRS_KEY(name) inline const pmt::pmt_t name = pmt::intern(#name)
// Ports.
IRS_KEY(probe);
IRS_KEY(applied);
IRS_KEY(pace);
IRS_KEY(measurement);
IRS_KEY(plan);
IRS_KEY(request);
IRS_KEY(select);
IRS_KEY(result);
IRS_KEY(start);
IRS_KEY(finish);
IRS_KEY(interim);
IRS_KEY(command);
IRS_KEY(report);
// A simulated modem's report.
IRS_KEY(rsrp_dbm);
// A probe.
IRS_KEY(configuration);
IRS_KEY(kind);
IRS_KEY(run);
IRS_KEY(sequence);
IRS_KEY(last);
IRS_KEY(hold_s);
IRS_KEY(radio_ns);
IRS_KEY(host_ns);
IRS_KEY(guard_s);
IRS_KEY(withdraws);
IRS_KEY(tracking);
IRS_KEY(levels);
IRS_KEY(verdict);
IRS_KEY(explanation);
// A sink's report.
IRS_KEY(clock);
IRS_KEY(earliest_ns);
IRS_KEY(latest_ns);
IRS_KEY(until_ns);
IRS_KEY(doubt);
IRS_KEY(error);
IRS_KEY(error_utf8);
IRS_KEY(ignored);
// A measurement.
IRS_KEY(power);
IRS_KEY(powers);
IRS_KEY(samples);
IRS_KEY(time_s);
IRS_KEY(clipped);
IRS_KEY(reception);
// Its reception.
IRS_KEY(timing);
IRS_KEY(delay_s);
IRS_KEY(delay_error_s);
IRS_KEY(sureness);
IRS_KEY(clock_drift_ppm);
IRS_KEY(clock_drift_error_ppm);
IRS_KEY(losses);
IRS_KEY(assumed);
IRS_KEY(tone_hz);
IRS_KEY(packet_share);
IRS_KEY(packets_per_s);
IRS_KEY(diagnosis);
IRS_KEY(advice_utf8);
// Pace, plans and requests.
IRS_KEY(again);
IRS_KEY(cause);
IRS_KEY(configurations);
IRS_KEY(action);
IRS_KEY(fail);
IRS_KEY(reply_to);
IRS_KEY(ahead);
IRS_KEY(more);
// Results and status.
IRS_KEY(method);
IRS_KEY(probes);
IRS_KEY(effect);
IRS_KEY(mean_power);
IRS_KEY(amplitudes);
IRS_KEY(phases_rad);
IRS_KEY(predicted_gain_db);
IRS_KEY(explained);
IRS_KEY(warnings);
IRS_KEY(warnings_utf8);
IRS_KEY(failed_check);
IRS_KEY(final);
IRS_KEY(gain_db);
IRS_KEY(drift_db);
IRS_KEY(mean_powers);
IRS_KEY(predicted_gains_db);
IRS_KEY(gains_db);
IRS_KEY(effects);
// Stream tags.
IRS_KEY(rx_time);
IRS_KEY(rx_rate);
IRS_KEY(tone);
IRS_KEY(tuned_hz);
IRS_KEY(sure);
IRS_KEY(moves);
IRS_KEY(packet);
#undef IRS_KEY
} // namespace key

//! From any PMT type of real numbers; nothing for another type.
std::optional<double> as_number(const pmt::pmt_t& value);

//! Reads the values of a dictionary, taking any PMT number type that fits. A value that
//! is missing or wrong throws std::invalid_argument with its key.
class Fields
{
public:
    explicit Fields(pmt::pmt_t message);

    bool has(const pmt::pmt_t& key) const;
    pmt::pmt_t at(const pmt::pmt_t& key) const;
    double number(const pmt::pmt_t& key, std::optional<double> fallback = {}) const;
    std::uint64_t count(const pmt::pmt_t& key,
                        std::optional<std::uint64_t> fallback = {}) const;
    bool flag(const pmt::pmt_t& key) const; //!< false if missing
    std::string text(const pmt::pmt_t& key,
                     std::optional<std::string> fallback = {}) const;
    //! What to_utf8() made; nothing if the key holds anything else.
    std::optional<std::string> utf8(const pmt::pmt_t& key) const;

private:
    const pmt::pmt_t* find(const pmt::pmt_t& key) const;

    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> d_items;
};

//! Adds the items, whose keys must be new, to a dictionary. It leaves out those whose
//! value is a null pointer.
pmt::pmt_t dictionary(std::initializer_list<std::pair<pmt::pmt_t, pmt::pmt_t>> items,
                      pmt::pmt_t rest = pmt::make_dict());

//! For dictionary(), which then has the key only if there is a number.
pmt::pmt_t number_if_any(std::optional<double> value);

pmt::pmt_t to_message(const Configuration& configuration);
pmt::pmt_t to_message(const std::vector<double>& numbers);
pmt::pmt_t to_message(Kind kind);
pmt::pmt_t to_message(const Probe& probe);
pmt::pmt_t to_message(const Applied& applied);
pmt::pmt_t to_message(const Measurement& measurement);
pmt::pmt_t with_radio_clock(const pmt::pmt_t& message,
                            const std::optional<RadioClock>& clock);

//! What a block sends when it cannot go on. With no `run`, it ends whichever is under
//! way.
pmt::pmt_t error_message(const std::string& cause, std::optional<std::uint64_t> run = {});
std::string error_from(const Fields& fields);

//! From a vector, list or tuple of whole numbers.
Configuration configuration_from(const pmt::pmt_t& message);
Kind kind_from(const Fields& fields);
Clock clock_from(const Fields& fields);
std::optional<RadioClock> radio_clock_from(const Fields& fields);
//! From a dictionary with at least `configuration`, or from a bare configuration.
Probe probe_from(const pmt::pmt_t& message);
//! Refuses a probe that was planned for elements with another number of states.
void check_levels(const Probe& probe, int levels);
Applied applied_from(const Fields& fields);
Measurement measurement_from(const Fields& fields);

//! The value of an rx_time tag, and back.
std::int64_t time_tag_ns(const pmt::pmt_t& value);
pmt::pmt_t time_tag(std::int64_t time_ns);

} // namespace gr::irs
