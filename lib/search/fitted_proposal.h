// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/beliefs.h"

namespace gr::irs {

//! Judges each belief, aims by those that the surface has an effect on, and holds the aim
//! against the best row. The first `unsteered` observations give the mean powers.
//! `aperture` may be null.
Proposal propose(const Task& task,
                 const model::Observations& observations,
                 Beliefs beliefs,
                 const model::Aperture* aperture,
                 std::uint64_t unsteered);

} // namespace gr::irs
