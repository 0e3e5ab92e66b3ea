// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/likelihood.h"
#include "model/probe_matrix.h"

#include <optional>

namespace gr::irs::model {

//! A Gaussian belief about one path.
struct PathBelief {
    Complex mean = 0.0;
    double variance = 0.0; //!< E |error|²
    Complex pseudo = 0.0;  //!< E error², which tells in which direction the error lies

    //! A random error with that variance and pseudo-variance.
    Complex draw_error(Random& random) const
    {
        const double stretch = std::min(std::abs(pseudo), variance);
        const Complex unit = random.gaussian();
        return std::polar(1.0, std::arg(pseudo) / 2) *
               Complex(unit.real() * std::sqrt(variance + stretch),
                       unit.imag() * std::sqrt(variance - stretch));
    }
};

//! A shape that the paths may share, such as a wave: one number for each column.
using Component = std::vector<Complex>;

//! What is known of the states or of the coupling, if they were learned.
struct LearnedPart {
    //! One for each number. Its mean is by how much that differs from what was given.
    std::vector<PathBelief> changes = {};
    double prior_variance = 0.0; //!< learned
};

//! What the measurements say about the channel, in the units of the scaled powers.
struct Posterior {
    Complex centre = 0.0; //!< the field with each column at its mean response
    std::vector<PathBelief> paths = {}; //!< by column
    Response response = {};
    double path_variance = 0.0; //!< learned, of each element's own part
    Noise noise = {};
    double error = 0.0; //!< mean square, of the powers that the cavities predict
    std::vector<Residual> residuals = {}; //!< by row
    int iterations = 0;
    std::vector<double> weights = {}; //!< of the prior's components
    LearnedPart states = {};
    LearnedPart coupling = {};
    //! The rms change of an element's response, by which the fit moved it last.
    double response_step = 0.0;
};

//! The prior's components, and an earlier posterior to start from. It does not own them.
struct WarmStart {
    const std::vector<Component>* components;
    const Posterior* posterior;
};

struct FitOptions {
    LearnedParts learns = {};
    //! A Belief also learns whichever further parts the evidence calls for.
    bool chooses_response = false;
    //! Null if the elements' places are not known, and so no coupling can be.
    std::shared_ptr<const Neighbourhood> neighbourhood = {};
    //! Takes the most promising reading of unclear data. That is the one to probe by, and
    //! the wrong one to report.
    bool single_start = false;
    int most_iterations = 200;
    //! Stop once a step is this small, in squared standard deviations of the posterior.
    double tolerance = 1e-4;
    std::optional<WarmStart> warm = {};
    bool trusts_peaks = false; //!< as in Start
    //! The later probes lie close together. They fit as well if some of the paths are
    //! mirrored, which can trap the solver, so it also starts from fits to the early
    //! ones.
    bool clustered = false;
    //! Looks for a level that drifts or steps. In a search or a sweep the power changes
    //! as slowly as a level does, and the two cannot be told apart.
    bool learn_level = false;
};

//! Fits powers whose mean is near 1. A negative power leaves its probe out; at least one
//! must remain. The matrix is left set to the posterior's response.
Posterior fit_posterior(ProbeMatrix& matrix,
                        const std::vector<float>& powers,
                        const std::vector<Complex>& states,
                        const FitOptions& options);

//! Goes on from `posterior`, with independent elements, until the parts of the response
//! that `options` learns have settled.
Posterior settle_response(ProbeMatrix& matrix,
                          const std::vector<float>& powers,
                          const std::vector<Complex>& states,
                          FitOptions options,
                          Posterior posterior);

//! Whether the response has stopped moving.
bool is_settled(const Posterior& posterior);

//! The mean and the variance of each probe's field, less the centre.
std::vector<Moments> predict_fields(ProbeMatrix& matrix, const Posterior& posterior);

//! The expected power of each probe.
std::vector<double> predict(ProbeMatrix& matrix, const Posterior& posterior);

} // namespace gr::irs::model
