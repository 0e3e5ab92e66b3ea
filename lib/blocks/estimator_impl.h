// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/estimator.h>

#include <functional>

namespace gr::irs {

//! As estimator::make. `on_done` is called for each run that is done, before status()
//! shows it, and also when the flowgraph ends too soon for the `result` message. If it
//! throws, that is logged.
estimator::sptr make_estimator(const SearchSettings& settings,
                               std::uint64_t interim_every,
                               std::function<void(const Status&)> on_done);

} // namespace gr::irs
