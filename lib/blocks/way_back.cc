// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/way_back.h"

#include "base/checks.h"
#include "blocks/joiner_block.h"
#include "blocks/messages.h"

#include <gnuradio/block_registry.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>

#include <algorithm>

namespace gr::irs {
namespace {

void introduce_along(gr::basic_block& sender, const pmt::pmt_t& name)
{
    for (pmt::pmt_t rest = sender.message_subscribers(key::pace); pmt::is_pair(rest);
         rest = pmt::cdr(rest)) {
        const basic_block_sptr block =
            global_block_registry.block_lookup(pmt::caar(rest));
        if (std::dynamic_pointer_cast<probe_sequencer>(block)) {
            block->_post(key::pace, dictionary({ { key::reply_to, name } }));
        } else if (std::dynamic_pointer_cast<joiner_block>(block)) {
            introduce_along(*block, name);
        }
    }
}

} // namespace

void introduce(gr::basic_block& sync) { introduce_along(sync, sync.alias_pmt()); }

void WayBack::add(const pmt::pmt_t& name)
{
    const basic_block_sptr block = global_block_registry.block_lookup(name);
    if (!std::dynamic_pointer_cast<probe_sync>(block)) {
        refuse("'reply_to' does not name a probe_sync");
    }
    if (std::none_of(d_blocks.begin(), d_blocks.end(), [&](const auto& known) {
            return known.lock() == block;
        })) {
        d_blocks.push_back(block);
    }
}

void WayBack::post(const pmt::pmt_t& request) const
{
    for (const auto& known : d_blocks) {
        if (const basic_block_sptr block = known.lock()) {
            block->_post(key::request, request);
        }
    }
}

} // namespace gr::irs
