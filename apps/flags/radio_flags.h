// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/radio_settings.h>

namespace gr::irs::app {

//! --source and the flags that tune it.
void declare_radio_flags(Flags& flags, RadioSettings& radio);

//! The same for several receivers: --source may repeat, and --channels picks the first's.
class RadiosFlags
{
public:
    void declare(Flags& flags);

    //! The first has every flag. The others share its rate, frequency and gain.
    //! Only with `search_tone` may a radio be tuned off the frequency.
    std::vector<RadioSettings> radios(int bands, bool search_tone) const;
    int receivers() const;
    const std::vector<std::string>& sources() const { return d_sources; }
    double frequency_hz() const { return d_first.frequency_hz.value_or(0); }

private:
    RadioSettings d_first;
    std::optional<double> d_rate_hz;
    std::vector<std::string> d_sources;
    std::vector<double> d_channels;
};

} // namespace gr::irs::app
