// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "links/usrp_link.h"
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

//! A B2xx buffers 16 packets on the host, which is only 4 ms of short ones.
::uhd::device_addr_t with_usb_frames(::uhd::device_addr_t address)
{
    const std::string type = address.get("type", "");
    const bool networked = address.has_key("addr") || address.has_key("resource") ||
                           type == "x300" || type == "n3xx" || type == "e3xx" ||
                           type == "x4xx" || type == "usrp2";
    if (!networked && !address.has_key("num_recv_frames")) {
        address["num_recv_frames"] = "512";
    }
    return address;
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

void tune_receiver(uhd::usrp_source& radio,
                   std::size_t output,
                   const RadioSettings& settings)
{
    if (!settings.antenna.empty()) {
        radio.set_antenna(settings.antenna, output);
    }
    if (settings.gain_db) {
        radio.set_gain(*settings.gain_db, output);
    } else {
        radio.set_normalized_gain(0.5, output);
    }
    if (settings.frequency_hz) {
        radio.set_center_freq(tune_request(settings), output);
        check_tuned(radio.get_center_freq(output), settings);
    }
}

void tune_transmitter(Device& device, const RadioSettings& settings)
{
    device.set_tx_rate(settings.rate_hz, 0);
    if (!settings.transmit_antenna.empty()) {
        device.set_tx_antenna(settings.transmit_antenna, 0);
    }
    if (settings.transmit_gain_db) {
        device.set_tx_gain(*settings.transmit_gain_db, 0);
    } else {
        device.set_normalized_tx_gain(0.5, 0);
    }
    device.set_tx_freq(tune_request(settings), 0);
    check_tuned(device.get_tx_freq(0), settings);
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
    const RadioFamily* family = find_radio_family(name);
    if (family != nullptr && family == find_radio_family("x4xx")) {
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
    const auto radio = uhd::usrp_source::make(with_usb_frames(arguments), stream);
    const Device::sptr device = radio->get_device();
    const std::size_t present = device->get_rx_num_channels();
    for (const std::size_t channel : stream.channels) {
        if (channel >= present) {
            fail("it has no channel {}: there are {}, counted from 0", channel, present);
        }
    }
    set_references(*device, settings);
    radio->set_samp_rate(settings.rate_hz);
    std::vector<int> ports;
    for (std::size_t output = 0; output < channels.size(); ++output) {
        tune_receiver(*radio, output, settings);
        ports.push_back(output);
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
    Receiver receiver = {
        radio, radio->get_samp_rate(), device->get_mboard_name(), {}, ports
    };
    if (settings.transmit) {
        tune_transmitter(*device, settings);
        receiver.after = make_transmitter(device, settings);
    }
    return receiver;
}

} // namespace gr::irs
