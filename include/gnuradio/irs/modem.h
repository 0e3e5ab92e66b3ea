// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::irs {

//! A simulated modem, which reports its received level in whole dBm on its own clock.
struct ModemSettings {
    double period_s = 0.1; //!< a report is the mean, in dB, over so long
    double delay_s = 0.0;  //!< from the end of that time to the report
    //! Of the newest period in a report. The rest is the level before, in dB.
    double weight = 1.0;
    double markers = 0.0;     //!< the share of reports that say 0 dBm for "no reading"
    double noise_dbm = -90.0; //!< what it reports for a power of 1
};

} // namespace gr::irs
