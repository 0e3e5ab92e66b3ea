// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! Turns a result in continuous phases into one in the states of `surface`, with the
//! gains that its models expect of that.
void answer_in(const Surface& surface, const SearchSettings& search, Result& result);

} // namespace gr::irs
