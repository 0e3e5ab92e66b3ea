// SPDX-License-Identifier: GPL-3.0-or-later

// The format `bytes`: a raw byte for every eight bits.

#include "links/formats/envelope.h"

#include <algorithm>

namespace gr::irs {

WireFormat make_bytes_format(const Description& surface)
{
    const Entry* endian = surface.wire.find("endian");
    const bool little = endian && endian->choice({ "big", "little" }) == 1;
    const auto write = [little](const Bits& bits) {
        const std::vector<unsigned> words = to_words(bits, 8);
        std::string bytes(words.begin(), words.end());
        if (little) {
            std::reverse(bytes.begin(), bytes.end());
        }
        return bytes;
    };
    return make_envelope(surface, { write, { "endian" }, "" });
}

} // namespace gr::irs
