// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/text_message.h"

#include <mutex>
#include <unordered_map>

namespace gr::irs {

pmt::pmt_t to_utf8(const std::string& text)
{
    return pmt::init_u8vector(text.size(),
                              std::vector<std::uint8_t>(text.begin(), text.end()));
}

pmt::pmt_t to_rationed_symbol(const std::string& text)
{
    static std::mutex mutex;
    static std::unordered_map<std::string, pmt::pmt_t> stock;
    static std::size_t bytes = 0;
    const std::lock_guard lock(mutex);
    if (const auto known = stock.find(text); known != stock.end()) {
        return known->second;
    }
    if (bytes + text.size() > max_symbol_bytes) {
        return pmt::intern("see the key of the same name that ends in _utf8");
    }
    bytes += text.size();
    return stock[text] = pmt::intern(text);
}

} // namespace gr::irs
