// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/formats/wire_format.h"

#include <algorithm>

namespace gr::irs {

// Each is defined in a file of this folder.
WireFormat make_text_format(const Description&);
WireFormat make_hex_format(const Description&);
WireFormat make_digits_format(const Description&);
WireFormat make_bytes_format(const Description&);
WireFormat make_framed_format(const Description&);
WireFormat make_pins_format(const Description&);
WireFormat make_index_format(const Description&);
WireFormat make_shift_format(const Description&);

namespace {

struct FormatEntry {
    const char* name;
    WireFormat (*make)(const Description&);
};

constexpr FormatEntry formats[] = {
    { "text", make_text_format },     { "hex", make_hex_format },
    { "digits", make_digits_format }, { "bytes", make_bytes_format },
    { "framed", make_framed_format }, { "pins", make_pins_format },
    { "index", make_index_format },   { "shift", make_shift_format },
};

template <typename Family>
std::unique_ptr<Family> make_of(const Description& surface, const char* needs)
{
    WireFormat format = make_wire_format(surface);
    auto* wanted = std::get_if<std::unique_ptr<Family>>(&format);
    if (wanted == nullptr) {
        refuse("{} has the wire format '{}', which needs {}",
               surface.name,
               surface.wire.at("format").text(),
               needs);
    }
    return std::move(*wanted);
}

} // namespace

WireFormat make_wire_format(const Description& surface)
{
    if (!surface.panels.empty()) {
        refuse(
            "{} is several panels, each with its own wire; drive them with a port_sink",
            surface.name);
    }
    std::vector<std::string_view> names;
    for (const FormatEntry& format : formats) {
        names.emplace_back(format.name);
    }
    return formats[surface.wire.at("format").choice(names)].make(surface);
}

std::unique_ptr<ByteFormat> make_byte_format(const Description& surface)
{
    return make_of<ByteFormat>(surface, "GPIO pins: a gpiochip or a USRP");
}

std::unique_ptr<PinFormat> make_pin_format(const Description& surface)
{
    return make_of<PinFormat>(surface, "a serial port, tcp:, udp: or exec:");
}

bool has_pins(const Description& surface)
{
    return std::holds_alternative<std::unique_ptr<PinFormat>>(make_wire_format(surface));
}

int read_baud(const Entry& wire)
{
    const Entry* baud = wire.find("baud");
    return baud ? baud->integer(min_baud, max_baud) : 0;
}

std::vector<int> read_pins(const Entry& wire, const std::vector<const char*>& controls)
{
    // A step is one 64-bit word, as is a request to the kernel.
    constexpr std::size_t max_pins = 64;
    std::vector<int> pins;
    const auto add = [&](const Entry& setting) {
        const int pin = setting.integer(0, 65535);
        if (std::find(pins.begin(), pins.end(), pin) != pins.end()) {
            setting.reject("pin {} is used twice", pin);
        }
        if (pins.size() == max_pins) {
            setting.reject("more than {} pins", max_pins);
        }
        pins.push_back(pin);
    };
    for (const Entry& setting : wire.at("data").list()) {
        add(setting);
    }
    for (const char* key : controls) {
        add(wire.at(key));
    }
    return pins;
}

bool active_low(const Entry& wire, const char* key)
{
    const Entry* level = wire.find(key);
    return level != nullptr && level->choice({ "high", "low" }) == 1;
}

std::vector<unsigned> to_words(const Bits& bits, int width)
{
    std::vector<unsigned> words((bits.size() + width - 1) / width);
    std::size_t position = words.size() * width - bits.size();
    for (const std::uint8_t bit : bits) {
        unsigned& word = words[position++ / width];
        word = word * 2 + bit;
    }
    return words;
}

} // namespace gr::irs
