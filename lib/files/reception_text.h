// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/reception.h>

namespace gr::irs {

// For people. Each is empty if there is nothing to say.

std::string timing_text(const ReceptionReport& reception);
std::string tone_text(const ReceptionReport& reception);
std::string packets_text(const ReceptionReport& reception);

//! The timing and the tone, for the note of a log's row.
std::string to_note(const ReceptionReport& reception);
//! True of what to_note() gives, which is not the user's note.
bool is_reception_note(const std::string& note);

} // namespace gr::irs
