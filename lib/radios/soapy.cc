// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/receiver.h"

#include <gnuradio/soapy/source.h>

namespace gr::irs {

Receiver open_soapy(const std::string& arguments, const RadioSettings& settings)
{
    const auto radio =
        soapy::source::make(arguments, "fc32", 1, "", settings.stream_args);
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
    radio->set_sample_rate(0, settings.rate_hz);
    radio->set_frequency(0, *settings.frequency_hz);
    check_tuned(radio->get_frequency(0), settings);
    if (!settings.antenna.empty()) {
        radio->set_antenna(0, settings.antenna);
    }
    // Automatic gain would flatten the very differences that are measured.
    if (radio->has_gain_mode(0)) {
        radio->set_gain_mode(0, false);
    }
    const soapy::range_t range = radio->get_gain_range(0);
    radio->set_gain(0,
                    settings.gain_db.value_or((range.minimum() + range.maximum()) / 2));
    return { radio, radio->get_sample_rate(0) };
}

} // namespace gr::irs
