// SPDX-License-Identifier: GPL-3.0-or-later

#include "geometry/locate.h"

#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"
#include "model/series.h"
#include "surface/states.h"

#include <Eigen/LU>

#include <algorithm>

namespace gr::irs {
namespace geometry {
namespace {

//! A room's scatter comes from about an eighth of all directions, and the receiver is
//! among them. So it pulls on a wave this much more than if it came from all alike.
constexpr double scatter_crowding = 8.0;
//! A Gaussian error in a plane is within so many deviations 19 times in 20: √(−2 ln
//! 0.05).
constexpr double deviations_95 = 2.448;
//! The prior odds that states which are given have the wrong sign of phase.
constexpr double odds_of_wrong_sign = 0.01;
constexpr int newton_steps = 6;

//! The mean of each panel, since panels need not be in phase with each other.
template <typename Value>
std::vector<Value>
panel_means(const Array& array, const std::vector<Value>& values, const Value& zero)
{
    std::vector<Value> means(array.panels(), zero);
    std::vector<double> counts(array.panels());
    for (std::size_t n = 0; n < values.size(); ++n) {
        const int panel = array.cells()[n].panel;
        means[panel] += (values[n] - means[panel]) / ++counts[panel];
    }
    return means;
}

//! The share of the paths' power that is in the line of sight.
double coherence_of(const Array& array, const std::vector<Complex>& left)
{
    const std::vector<Complex> means = panel_means(array, left, Complex());
    double coherent = 0.0;
    double all = 0.0;
    for (std::size_t n = 0; n < left.size(); ++n) {
        coherent += std::norm(means[array.cells()[n].panel]);
        all += std::norm(left[n]);
    }
    return coherent / all;
}

//! The variance of the strongest wave's phase along any one shape of mean square 1. It is
//! the sum of what few probes leave open and of what scatter adds to the wave itself.
double phase_variance(const Result& result, const Model& model, double coherent_power)
{
    double in_waves = 0.0;
    for (const Wave& wave : result.waves) {
        in_waves += in_range("a wave's share", wave.share, 0, 1);
    }
    const double share = in_range("a wave's share", result.waves[0].share, 1e-9, 1);
    const double noise = std::max(model.noise_power, 0.0) /
                         (coherent_power * RandomResponse(model.states).variance);
    const double unexplained = std::max(1 - in_waves, 0.0) / share + noise;
    const double scatter = (1 - share) / share;
    return std::max(unexplained / std::max<double>(result.probes, 1) +
                        scatter_crowding * scatter / (2.0 * model.paths.size()),
                    1e-12);
}

//! Fits the receiver's place to the model's paths, by the true distance to each cell.
class PlaceFit
{
public:
    PlaceFit(const Array& array, const Model& model, const Ray& transmitter)
        : d_array(array), d_model(model), d_transmitter(transmitter)
    {
        const Setup& grid = array.setup();
        d_aperture_m =
            std::max(grid.columns * grid.pitch_m[0], grid.rows * grid.pitch_m[1]);
    }

    //! The places whose wave has the tilts of `wave`. A tilt is known only up to whole
    //! turns, so a wide pitch gives several.
    std::vector<Ray> starts(const Wave& wave, bool conjugate) const
    {
        const Setup& grid = d_array.setup();
        const double sign = conjugate ? -1 : 1;
        std::vector<Ray> rays;
        for (const double u : cosines(
                 sign * wave.tilt_x, d_transmitter.u, grid.columns, grid.pitch_m[0])) {
            for (const double v : cosines(
                     -sign * wave.tilt_y, d_transmitter.v, grid.rows, grid.pitch_m[1])) {
                if (std::hypot(u, v) < 1 + beam_width()) {
                    rays.push_back({ u, v, nearness_of(wave, sign, u, v) });
                }
            }
        }
        return rays;
    }

    //! Gauss-Newton steps on the phase that is left. Returns the inverse of their normal
    //! matrix, which is the covariance of u, v and the nearness for a phase_variance()
    //! of 1.
    Eigen::Matrix3d refine(Sighting& sighting) const
    {
        Ray& ray = sighting.receiver;
        Eigen::Matrix3d inverse;
        for (int step = 0; step < newton_steps; ++step) {
            interruption_point();
            const auto left = remainders(d_array, d_model, d_transmitter, sighting);
            const auto means = panel_means(d_array, left, Complex());
            const std::vector<Eigen::Vector3d> slopes = slopes_at(ray);
            // What the grid cannot show, such as a row's elevation, stays as it is.
            Eigen::Matrix3d normal =
                1e-6 * Eigen::Vector3d(1, 1, d_aperture_m * d_aperture_m).asDiagonal();
            Eigen::Vector3d pull = Eigen::Vector3d::Zero();
            double power = 1 / max_power;
            for (std::size_t n = 0; n < left.size(); ++n) {
                const Complex mean = means[d_array.cells()[n].panel];
                normal += slopes[n] * slopes[n].transpose() / left.size();
                pull += slopes[n] * (left[n] * std::conj(mean)).imag();
                power += std::norm(mean);
            }
            inverse = normal.inverse();
            Eigen::Vector3d move = inverse * pull / power;
            // A step is linear only for about a radian.
            move /= std::max(std::sqrt(move.dot(normal * move)), 1.0);
            ray = { ray.u + move[0], ray.v + move[1], possible(ray.nearness + move[2]) };
        }
        return inverse;
    }

private:
    double wavelength_m() const { return 2 * pi / d_array.wavenumber(); }
    double beam_width() const { return std::min(wavelength_m() / d_aperture_m, 0.5); }

    //! An antenna in front of the surface bends a wave one way only, which tells it from
    //! its mirror image.
    double possible(double nearness) const
    {
        return std::clamp(nearness, 0.0, 2 / d_aperture_m);
    }

    //! Along an axis with `count` cells: tilt = (cosine + `incident`)·pitch/λ + turns.
    std::vector<double>
    cosines(double tilt, double incident, int count, double pitch_m) const
    {
        if (count == 1) {
            return { 0.0 };
        }
        const double period = wavelength_m() / pitch_m;
        const double first = std::remainder(
            in_range("a wave's spatial frequency", tilt, -1, 1) * period - incident,
            period);
        const int turns = std::ceil(1.5 / period);
        std::vector<double> all;
        for (int turn = -turns; turn <= turns; ++turn) {
            all.push_back(first + turn * period);
        }
        return all;
    }

    //! Each antenna bends an axis by −nearness·(1 − cosine²)·pitch²/2λ turns. This is the
    //! least-squares answer of both axes, each weighed by its length.
    double nearness_of(const Wave& wave, double sign, double u, double v) const
    {
        const Setup& grid = d_array.setup();
        double sum = 0.0;
        double weights = 1e-30;
        const auto add =
            [&](double bend, double own, double incident, int count, double pitch_m) {
                const double both = -2 * sign *
                                    in_range("a wave's curvature", bend, -1e3, 1e3) *
                                    wavelength_m() / (pitch_m * pitch_m);
                const double weight = count > 2 ? std::pow(count * pitch_m, 4) : 0.0;
                const double slope = std::max(1 - own * own, 0.0);
                sum += weight * slope *
                       (both - d_transmitter.nearness * (1 - incident * incident));
                weights += weight * slope * slope;
            };
        add(wave.bend_x, u, d_transmitter.u, grid.columns, grid.pitch_m[0]);
        add(wave.bend_y, v, d_transmitter.v, grid.rows, grid.pitch_m[1]);
        return possible(sum / weights);
    }

    //! The derivatives of each cell's phase by u, v and the nearness, less its panel's
    //! mean.
    std::vector<Eigen::Vector3d> slopes_at(const Ray& ray) const
    {
        std::vector<Eigen::Vector3d> slopes;
        for (const Array::Cell& cell : d_array.cells()) {
            const auto [x, y] = cell.centre;
            const double excess_m = ray.excess_m(cell.centre);
            const double stretch = std::max(1 + ray.nearness * excess_m, 1e-3);
            slopes.emplace_back(
                d_array.wavenumber() / stretch *
                Eigen::Vector3d(x, y, (excess_m * excess_m - x * x - y * y) / 2));
        }
        const auto means =
            panel_means<Eigen::Vector3d>(d_array, slopes, Eigen::Vector3d::Zero());
        for (std::size_t n = 0; n < slopes.size(); ++n) {
            slopes[n] -= means[d_array.cells()[n].panel];
        }
        return slopes;
    }

    const Array& d_array;
    const Model& d_model;
    Ray d_transmitter;
    double d_aperture_m;
};

//! The widest angle from `ray` to the rim of the ellipse with these half axes.
double widest_deg(const Ray& ray, double half_u, double half_v)
{
    constexpr int points = 32;
    double widest = 0.0;
    for (int i = 0; i < points; ++i) {
        const Complex turn = std::polar(1.0, 2 * pi * i / points);
        const Ray rim = { ray.u + half_u * turn.real(), ray.v + half_v * turn.imag() };
        widest = std::max(widest, degrees_between(ray, rim));
    }
    return widest;
}

//! On entry each `probability` is a log likelihood.
Sightings weighed(std::vector<Sighting> all, const Array& array)
{
    // No powers can tell a model from its complex conjugate, but known states can.
    const bool open = array.surface().levels() == 2 || array.states_unknown();
    for (Sighting& sighting : all) {
        sighting.probability +=
            sighting.conjugate && !open ? std::log(odds_of_wrong_sign) : 0;
    }
    std::stable_sort(all.begin(), all.end(), [](const Sighting& a, const Sighting& b) {
        return a.probability > b.probability;
    });
    const double best = all[0].probability;
    for (Sighting& sighting : all) {
        sighting.probability = std::exp(sighting.probability - best);
    }
    const bool reversed = !open && all[0].conjugate;
    if (!open && !reversed) {
        all.erase(
            std::remove_if(all.begin(),
                           all.end(),
                           [](const Sighting& sighting) { return sighting.conjugate; }),
            all.end());
    }
    double total = 0.0;
    for (const Sighting& sighting : all) {
        total += sighting.probability;
    }
    for (Sighting& sighting : all) {
        sighting.probability /= total;
    }
    Sightings found = { std::move(all) };
    if (reversed) {
        found.warnings.emplace_back(
            "the wave fits only if the states' phases run the other way than assumed, so "
            "that is how they are taken; list them in the description's `states`");
    }
    return found;
}

} // namespace

std::vector<Complex> remainders(const Array& array,
                                const Model& model,
                                const Ray& transmitter,
                                const Sighting& sighting)
{
    std::vector<Complex> left;
    for (std::size_t n = 0; n < model.paths.size(); ++n) {
        const Spot& centre = array.cells()[n].centre;
        const double excess_m =
            transmitter.excess_m(centre) + sighting.receiver.excess_m(centre);
        left.push_back((sighting.conjugate ? std::conj(model.paths[n]) : model.paths[n]) *
                       std::polar(1.0, array.wavenumber() * excess_m));
    }
    return left;
}

Sightings sight(const Array& array, const Result& result, const Ray& transmitter)
{
    const Model& model = array.model_of(result);
    const Setup& grid = array.setup();
    if (result.waves.empty() || grid.columns == 0) {
        refuse(
            "the result shows no wave over the grid, so the receiver's place cannot be "
            "found from it; that takes a run that knew the grid, with a clear view");
    }
    const PlaceFit fit(array, model, transmitter);
    std::vector<Sighting> all;
    std::vector<Eigen::Matrix3d> covariances;
    std::vector<double> coherences;
    for (const bool conjugate : { false, true }) {
        for (const Ray& start : fit.starts(result.waves[0], conjugate)) {
            Sighting& sighting = all.emplace_back(Sighting{ start, conjugate });
            covariances.push_back(fit.refine(sighting));
            coherences.push_back(
                coherence_of(array, remainders(array, model, transmitter, sighting)));
        }
    }
    const double power = model::power_of(model.paths);
    const double best =
        all.empty()
            ? 1.0
            : std::max(*std::max_element(coherences.begin(), coherences.end()), 1e-9);
    const double variance = phase_variance(result, model, best * power);
    std::vector<Sighting> visible;
    for (std::size_t i = 0; i < all.size(); ++i) {
        const auto half_axis = [&](int axis, int count) {
            return count == 1
                       ? 0.0
                       : deviations_95 * std::sqrt(variance * covariances[i](axis, axis));
        };
        const double half_u = half_axis(0, grid.columns);
        const double half_v = half_axis(1, grid.rows);
        const Ray& ray = all[i].receiver;
        if (std::hypot(ray.u, ray.v) < 1 + std::max(half_u, half_v)) {
            // A phase error of mean square e takes the share e of the coherent power.
            all[i].probability = (coherences[i] / best - 1) / (2 * variance);
            all[i].error_deg = widest_deg(ray, half_u, half_v);
            visible.push_back(all[i]);
        }
    }
    if (visible.empty()) {
        refuse("no place in front of the surface gives the result's wave; check the "
               "transmitter's place, the pitch and the frequency");
    }
    Sightings found = weighed(std::move(visible), array);
    if (const double share = result.waves[0].share; share < 0.5) {
        found.warnings.push_back(fmt::format(
            "the strongest wave holds only {:.0f} % of the surface's power, so it may be "
            "a reflection, and the receiver further from its direction than the error "
            "says",
            100 * share));
    }
    if (grid.rows == 1 || grid.columns == 1) {
        found.warnings.push_back(fmt::format(
            "a single {} cannot show the receiver's {}, which is taken to be 0",
            grid.rows == 1 ? "row" : "column",
            grid.rows == 1 ? "elevation" : "azimuth"));
    }
    return found;
}

Sightings sight_at(const Array& array,
                   const Result& result,
                   const Ray& transmitter,
                   const Ray& receiver)
{
    const Model& model = array.model_of(result);
    std::vector<Sighting> both = { { receiver, false }, { receiver, true } };
    double best = 0.0;
    for (Sighting& sighting : both) {
        const double coherence =
            coherence_of(array, remainders(array, model, transmitter, sighting));
        best = std::max(best, coherence);
        // What is not in the line of sight is taken as independent Gaussian parts.
        sighting.probability =
            -std::log(std::max(1 - coherence, 1e-12)) * model.paths.size();
    }
    Sightings found = weighed(std::move(both), array);
    if (!result.waves.empty() && best < result.waves[0].share / 2) {
        found.warnings.emplace_back(
            "the earlier run's strongest wave does not go to the place given for its "
            "receiver; unless the board itself turns a wave, every beam will be off");
    }
    return found;
}

} // namespace geometry

Location locate(const Geometry& geometry, const Result& result, const Place& transmitter)
{
    const auto [all, warnings] =
        geometry::sight(geometry::Array(geometry),
                        result,
                        geometry::ray_to(transmitter, "the transmitter"));
    Location location = { {}, warnings };
    for (const geometry::Sighting& sighting : all) {
        location.bearings.push_back({ geometry::place_of(sighting.receiver),
                                      sighting.error_deg,
                                      sighting.probability,
                                      sighting.conjugate != all[0].conjugate });
    }
    return location;
}

} // namespace gr::irs
