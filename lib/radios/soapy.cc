// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "radios/missing.h"
#include "radios/receiver.h"

#include <SoapySDR/Device.hpp>
#include <fmt/ranges.h>
#include <gnuradio/soapy/source.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! The one that SoapySDR will use; empty if it finds no radio.
std::string driver_for(const std::string& arguments)
{
    SoapySDR::Kwargs wanted = SoapySDR::KwargsFromString(arguments);
    if (wanted.count("driver") != 0) {
        return wanted["driver"];
    }
    SoapySDR::KwargsList found = SoapySDR::Device::enumerate(wanted);
    return found.empty() ? "" : found[0]["driver"];
}

//! An RTL-SDR's own blocks last half a second at its lowest rates.
std::string stream_args_for(const std::string& driver, const RadioSettings& settings)
{
    SoapySDR::Kwargs arguments = SoapySDR::KwargsFromString(settings.stream_args);
    if (driver == "rtlsdr") {
        // Its driver holds 15 blocks, which should outlast a stall of the host.
        constexpr double block_s = 0.02;
        constexpr long urb_bytes = 16384;
        const long urbs =
            std::lround(std::ceil(2 * block_s * settings.rate_hz / urb_bytes));
        arguments.emplace("bufflen", std::to_string(urbs * urb_bytes));
    }
    return SoapySDR::KwargsToString(arguments);
}

//! gr-soapy names a key that the driver does not list, but not those that it does.
std::string offered_stream_args(const std::string& arguments)
{
    const std::shared_ptr<SoapySDR::Device> device(
        SoapySDR::Device::make(arguments),
        [](SoapySDR::Device* one) { SoapySDR::Device::unmake(one); });
    std::vector<std::string> keys;
    for (const SoapySDR::ArgInfo& one : device->getStreamArgsInfo(SOAPY_SDR_RX, 0)) {
        keys.push_back(one.key);
    }
    return keys.empty() ? "none" : fmt::format("{}", fmt::join(keys, ", "));
}

soapy::source::sptr make_soapy_source(const std::string& arguments,
                                      int channels,
                                      const RadioSettings& settings)
{
    const std::string driver = driver_for(arguments);
    try {
        return soapy::source::make(
            arguments, "fc32", channels, "", stream_args_for(driver, settings));
    } catch (const std::invalid_argument& error) {
        if (std::string_view(error.what()).find("stream argument") == std::string::npos) {
            throw;
        }
        fail("{}; this driver takes {}", error.what(), offered_stream_args(arguments));
    } catch (const std::exception& error) {
        fail("{}{}", error.what(), what_is_missing(driver));
    }
}

//! An RTL-SDR's driver would cut the frequency to 32 bits, and a HackRF's takes any.
void check_reach(const soapy::range_list_t& ranges, double frequency_hz)
{
    const auto holds = [&](const soapy::range_t& range) {
        return frequency_hz >= range.minimum() && frequency_hz <= range.maximum();
    };
    if (!ranges.empty() && std::none_of(ranges.begin(), ranges.end(), holds)) {
        fail("it tunes from {:.0f} to {:.0f} MHz, not to {:g} MHz",
             ranges.front().minimum() / 1e6,
             ranges.back().maximum() / 1e6,
             frequency_hz / 1e6);
    }
}

//! Its driver turns the amplifier on from 52 dB, which a transmitter nearby can destroy,
//! and reports gains that the stages' steps do not allow. Here the amplifier comes last.
void set_hackrf_gain(soapy::source& radio, double gain_db)
{
    constexpr double most_lna_db = 40;
    constexpr double most_vga_db = 62;
    const double amplifier_db = gain_db > most_lna_db + most_vga_db ? 14 : 0;
    const double rest_db = gain_db - amplifier_db;
    const double lna_db = std::min(8 * std::floor(rest_db / 16), most_lna_db);
    // Until the stream has started, only an overall gain switches the amplifier.
    radio.set_gain(0, amplifier_db > 0 ? most_vga_db : 0.0);
    radio.set_gain(0, "LNA", lna_db);
    radio.set_gain(0, "VGA", 2 * std::floor((rest_db - lna_db) / 2));
}

void set_soapy_gain(soapy::source& radio,
                    int channel,
                    const RadioSettings& settings,
                    Receiver& receiver)
{
    // Automatic gain would flatten the very differences that are measured.
    if (radio.has_gain_mode(channel)) {
        radio.set_gain_mode(channel, false);
    }
    // What a HackRF's driver starts with. Half its range would overload 8 bits.
    constexpr double hackrf_db = 32;
    const bool hackrf = radio.get_driver_key() == "HackRF";
    const soapy::range_t range = radio.get_gain_range(channel);
    const double gain_db =
        gain_within(settings.gain_db.value_or(
                        hackrf ? hackrf_db : (range.minimum() + range.maximum()) / 2),
                    range.minimum(),
                    range.maximum(),
                    receiver);
    hackrf ? set_hackrf_gain(radio, gain_db) : radio.set_gain(channel, gain_db);
}

void tune_channel(soapy::source& radio, int channel, const RadioSettings& settings)
{
    radio.set_sample_rate(channel, settings.rate_hz);
    check_reach(radio.get_frequency_range(channel), *settings.frequency_hz);
    radio.set_frequency(channel, *settings.frequency_hz);
    check_tuned(radio.get_frequency(channel), settings);
    if (!settings.antenna.empty()) {
        radio.set_antenna(channel, settings.antenna);
    }
}

} // namespace

Receiver open_soapy(const std::string& arguments, const RadioSettings& settings)
{
    // gr-soapy opens a radio's first so many channels.
    const std::vector<int> channels = channels_of(settings);
    const int count = 1 + *std::max_element(channels.begin(), channels.end());
    const auto radio = make_soapy_source(arguments, count, settings);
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
    Receiver receiver = {
        radio, 0.0, "", { true, radio->get_time_source() == "sw_ticks" }
    };
    for (int channel = 0; channel < count; ++channel) {
        tune_channel(*radio, channel, settings);
        set_soapy_gain(*radio, channel, settings, receiver);
    }
    receiver.rate_hz = radio->get_sample_rate(0);
    receiver.ports = channels;
    // An RTL-SDR's hardware key is only its tuner's name.
    const std::string name = radio->get_driver_key() == "RTLSDR" ? "RTL-SDR " : "";
    receiver.granted = fmt::format(
        "{}{} at {:g} MS/s", name, radio->get_hardware_key(), receiver.rate_hz / 1e6);
    for (const int channel : channels) {
        receiver.granted += describe_channel(channel,
                                             radio->get_antenna(channel),
                                             radio->get_frequency(channel),
                                             radio->get_gain(channel));
    }
    // A LimeSDR-USB stays on its low-band port. This is where LimeSuite switches a Mini.
    constexpr double high_band_hz = 1.7e9;
    if (settings.antenna.empty() && radio->get_antenna(channels[0]) == "LNAL" &&
        *settings.frequency_hz >= high_band_hz) {
        receiver.warnings.emplace_back(
            "it listens on LNAL, its port for low frequencies; "
            "move the antenna to RX_H and give --antenna LNAH");
    }
    return receiver;
}

} // namespace gr::irs
