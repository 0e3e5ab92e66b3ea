// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/preamble_kernel.h"
#include "timing/packet_mark.h"

#include <gnuradio/irs/packets.h>
#include <gnuradio/tags.h>

namespace gr::irs {

//! Turns the preambles in a meter's input, or the user's tags on it, into marks.
class PacketMarker
{
public:
    //! Throws if `packets` cannot be used.
    explicit PacketMarker(const OwnPackets& packets = {});

    bool active() const { return d_kernel || d_key; }

    //! `samples` have the numbers from `first` to `end`. Some may have been seen before.
    void
    look_at(const std::complex<float>* samples, std::uint64_t first, std::uint64_t end);
    //! False if the tag is not one that marks our packets.
    bool take(const tag_t& tag);

    //! The next mark for the reading of `length` samples that ends at `end`.
    std::optional<PacketMark> next(std::uint64_t end, int length);

private:
    std::optional<PreambleKernel> d_kernel;
    std::optional<std::uint64_t> d_origin; //!< the first sample that the kernel was fed
    std::uint64_t d_seen = 0;
    std::deque<std::uint64_t> d_starts;
    std::optional<pmt::pmt_t> d_key;
    std::deque<PacketMark> d_tagged; //!< with the sample's number as their place
};

} // namespace gr::irs
