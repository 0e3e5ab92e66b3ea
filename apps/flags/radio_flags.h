// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/radio_source.h>

namespace gr::irs::app {

//! --source and the flags that tune it.
void declare_radio_flags(Flags& flags, RadioSettings& radio);

} // namespace gr::irs::app
