// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/rule_input.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "blocks/reception_message.h"

#include <algorithm>

namespace gr::irs {

io_signature::sptr reading_signature(int bands)
{
    if (in_range("the number of bands", bands, 1, max_bands) == 1) {
        return io_signature::make(1, 1, sizeof(float));
    }
    return io_signature::make2(2, 2, sizeof(float), bands * sizeof(float));
}

void feed_rule(
    TimingRule& rule,
    const float* readings,
    std::size_t count,
    std::uint64_t first,
    std::vector<tag_t>& tags,
    const std::function<void(const pmt::pmt_t&, const std::function<void()>&)>& guard)
{
    std::stable_sort(tags.begin(), tags.end(), tag_t::offset_compare);
    std::size_t taken = 0;
    for (const tag_t& tag : tags) {
        const std::size_t at = tag.offset - first;
        rule.add_readings(readings + taken, at - taken);
        taken = at;
        guard(tag.key, [&] {
            if (tag.key == key::rx_time) {
                rule.tag_time(time_tag_ns(tag.value));
            } else if (tag.key == key::rx_rate) {
                rule.tag_rate(pmt::to_double(tag.value));
            } else if (tag.key == key::clipped) {
                rule.tag_clipped();
            } else if (tag.key == key::tone) {
                rule.tag_tone(tone_from(Fields(tag.value)));
            }
        });
    }
    rule.add_readings(readings + taken, count - taken);
}

} // namespace gr::irs
