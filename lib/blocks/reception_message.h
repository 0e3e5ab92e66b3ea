// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/messages.h"
#include "timing/packet_mark.h"
#include "timing/tone.h"

#include <gnuradio/irs/reception.h>

namespace gr::irs {

//! The value of a `tone` tag, and back.
pmt::pmt_t to_message(const Tone& tone);
Tone tone_from(const Fields& fields);

//! The value of a `packet` tag.
pmt::pmt_t to_message(const PacketMark& mark);
PacketMark packet_mark_from(const pmt::pmt_t& value);

//! Adds the key `reception` to a dictionary, if there is one to add.
pmt::pmt_t with_reception(const pmt::pmt_t& message,
                          const std::optional<ReceptionReport>& reception);
std::optional<ReceptionReport> reception_from(const Fields& fields);

} // namespace gr::irs
