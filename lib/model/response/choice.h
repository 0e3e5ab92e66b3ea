// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/wave_fit.h"

namespace gr::irs::model {

using ResponsePart = bool LearnedParts::*;

//! The parts that choose_response() may find on a surface with so many states.
std::vector<ResponsePart> parts_to_try(const FitOptions& options, std::size_t levels);

//! Goes on from a fit, and learns those parts of the response that the options name.
using Refit = std::function<WaveFit(const WaveFit* from, const FitOptions& options)>;

/*!
 * Lets the evidence decide whether the states and the coupling are learned.
 *
 * A part is tried if the fit's residuals look as they would with it, which is quick to
 * see. It is kept if each power is then predicted much better from all the others. What
 * is kept is added to `options`. A surface that is as described keeps `fit` as it is.
 */
WaveFit choose_response(ProbeMatrix& matrix,
                        const std::vector<float>& powers,
                        const std::vector<Complex>& states,
                        WaveFit fit,
                        FitOptions& options,
                        const Refit& refit);

//! Whether `rival` predicts the powers better than `fit`. If it has learned more numbers
//! of the response, it must do so by far.
bool beats(const Posterior& rival,
           const Posterior& fit,
           const std::vector<float>& powers);

} // namespace gr::irs::model
