// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/choice.h"

#include "model/response/response_terms.h"

#include <Eigen/Cholesky>


namespace gr::irs::model {
namespace {

//! Logs of Bayes factors. The first test only saves time, and below this it says nothing
//! either way.
constexpr double telling_log_factor = 1;
//! A search fits some 30 times, and should find a false part in at most one run of 100.
constexpr double log_factor_to_keep = 8; // ln 3000

//! The score test takes the square of the number of states.
constexpr std::size_t most_tested_states = 32;

//! The log of the Bayes factor for the terms, from a linear regression of the residuals
//! on their slopes. The fields' offset and factor are free in both models.
double log_factor_of(const ResponseTerms& terms,
                     const std::vector<Moments>& fields,
                     const std::vector<float>& powers,
                     const Posterior& posterior)
{
    constexpr Eigen::Index free = 3;
    const Eigen::Index size = free + 2 * terms.size();
    const Eigen::VectorXd deviations = (terms.prior_variances() / 2).cwiseSqrt();
    // A column for each probe, which ends with its residual.
    Eigen::MatrixXf rows = Eigen::MatrixXf::Zero(size + 1, powers.size());
    for (std::size_t t = 0; t < powers.size(); ++t) {
        const Residual& residual = posterior.residuals[t];
        if (powers[t] < 0 || residual.outlier) {
            continue;
        }
        const Complex field = posterior.centre + Complex(fields[t].mean);
        // Near a null the field's direction is noise, as in (10).
        const Complex back =
            std::conj(field) /
            std::sqrt((std::norm(field) + residual.variance) * residual.variance);
        auto row = rows.col(t);
        row.head(free) << back.real(), back.imag(), (back * field).real();
        for (int i = 0; i < terms.size(); ++i) {
            const Complex slope = back * deviations[i] * Complex(terms.slopes().at(t, i));
            row.segment(free + 2 * i, 2) << slope.real(), slope.imag();
        }
        row[size] =
            (residual.measured - residual.predicted) / std::sqrt(residual.variance);
    }
    Eigen::MatrixXf products = Eigen::MatrixXf::Zero(size + 1, size + 1);
    products.selfadjointView<Eigen::Lower>().rankUpdate(rows);
    Eigen::MatrixXd precision = products.topLeftCorner(size, size).cast<double>();
    precision.diagonal() = precision.diagonal().array() * (1 + 1e-5) + 1.0;
    const Eigen::LLT<Eigen::MatrixXd> factors(precision);
    if (factors.info() != Eigen::Success) {
        return -INFINITY;
    }
    const Eigen::VectorXd scores =
        factors.matrixL().solve(products.row(size).head(size).transpose().cast<double>());
    return 0.5 * scores.tail(size - free).squaredNorm() -
           factors.matrixLLT().diagonal().tail(size - free).array().log().sum();
}

//! The log probability of the powers, each as all the others predict it.
double log_score(const Posterior& posterior, const std::vector<float>& powers)
{
    double total = 0.0;
    for (std::size_t t = 0; t < powers.size(); ++t) {
        if (const Residual& residual = posterior.residuals[t]; powers[t] >= 0) {
            // Student's t with four degrees of freedom, so that no outlier decides.
            const double square =
                std::pow(residual.measured - residual.predicted, 2) / residual.variance;
            total -= 0.5 * std::log(residual.variance) + 2.5 * std::log1p(square / 4);
        }
    }
    return total;
}

//! A part of the response that might be learned, and the fit to go on from.
struct Lead {
    double log_factor = -INFINITY;
    ResponsePart part = nullptr;
    const WaveFit* from = nullptr;
};

//! The elements' own parts can hide a wrong response from the test. A fit with waves
//! would still find it, and is quick, so there the evidence must speak against it.
bool is_worth_trying(const Lead& lead)
{
    return lead.from != nullptr &&
           lead.log_factor > (lead.from->waves.empty() ? 1 : -1) * telling_log_factor;
}

Lead likeliest_lead(ProbeMatrix& matrix,
                    const std::vector<float>& powers,
                    const std::vector<Complex>& states,
                    const WaveFit& fit,
                    FitOptions options,
                    const std::vector<ResponsePart>& parts)
{
    Lead likeliest;
    for (const WaveFit* from = &fit; from != nullptr; from = from->abandoned.get()) {
        const Posterior& posterior = from->posterior;
        matrix.set_response(posterior.response);
        const std::vector<Moments> fields = predict_fields(matrix, posterior);
        for (const ResponsePart part : parts) {
            options.learns = {};
            options.learns.*part = true;
            const double log_factor =
                log_factor_of(ResponseTerms(matrix, posterior, states, options),
                              fields,
                              powers,
                              posterior);
            if (log_factor > likeliest.log_factor) {
                likeliest = { log_factor, part, from };
            }
        }
    }
    return likeliest;
}

} // namespace

std::vector<ResponsePart> parts_to_try(const FitOptions& options, std::size_t levels)
{
    std::vector<ResponsePart> parts;
    // Any two states are the same as any other two, but for an offset and a factor.
    if (!options.learns.states && levels > 2 && levels <= most_tested_states) {
        parts.push_back(&LearnedParts::states);
    }
    if (options.neighbourhood && !options.neighbourhood->offsets().empty()) {
        parts.push_back(&LearnedParts::coupling);
    }
    return parts;
}

WaveFit choose_response(ProbeMatrix& matrix,
                        const std::vector<float>& powers,
                        const std::vector<Complex>& states,
                        WaveFit fit,
                        FitOptions& options,
                        const Refit& refit)
{
    std::vector<ResponsePart> untried = parts_to_try(options, states.size());
    while (!untried.empty()) {
        const Lead lead = likeliest_lead(matrix, powers, states, fit, options, untried);
        if (!is_worth_trying(lead)) {
            break;
        }
        untried.erase(std::find(untried.begin(), untried.end(), lead.part));
        FitOptions wider = options;
        wider.learns.*lead.part = true;
        WaveFit other = refit(lead.from, wider);
        if (beats(other.posterior, fit.posterior, powers)) {
            fit = std::move(other);
            options = wider;
        }
    }
    matrix.set_response(fit.posterior.response);
    return fit;
}

bool beats(const Posterior& rival, const Posterior& fit, const std::vector<float>& powers)
{
    const bool as_rich = fit.states.changes.size() + fit.coupling.changes.size() >=
                         rival.states.changes.size() + rival.coupling.changes.size();
    return log_score(rival, powers) - log_score(fit, powers) >
           (as_rich ? 0 : log_factor_to_keep);
}

} // namespace gr::irs::model
