// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/periodogram.h"

#include "model/waves/tilts.h"

namespace gr::irs::model {
namespace {

Shape highest_peak(const Aperture& aperture,
                   const std::vector<Complex>& paths,
                   double power)
{
    std::vector<Tilts::Value> conjugates;
    conjugates.reserve(paths.size());
    for (const Complex path : paths) {
        conjugates.emplace_back(std::conj(path) / std::sqrt(power));
    }
    Tilts tilts(aperture);
    Shape best = {};
    float highest = -INFINITY;
    for (const Shape& bend : aperture.bends(false)) {
        tilts.transform(conjugates.data(), rounded_paths_of(aperture, bend).data());
        const Tilts::Value* const sums = tilts.sums();
        // A height over the number of paths is a log likelihood.
        const float handicap = aperture.bend_prior(bend).log_density * paths.size();
        for (std::size_t i = 0; i < tilts.size(); ++i) {
            const float height = handicap + sums[i].real() * sums[i].real() +
                                 sums[i].imag() * sums[i].imag();
            if (height > highest) {
                highest = height;
                best = tilts.shape_at(i, bend);
            }
        }
    }
    return best;
}

} // namespace

Likeness likest_wave(const Aperture& aperture, const std::vector<Complex>& paths)
{
    const double count = paths.size();
    double power = 0.0;
    for (const Complex path : paths) {
        power += std::norm(path) / count;
    }
    Likeness best;
    if (!(power > 1e-60)) {
        return best;
    }
    // The terms are orthogonal, so Gauss and Newton's step is a regression on each.
    Shape shape = highest_peak(aperture, paths, power);
    for (int step = 0; step < 5; ++step) {
        std::vector<Complex> turned = aperture.paths_of(shape);
        Complex amplitude = 0.0;
        for (std::size_t n = 0; n < paths.size(); ++n) {
            turned[n] = paths[n] * std::conj(turned[n]);
            amplitude += turned[n] / count;
        }
        if (!(std::norm(amplitude) / power > best.share)) {
            break;
        }
        best = { shape, amplitude, std::norm(amplitude) / power };
        for (const Term term : aperture.terms()) {
            Complex covariance = 0.0;
            double square = 0.0;
            for (std::size_t n = 0; n < paths.size(); ++n) {
                covariance += aperture.term(term, n) * turned[n];
                square += std::pow(aperture.term(term, n), 2);
            }
            shape[term] += (covariance / amplitude).imag() / square;
        }
    }
    return best;
}

} // namespace gr::irs::model
