// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "assess/evidence.h"

namespace gr::irs {

/*!
 * The variance of the field that is the model's own error, in its belief's units.
 *
 * A fit takes all that it cannot explain for noise. Readings of one configuration show
 * how much of that is noise indeed, and the rest is misfit: this is the lack-of-fit test
 * of regression. Unless such repeats show a misfit beyond doubt, the answer is 0.
 */
double misfit_of(const Exhibit& exhibit);

//! What the misfit is expected to cost a beam. No number of probes wins it back.
double misfit_loss_db(const Exhibit& exhibit);

} // namespace gr::irs
