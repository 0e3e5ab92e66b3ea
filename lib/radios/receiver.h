// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/radio_source.h>

namespace gr::irs {

//! An open radio, or whatever else gives samples.
struct Receiver {
    basic_block_sptr source;
    double rate_hz = 0.0;        //!< as granted
    std::string usrp = {};       //!< the motherboard's name, if it is a USRP
    basic_block_sptr after = {}; //!< a block that the samples must pass through, if any
    std::vector<int> ports = { 0 }; //!< the output of `source` for each channel
};

// `arguments` is what follows the colon in the settings' `source`.
Receiver open_usrp(const std::string& arguments, const RadioSettings& settings);
Receiver open_soapy(const std::string& arguments, const RadioSettings& settings);

//! Refuses settings that are missing or do not apply, and opens nothing.
void check_radio(const RadioSettings& settings);

std::vector<int> channels_of(const RadioSettings& settings);

std::optional<double> tone_of(const RadioSettings& settings);

//! Drivers clip a frequency that is out of range without a word.
void check_tuned(double frequency_hz, const RadioSettings& settings);

//! Some drivers ignore a name that they do not know.
void check_offered(const char* flag,
                   const std::string& name,
                   const std::vector<std::string>& offered);

} // namespace gr::irs
