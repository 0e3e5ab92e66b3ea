// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/channel.h"

#include <gnuradio/irs/search.h>

namespace gr::irs::model {

//! As Belief::tangent(), of a public model. Refuses one whose parts do not fit together.
Channel tangent_of(const Model& model, const Configuration& configuration);

} // namespace gr::irs::model
