// SPDX-License-Identifier: GPL-3.0-or-later

// A USRP of `type=virtual` or `type=b200`, which UHD loads from UHD_MODULE_PATH. The real
// usrp_source and usrp_sink run on it. Its settings are in IRS_USRP, as UHD device
// arguments.

#include "virtual_radio.h"

#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

namespace uhd::rfnoc {
struct action_info;
}

namespace {

using Channels = std::vector<std::size_t>;
using Strings = std::vector<std::string>;

//! The streamers of UHD 4.8 must take RFNoC actions. Older ones have no such function, so
//! neither can be marked `override`.
template <typename Streamer>
class IgnoringActions : public Streamer
{
public:
    using Action = std::shared_ptr<uhd::rfnoc::action_info>;
    void post_input_action(const Action& /*action*/, std::size_t /*port*/) {}
    void post_output_action(const Action& /*action*/, std::size_t /*port*/) {}
};

class Receiver : public IgnoringActions<uhd::rx_streamer>
{
public:
    Receiver(std::shared_ptr<VirtualRadio> radio, Channels channels, std::size_t packet)
        : d_radio(std::move(radio)), d_channels(std::move(channels)), d_packet(packet)
    {
    }

    std::size_t get_num_channels() const override { return d_channels.size(); }
    std::size_t get_max_num_samps() const override { return d_packet; }

    std::size_t recv(const buffs_type& buffers,
                     std::size_t count,
                     uhd::rx_metadata_t& metadata,
                     double timeout_s,
                     bool /*one_packet*/) override
    {
        std::array<VirtualRadio::Sample*, 2> outs = {};
        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            outs.at(d_channels[i]) = static_cast<VirtualRadio::Sample*>(buffers[i]);
        }
        return d_radio->receive(outs, std::min(count, d_packet), metadata, timeout_s);
    }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        d_radio->stream(
            command.stream_mode != uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS,
            command.stream_now ? 0.0
                               : (command.time_spec - d_radio->now()).get_real_secs());
    }

private:
    std::shared_ptr<VirtualRadio> d_radio;
    Channels d_channels;
    std::size_t d_packet;
};

class Transmitter : public IgnoringActions<uhd::tx_streamer>
{
public:
    Transmitter(std::shared_ptr<VirtualRadio> radio, std::size_t channels)
        : d_radio(std::move(radio)), d_channels(channels)
    {
    }

    std::size_t get_num_channels() const override { return d_channels; }
    std::size_t get_max_num_samps() const override { return 2040; }

    std::size_t send(const buffs_type& buffers,
                     std::size_t count,
                     const uhd::tx_metadata_t& /*metadata*/,
                     double /*timeout_s*/) override
    {
        for (std::size_t channel = 1; channel < d_channels; ++channel) {
            const auto* const samples =
                static_cast<const VirtualRadio::Sample*>(buffers[channel]);
            if (std::any_of(
                    samples, samples + count, [](auto one) { return one != 0.0F; })) {
                d_radio->note("second-transmitter-sends");
            }
        }
        d_radio->transmit(static_cast<const VirtualRadio::Sample*>(buffers[0]), count);
        return count;
    }

    bool recv_async_msg(uhd::async_metadata_t& metadata, double timeout_s) override
    {
        if (d_radio->take_underflow()) {
            metadata = {};
            metadata.event_code = uhd::async_metadata_t::EVENT_CODE_UNDERFLOW;
            return true;
        }
        std::this_thread::sleep_for(std::chrono::duration<double>(timeout_s));
        return false;
    }

private:
    std::shared_ptr<VirtualRadio> d_radio;
    std::size_t d_channels;
};

class VirtualUsrp : public uhd::device
{
public:
    VirtualUsrp(const uhd::device_addr_t& settings, const uhd::device_addr_t& address)
        : d_radio(std::make_shared<VirtualRadio>(settings)),
          d_usb_frames(address.cast<double>("num_recv_frames", 16)),
          d_b2xx(settings["name"].rfind("B2", 0) == 0)
    {
        _type = device::USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("Virtual USRP");
        add<std::string>("name", settings["name"]);
        add("tick_rate", 40e6);
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["revision"] = settings["revision"];
        add("eeprom", eeprom);
        add_references();
        add("time/now", uhd::time_spec_t()).set_publisher([this] {
            return d_radio->now();
        });
        add("time/pps", uhd::time_spec_t());
        const bool two = settings["name"] != "B200";
        for (const std::string side : { "rx", "tx" }) {
            add(side + "_subdev_spec", uhd::usrp::subdev_spec_t(two ? "A:0 A:1" : "A:0"));
            add(side + "_chan_dsp_mapping", two ? Channels{ 0, 1 } : Channels{ 0 });
            add(side + "_codecs/A/gains", 0);
            add_channel(side, "0");
            if (two) {
                add_channel(side, "1");
            }
        }
        add_gpio(settings["name"] != "B200");
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& stream) override
    {
        const auto packet = stream.args.cast<std::size_t>("spp", 2040);
        d_radio->note("packet " + std::to_string(packet));
        if (d_radio->number("usb") != 0) {
            d_radio->buffer_s = d_usb_frames * packet / d_radio->rate_hz;
        }
        auto receiver = std::make_shared<Receiver>(d_radio, channels_of(stream), packet);
        d_receiver = receiver;
        check_channels();
        return receiver;
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& stream) override
    {
        auto transmitter =
            std::make_shared<Transmitter>(d_radio, channels_of(stream).size());
        d_transmitter = transmitter;
        check_channels();
        return transmitter;
    }

    bool recv_async_msg(uhd::async_metadata_t& metadata, double timeout_s) override
    {
        return Transmitter(d_radio, 1).recv_async_msg(metadata, timeout_s);
    }

private:
    static Channels channels_of(const uhd::stream_args_t& stream)
    {
        return stream.channels.empty() ? Channels{ 0 } : stream.channels;
    }

    //! A B2xx's transceiver runs one chain each way, or two.
    void check_channels() const
    {
        const auto receiver = d_receiver.lock();
        const auto transmitter = d_transmitter.lock();
        if (d_b2xx && receiver && transmitter &&
            receiver->get_num_channels() != transmitter->get_num_channels()) {
            throw uhd::runtime_error(
                "b200: 2 RX 1 TX and 1 RX 2 TX configurations not possible");
        }
    }

    template <typename T>
    uhd::property<T>& add(const std::string& path, const T& value)
    {
        return _tree->create<T>("/mboards/0/" + path).set(value);
    }

    //! A value that is clipped to its range, and noted when it is set.
    void add_setting(const std::string& path,
                     const std::string& name,
                     const uhd::meta_range_t& range)
    {
        add(path + "/range", range);
        _tree->create<double>("/mboards/0/" + path + "/value")
            .set_coercer([range](double value) { return range.clip(value); })
            .set(range.start())
            .add_coerced_subscriber([this, name](double value) {
                d_radio->note(name + " " + std::to_string(std::llround(value)));
            });
    }

    //! The second channel's events begin with rx1 and tx1.
    void add_channel(const std::string& side, const std::string& number)
    {
        const std::string dsp = side + "_dsps/" + number + "/";
        const std::string frontend = "dboards/A/" + side + "_frontends/" + number + "/";
        const std::string label = number == "0" ? side : side + number;
        add(dsp + "rate/range", uhd::meta_range_t(1e4, 40e6));
        // Only whole decimations are granted.
        _tree->create<double>("/mboards/0/" + dsp + "rate/value")
            .set_coercer([this](double rate_hz) {
                return d_radio->rate_hz = 40e6 / std::round(40e6 / rate_hz);
            })
            .set(d_radio->rate_hz);
        add(dsp + "freq/range", uhd::meta_range_t(-20e6, 20e6));
        add(dsp + "freq/value", 0.0);
        add(dsp + "stream_cmd",
            uhd::stream_cmd_t(uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS));
        add<std::string>(frontend + "name", "virtual");
        add(frontend + "bandwidth/value", 56e6);
        add(frontend + "use_lo_offset", false);
        add(frontend + "sensors", 0);
        add_setting(frontend + "freq", label + "-oscillator", { 70e6, 6e9 });
        add_setting(frontend + "gains/PGA", label + "-gain", { 0, 76, 1 });
        if (side == "rx") {
            _tree->access<double>("/mboards/0/" + frontend + "freq/value")
                .add_coerced_subscriber([this](double hz) { d_radio->tuned_hz = hz; });
        }
        const Strings ports =
            side == "rx" ? Strings{ "TX/RX", "RX2" } : Strings{ "TX/RX" };
        add(frontend + "antenna/options", ports);
        add(frontend + "antenna/value", ports.back())
            .add_coerced_subscriber([this, side, label](const std::string& name) {
                if (side == "rx" && name != "TX/RX" && name != "RX2") {
                    throw uhd::value_error("b200: unknown RX antenna option: " + name);
                }
                d_radio->note(label + "-antenna " + name);
            });
    }

    void add_references()
    {
        for (const std::string name : { "clock_source", "time_source" }) {
            add(name + "/options", Strings{ "internal", "external" });
            add<std::string>(name + "/value", "internal")
                .add_coerced_subscriber([this, name](const std::string& source) {
                    d_radio->note(std::string(name).append(" ").append(source));
                    if (name == "clock_source") {
                        d_radio->shares_reference = source == "external";
                    }
                });
        }
        add("sensors/ref_locked",
            uhd::sensor_value_t(
                "Ref", d_radio->number("reference") != 0, "locked", "unlocked"));
    }

    static std::uint32_t bits_of(const Strings& words, const char* start)
    {
        std::uint32_t bits = 0;
        for (std::size_t pin = 0; pin < words.size(); ++pin) {
            bits |= words[pin].rfind(start, 0) == 0 ? 1U << pin : 0U;
        }
        return bits;
    }

    //! As in UHD's gpio_atr_3000: opening clears every register, and OUT reaches only the
    //! pins that CTRL has given to it by then.
    void add_gpio(bool has_header)
    {
        auto& time = add("time/cmd", uhd::time_spec_t());
        const auto drive = [&time, has_header, this] {
            d_radio->write_pins(d_levels, has_header ? d_outputs : 0, time.get());
        };
        // UHD 4.3 turns a CTRL bit of 0, which means manual control, into the word "ATR".
        auto& control = add("gpio/FP0/CTRL", Strings(32, "GPIO"));
        add("gpio/FP0/DDR", Strings(32, "INPUT"))
            .add_coerced_subscriber([drive, this](const Strings& directions) {
                d_outputs = bits_of(directions, "OUT");
                d_radio->note("pins-driven " + std::to_string(d_levels & d_outputs));
                drive();
            });
        add<std::uint32_t>("gpio/FP0/OUT", 0)
            .add_coerced_subscriber([&control, drive, this](std::uint32_t value) {
                d_levels = value & bits_of(control.get(), "ATR");
                drive();
            });
        if (d_radio->number("on_pins") != 0) {
            d_radio->write_pins(0, UINT32_MAX, {});
        }
    }

    std::shared_ptr<VirtualRadio> d_radio;
    double d_usb_frames;
    bool d_b2xx;
    std::weak_ptr<Receiver> d_receiver;
    std::weak_ptr<Transmitter> d_transmitter;
    std::uint32_t d_levels = 0;
    std::uint32_t d_outputs = 0;
};

} // namespace

UHD_STATIC_BLOCK(register_virtual_usrp)
{
    uhd::device::register_device(
        [](const uhd::device_addr_t& hint) {
            const std::string type = hint.get("type", "");
            return type == "virtual" || type == "b200"
                       ? uhd::device_addrs_t{ uhd::device_addr_t("type=" + type) }
                       : uhd::device_addrs_t{};
        },
        [](const uhd::device_addr_t& address) {
            return std::make_shared<VirtualUsrp>(
                uhd::device_addr_t(std::getenv("IRS_USRP")), address);
        },
        uhd::device::USRP);
}
