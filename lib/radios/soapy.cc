// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/receiver.h"

#include <gnuradio/soapy/source.h>

#include <algorithm>

namespace gr::irs {

Receiver open_soapy(const std::string& arguments, const RadioSettings& settings)
{
    // gr-soapy opens a radio's first so many channels.
    const std::vector<int> channels = channels_of(settings);
    const int count = 1 + *std::max_element(channels.begin(), channels.end());
    const auto radio =
        soapy::source::make(arguments, "fc32", count, "", settings.stream_args);
    // The references first, since everything is tuned from them.
    if (!settings.clock_source.empty()) {
        check_offered(
            "--clock-source", settings.clock_source, radio->list_clock_sources());
        radio->set_clock_source(settings.clock_source);
    }
    if (!settings.time_source.empty()) {
        check_offered("--time-source", settings.time_source, radio->list_time_sources());
        radio->set_time_source(settings.time_source);
    }
    for (int channel = 0; channel < count; ++channel) {
        radio->set_sample_rate(channel, settings.rate_hz);
        radio->set_frequency(channel, *settings.frequency_hz);
        check_tuned(radio->get_frequency(channel), settings);
        if (!settings.antenna.empty()) {
            radio->set_antenna(channel, settings.antenna);
        }
        // Automatic gain would flatten the very differences that are measured.
        if (radio->has_gain_mode(channel)) {
            radio->set_gain_mode(channel, false);
        }
        const soapy::range_t range = radio->get_gain_range(channel);
        radio->set_gain(
            channel, settings.gain_db.value_or((range.minimum() + range.maximum()) / 2));
    }
    return { radio, radio->get_sample_rate(0), {}, {}, channels };
}

} // namespace gr::irs
