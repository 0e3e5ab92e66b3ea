// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/breakdown.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::irs {

std::string Breakdown::breakdown() const
{
    const std::lock_guard lock(d_cause_mutex);
    return d_cause;
}

bool Breakdown::set_breakdown(const std::string& cause)
{
    const std::lock_guard lock(d_cause_mutex);
    const bool first = d_cause.empty();
    if (first) {
        d_cause = cause.empty() ? "no cause was given" : cause;
    }
    return first;
}

void Breakdown::clear_breakdown()
{
    const std::lock_guard lock(d_cause_mutex);
    d_cause.clear();
}

std::string breakdown_upstream(const gr::block& block)
{
    const auto* const own = dynamic_cast<const Breakdown*>(&block);
    std::string cause = own != nullptr ? own->breakdown() : "";
    const block_detail_sptr detail = block.detail();
    for (int port = 0; detail && port < detail->ninputs() && cause.empty(); ++port) {
        cause = breakdown_upstream(*detail->input(port)->buffer()->link());
    }
    return cause;
}

void end_block(gr::block& block)
{
    const block_detail_sptr detail = block.detail();
    if (detail && detail->ninputs() + detail->noutputs() > 0) {
        detail->set_done(true);
    } else {
        block._post(pmt::intern("system"),
                    pmt::cons(pmt::intern("done"), pmt::from_long(1)));
    }
}

} // namespace gr::irs
