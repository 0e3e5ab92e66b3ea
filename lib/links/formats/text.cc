// SPDX-License-Identifier: GPL-3.0-or-later

// The format `text`: a decimal number for each code.

#include "links/formats/envelope.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::irs {

WireFormat make_text_format(const Description& surface)
{
    const int width = surface.code_width();
    if (surface.length % width != 0) {
        surface.wire.reject("{} bits do not divide into numbers of {} bits; set 'length'",
                            surface.length,
                            width);
    }
    const std::string separator = bytes_or(surface.wire, "separator", " ");
    const auto write = [width, separator](const Bits& bits) {
        return fmt::format("{}", fmt::join(to_words(bits, width), separator));
    };
    return make_envelope(surface, { write, { "separator" } });
}

} // namespace gr::irs
