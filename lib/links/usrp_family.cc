// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/usrp_family.h"

#include "base/checks.h"
#include "base/entry.h"

#include <cctype>

namespace gr::irs {
namespace {

// An RFNoC radio holds about 100 timed writes; the rest is left for other commands.
constexpr RadioFamily families[] = {
    { "b2xx", "b2", "FP0", 8, 2, false },     { "x3xx", "x3", "FP0", 12, 64, true },
    { "n3xx", "n3", "FP0", 12, 64, true },    { "e320", "e32", "FP0", 8, 64, true },
    { "e31x", "e31", "INT0", 6, 64, true },   { "x4xx", "x4", "GPIOA", 24, 64, true },
    { "other", "other", "FP0", 32, 2, true },
};

} // namespace

const RadioFamily* find_radio_family(const std::string& radio)
{
    std::string name;
    for (const unsigned char c : radio) {
        name += static_cast<char>(std::tolower(c));
    }
    // A networked radio may go by its host name, such as ni-n3xx-31A0B2C.
    if (name.rfind("ni-", 0) == 0) {
        name.erase(0, 3);
    }
    for (const RadioFamily& family : families) {
        if (name.rfind(family.model, 0) == 0) {
            return &family;
        }
    }
    return nullptr;
}

const RadioFamily& radio_family(const std::string& radio)
{
    const RadioFamily* family = find_radio_family(radio);
    if (family == nullptr) {
        std::string known;
        for (const RadioFamily& entry : families) {
            known += fmt::format("{}{}", known.empty() ? "" : ", ", entry.name);
        }
        refuse("unknown radio '{}', expected one of {}", in_ascii(radio), known);
    }
    return *family;
}

void check_has_pins(const std::string& motherboard)
{
    if (motherboard == "B200") {
        refuse("a B200's FPGA connects no GPIO header: writes would succeed and move "
               "nothing. Use a B210 or a B200mini, or drive the surface another way");
    }
}

} // namespace gr::irs
