// SPDX-License-Identifier: GPL-3.0-or-later

// The format `digits`: the character 0 or 1 for each bit.

#include "links/formats/envelope.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::irs {

WireFormat make_digits_format(const Description& surface)
{
    const std::string separator = bytes_or(surface.wire, "separator", "");
    const auto write = [separator](const Bits& bits) {
        return fmt::format("{}", fmt::join(to_words(bits, 1), separator));
    };
    return make_envelope(surface, { write, { "separator" } });
}

} // namespace gr::irs
