// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/radio_source.h>

namespace gr::irs {

//! Room for two of the longest blocks, a HackRF's. GNU Radio's usual 8192 samples would
//! make a driver wait whenever a busy host is some milliseconds late with the next block.
constexpr long radio_buffer_samples = 2L * 131072;

//! What a driver_block must know of the driver's block that it runs.
struct DriverTraits {
    //! The driver hands over samples in blocks, whose length is the block's
    //! max_noutput_items() once it has started. A read may wait for ever.
    bool in_blocks = false;
    //! Its time tags come from no clock, so they are replaced by the samples' count.
    bool invents_time = false;
    std::string hint = {}; //!< what to try, to follow the driver's words when it fails
};

//! An open radio, or whatever else gives samples.
struct Receiver {
    block_sptr source;
    double rate_hz = 0.0; //!< as granted
    std::string granted;  //!< for radio_source::granted()
    DriverTraits traits = {};
    std::string usrp = {};          //!< the motherboard's name, if it is a USRP
    block_sptr after = {};          //!< that the samples must pass through, if any
    std::vector<int> ports = { 0 }; //!< the output of `source` for each channel
    std::vector<std::string> warnings = {};
};

// `arguments` is what follows the colon in the settings' `source`.
Receiver open_usrp(const std::string& arguments, const RadioSettings& settings);
Receiver open_soapy(const std::string& arguments, const RadioSettings& settings);

//! Refuses settings that are missing or do not apply, and opens nothing.
void check_radio(const RadioSettings& settings);

std::vector<int> channels_of(const RadioSettings& settings);

std::optional<double> tone_of(const RadioSettings& settings);

//! One channel's settings, as the radio read them back.
std::string describe_channel(int channel,
                             const std::string& antenna,
                             double frequency_hz,
                             double gain_db);

//! `wanted_db` within the radio's range, with a warning if that moves it. Drivers either
//! clip a gain without a word, or ignore it.
double gain_within(double wanted_db, double low_db, double high_db, Receiver& receiver);

//! Drivers clip a frequency that is out of range without a word.
void check_tuned(double frequency_hz, const RadioSettings& settings);

//! Some drivers ignore a name that they do not know.
void check_offered(const char* flag,
                   const std::string& name,
                   const std::vector<std::string>& offered);

} // namespace gr::irs
