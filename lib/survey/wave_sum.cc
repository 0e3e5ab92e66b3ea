// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/wave_sum.h"

#include "model/series.h"
#include "model/waves/periodogram.h"
#include "model/waves/tilts.h"

#include <algorithm>

namespace gr::irs {
namespace {

using model::Shape;
using model::Tilts;

constexpr std::size_t most_summed_waves = 20;

//! Matching pursuit, in which each new wave is followed by a refit of all.
class Pursuit
{
public:
    Pursuit(const model::Aperture& aperture, const std::vector<Complex>& paths)
        : d_aperture(aperture),
          d_paths(paths),
          d_tilts(aperture, 1, 3),
          d_sum(paths.size())
    {
    }

    const std::vector<Complex>& sum() const { return d_sum; }

    //! What the waves leave of the known paths.
    std::vector<Complex> rest() const
    {
        std::vector<Complex> rest(d_paths.size());
        for (std::size_t n = 0; n < rest.size(); ++n) {
            rest[n] = d_paths[n] == 0.0 ? 0.0 : d_paths[n] - d_sum[n];
        }
        return rest;
    }

    void add_wave()
    {
        d_waves.push_back(
            { d_waves.empty() ? likest_wave(d_aperture, d_paths).shape : next_peak(),
              std::vector<Complex>(d_paths.size()) });
        refit(d_waves.size() - 1);
        for (std::size_t i = 0; i < d_waves.size(); ++i) {
            refit(i);
        }
    }

private:
    struct Part {
        Shape shape;
        std::vector<Complex> paths;
    };

    Shape with_first_bend(const Shape& shape) const
    {
        Shape bent = d_waves[0].shape;
        bent[model::tilt_x] = shape[model::tilt_x];
        bent[model::tilt_y] = shape[model::tilt_y];
        return bent;
    }

    Shape next_peak()
    {
        std::vector<Tilts::Value> conjugates;
        for (const Complex path : rest()) {
            conjugates.emplace_back(std::conj(path));
        }
        const Shape bend = with_first_bend({});
        d_tilts.transform(conjugates.data(), rounded_paths_of(d_aperture, bend).data());
        const Tilts::Value* const sums = d_tilts.sums();
        const auto weaker = [](auto a, auto b) { return std::norm(a) < std::norm(b); };
        return d_tilts.shape_at(
            std::max_element(sums, sums + d_tilts.size(), weaker) - sums, bend);
    }

    //! One step of Gauss and Newton's, which for orthogonal terms is a regression on
    //! each.
    void refit(std::size_t index)
    {
        Part& wave = d_waves[index];
        std::vector<Complex> target = rest();
        const double count = target.size();
        for (std::size_t n = 0; n < target.size(); ++n) {
            target[n] += wave.paths[n];
            d_sum[n] -= wave.paths[n];
        }
        const auto project = [&] {
            wave.paths = d_aperture.paths_of(wave.shape);
            Complex amplitude = 0.0;
            for (std::size_t n = 0; n < target.size(); ++n) {
                amplitude += target[n] * std::conj(wave.paths[n]) / count;
            }
            return amplitude;
        };
        wave.shape = with_first_bend(wave.shape);
        const Complex before = project();
        for (const model::Term term : d_aperture.terms()) {
            if (before != 0.0 && (index == 0 || term <= model::tilt_y)) {
                Complex moment = 0.0;
                for (std::size_t n = 0; n < target.size(); ++n) {
                    moment +=
                        d_aperture.term(term, n) * target[n] * std::conj(wave.paths[n]);
                }
                wave.shape[term] +=
                    (moment / before).imag() / (count * d_aperture.mean_square(term));
            }
        }
        const Complex amplitude = project();
        for (std::size_t n = 0; n < target.size(); ++n) {
            d_sum[n] += wave.paths[n] *= amplitude;
        }
    }

    const model::Aperture& d_aperture;
    const std::vector<Complex>& d_paths;
    Tilts d_tilts;
    std::vector<Complex> d_sum;
    std::vector<Part> d_waves;
};

} // namespace

WaveSum fit_wave_sum(const model::Aperture& aperture, const std::vector<Complex>& paths)
{
    const double known = paths.size() - std::count(paths.begin(), paths.end(), 0.0);
    // The highest of N noise peaks gains log N, and fitting its four numbers 2 more.
    const double cost = std::log(static_cast<double>(paths.size())) + 2;
    const double power = model::power_of(paths);
    Pursuit pursuit(aperture, paths);
    WaveSum best = { pursuit.sum() };
    for (std::size_t waves = 1; waves <= most_summed_waves && 8 * waves <= known;
         ++waves) {
        pursuit.add_wave();
        // Each wave takes two of the complex numbers with which the rest is measured.
        const double left = model::power_of(pursuit.rest()) / power + 1e-9;
        const double evidence = -(known - 2 * waves) * std::log(left) - cost * waves;
        if (evidence > best.evidence) {
            best = { pursuit.sum(), evidence };
        }
    }
    return best;
}

} // namespace gr::irs
