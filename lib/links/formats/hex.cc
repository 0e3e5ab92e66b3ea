// SPDX-License-Identifier: GPL-3.0-or-later

// The format `hex`: an upper-case digit for every four bits.

#include "links/formats/envelope.h"

namespace gr::irs {

WireFormat make_hex_format(const Description& surface)
{
    const auto write = [](const Bits& bits) {
        std::string digits;
        for (const unsigned word : to_words(bits, 4)) {
            digits += "0123456789ABCDEF"[word];
        }
        return digits;
    };
    return make_envelope(surface, { write });
}

} // namespace gr::irs
