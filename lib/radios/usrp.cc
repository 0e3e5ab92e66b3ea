// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "links/usrp_family.h"
#include "radios/missing.h"
#include "radios/receiver.h"
#include "radios/transmitter.h"

#include <gnuradio/uhd/usrp_source.h>
#include <uhd/usrp/mboard_eeprom.hpp>

#include <algorithm>
#include <thread>

namespace gr::irs {
namespace {

using Device = ::uhd::usrp::multi_usrp;

//! gr-uhd passes on samples, and handles commands, only between packets.
constexpr double packet_s = 0.25e-3;
//! A packet of so many samples fits any link, and one of the driver's choice may be no
//! longer.
constexpr double longest_packet = 350;
constexpr double shortest_packet = 32;

bool is_networked(const ::uhd::device_addr_t& address)
{
    const std::string type = address.get("type", "");
    return address.has_key("addr") || address.has_key("resource") || type == "x300" ||
           type == "n3xx" || type == "e3xx" || type == "x4xx" || type == "usrp2";
}

uhd::usrp_source::sptr make_usrp_source(::uhd::device_addr_t address,
                                        const ::uhd::stream_args_t& stream)
{
    // A B2xx buffers 16 packets on the host, which is only 4 ms of short ones.
    if (!is_networked(address) && !address.has_key("num_recv_frames")) {
        address["num_recv_frames"] = "512";
    }
    try {
        return uhd::usrp_source::make(address, stream);
    } catch (const std::exception& error) {
        std::string words = error.what();
        words.erase(words.find_last_not_of(" \n") + 1);
        fail("{}{}", words, is_networked(address) ? "" : what_is_missing("uhd"));
    }
}

//! A radio whose reference is not plugged in runs on, at some other frequency.
void wait_for_lock(Device& device, const std::string& source)
{
    constexpr double patience_s = 3.0;
    const std::vector<std::string> sensors = device.get_mboard_sensor_names();
    if (source == "internal" ||
        std::find(sensors.begin(), sensors.end(), "ref_locked") == sensors.end()) {
        return;
    }
    const std::int64_t deadline_ns = host_now_ns() + to_ns(patience_s);
    while (!device.get_mboard_sensor("ref_locked").to_bool()) {
        if (host_now_ns() > deadline_ns) {
            fail("it does not lock to the {} reference; check the 10 MHz signal and its "
                 "cable",
                 source);
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

void set_references(Device& device, const RadioSettings& settings)
{
    if (!settings.clock_source.empty()) {
        check_offered(
            "--clock-source", settings.clock_source, device.get_clock_sources(0));
        device.set_clock_source(settings.clock_source);
    }
    if (!settings.time_source.empty()) {
        check_offered("--time-source", settings.time_source, device.get_time_sources(0));
        device.set_time_source(settings.time_source);
    }
    if (!settings.clock_source.empty()) {
        wait_for_lock(device, settings.clock_source);
    }
}

::uhd::tune_request_t tune_request(const RadioSettings& settings)
{
    return settings.lo_offset_hz == 0
               ? ::uhd::tune_request_t(*settings.frequency_hz)
               : ::uhd::tune_request_t(*settings.frequency_hz, settings.lo_offset_hz);
}

//! The wanted gain, or else half the range.
double usrp_gain(std::optional<double> wanted_db,
                 const ::uhd::gain_range_t& range,
                 Receiver& receiver)
{
    return gain_within(wanted_db.value_or((range.start() + range.stop()) / 2),
                       range.start(),
                       range.stop(),
                       receiver);
}

// On the device itself, since gr-uhd takes an output's number in some calls and a
// channel's in others.
void tune_receiver(Device& device,
                   int channel,
                   const RadioSettings& settings,
                   Receiver& receiver)
{
    if (!settings.antenna.empty()) {
        device.set_rx_antenna(settings.antenna, channel);
    }
    // First, since the range of the gain depends on the band.
    if (settings.frequency_hz) {
        device.set_rx_freq(tune_request(settings), channel);
        check_tuned(device.get_rx_freq(channel), settings);
    }
    device.set_rx_gain(
        usrp_gain(settings.gain_db, device.get_rx_gain_range(channel), receiver),
        channel);
    receiver.granted += describe_channel(channel,
                                         device.get_rx_antenna(channel),
                                         device.get_rx_freq(channel),
                                         device.get_rx_gain(channel));
}

//! Returns how many channels must be sent. A B210 refuses two receivers with one
//! transmitter, so its second then sends zeros.
int tune_transmitter(Device& device, const RadioSettings& settings, Receiver& receiver)
{
    const bool paired =
        channels_of(settings).size() == 2 &&
        find_radio_family(device.get_mboard_name()) == &radio_family("b2xx");
    device.set_tx_rate(settings.rate_hz, 0);
    if (paired) {
        device.set_tx_rate(settings.rate_hz, 1);
        device.set_tx_gain(device.get_tx_gain_range(1).start(), 1);
    }
    if (!settings.transmit_antenna.empty()) {
        device.set_tx_antenna(settings.transmit_antenna, 0);
    }
    device.set_tx_freq(tune_request(settings), 0);
    check_tuned(device.get_tx_freq(0), settings);
    device.set_tx_gain(
        usrp_gain(settings.transmit_gain_db, device.get_tx_gain_range(0), receiver), 0);
    receiver.granted += fmt::format(
        "; sends on {}, gain {:g} dB", device.get_tx_antenna(0), device.get_tx_gain(0));
    return paired ? 2 : 1;
}

//! 0 if the radio does not say.
long revision_of(Device& device)
{
    const auto tree = device.get_tree();
    const ::uhd::fs_path path = "/mboards/0/eeprom";
    if (!tree->exists(path)) {
        return 0;
    }
    const auto eeprom = tree->access<::uhd::usrp::mboard_eeprom_t>(path).get();
    return std::strtol(eeprom.get("revision", "").c_str(), nullptr, 10);
}

void prepare_pins(Device& device)
{
    const std::string name = device.get_mboard_name();
    check_has_pins(name);
    if (const long revision = name == "B210" ? revision_of(device) : 0;
        revision > 0 && revision < 6) {
        fail("this B210 is of revision {}, and the GPIO header came with revision 6",
             revision);
    }
    // An X4xx's pins belong to no radio until they are routed to one, which no message
    // can do.
    if (find_radio_family(name) == &radio_family("x4xx")) {
        for (const std::string& port : device.get_gpio_src_banks()) {
            device.set_gpio_src(port, std::vector<std::string>(12, "DB0_RF0"));
        }
    }
}

} // namespace

Receiver open_usrp(const std::string& arguments, const RadioSettings& settings)
{
    ::uhd::stream_args_t stream("fc32");
    stream.args = settings.stream_args;
    const std::vector<int> channels = channels_of(settings);
    stream.channels.assign(channels.begin(), channels.end());
    const double short_packet = std::max(settings.rate_hz * packet_s, shortest_packet);
    const double packet = stream.args.cast<double>(
        "spp", short_packet < longest_packet ? short_packet : 0.0);
    const auto radio = make_usrp_source(arguments, stream);
    const Device::sptr device = radio->get_device();
    const std::size_t present = device->get_rx_num_channels();
    for (const std::size_t channel : stream.channels) {
        if (channel >= present) {
            fail("it has no channel {}: there are {}, counted from 0", channel, present);
        }
    }
    set_references(*device, settings);
    radio->set_samp_rate(settings.rate_hz);
    Receiver receiver = { radio, radio->get_samp_rate(), "" };
    receiver.usrp = device->get_mboard_name();
    receiver.granted =
        fmt::format("USRP {} at {:g} MS/s", receiver.usrp, receiver.rate_hz / 1e6);
    receiver.ports.clear();
    for (const int channel : channels) {
        tune_receiver(*device, channel, settings, receiver);
        receiver.ports.push_back(receiver.ports.size());
    }
    // The stream argument `spp` does not reach an RFNoC radio. This reaches every radio.
    if (packet != 0) {
        for (const int channel : channels) {
            device->set_rx_spp(in_range("spp", packet, 1, 1e6), channel);
        }
    }
    if (settings.gpio) {
        prepare_pins(*device);
    }
    if (settings.transmit) {
        const int sent = tune_transmitter(*device, settings, receiver);
        receiver.after = make_transmitter(device, sent, settings);
    }
    return receiver;
}

} // namespace gr::irs
