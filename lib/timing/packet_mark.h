// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::irs {

//! What a meter tells of packets.
struct PacketMark {
    //! Recordings hold these numbers.
    enum class What {
        steady, //!< a steady signal is measured, so bursts are not looked for
        marked, //!< only packets that are marked count
        begins, //!< one of ours begins, and lasts as long as its power does
        opens,  //!< one of ours begins, and lasts until `closes`
        closes,
    };
    What what = What::steady;
    double at = 0.0; //!< in readings, from the start of the next one
};

} // namespace gr::irs
