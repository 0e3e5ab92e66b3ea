// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/formats/wire_format.h"

#include <functional>

namespace gr::irs {

//! What a format puts between `prefix` and `suffix`.
struct Body {
    std::function<std::string(const Bits&)> write; //!< shortest if all bits are 0
    std::vector<std::string_view> keys = {};       //!< of `wire`, that only it reads
    const char* suffix = "\n";                     //!< unless the description gives one
};

//! A format whose command is a prefix, a body and a suffix, and whose board says what the
//! description's phrases list. It reads all the keys that such formats share.
WireFormat make_envelope(const Description& surface, Body body);

//! The bytes under an optional key of `wire`.
std::string bytes_or(const Entry& wire, const char* key, const char* fallback);

} // namespace gr::irs
