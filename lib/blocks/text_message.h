// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <string>

namespace gr::irs {

// PMT's only text type is the symbol, and a symbol is never freed. So a sentence travels
// as UTF-8 bytes, which are. Readers of the first release expect a symbol too, and get
// one from a stock of limited size.

pmt::pmt_t to_utf8(const std::string& text);

//! The most bytes of different sentences that a process turns into symbols.
constexpr std::size_t max_symbol_bytes = 1 << 16;

//! `text` itself while the stock lasts, and from then on a pointer to the UTF-8 key.
pmt::pmt_t to_rationed_symbol(const std::string& text);

} // namespace gr::irs
