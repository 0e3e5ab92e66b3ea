// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/wiring.h"

#include "base/parallel.h"
#include "base/units.h"
#include "model/waves/periodogram.h"
#include "surface/channel.h"
#include "survey/wave_sum.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace gr::irs {
namespace {

using model::Aperture;

//! Orders with more departures from plain rows are not tried.
constexpr int most_departures = 3;
//! So many of the orders that are most like one wave are fitted with several.
constexpr std::size_t finalists = 16;
//! An order's evidence blends two log likelihoods: of several waves, which see a seam in
//! the scatter too, and of one, since a line of sight is expected. Neither is the whole
//! truth of a room, so the weights add up to less than 1.
constexpr double several_waves_weight = 0.5;
constexpr double one_wave_weight = 0.25;
//! The described order stands while it has this probability.
constexpr double least_described = 0.1;
//! An order fits if its strongest wave holds this share of the paths' power.
constexpr double fitting_share = 0.5;

//! The described order, then each known one that powers can tell from those before it.
std::vector<Order> rivals_of(const DescribedWiring& described, int departures)
{
    const int columns = described.columns;
    const int rows = static_cast<int>(described.places.size()) / columns;
    std::vector<Order> rivals = { { "as described", described.places, 0 } };
    std::set<std::vector<int>> seen = { canonical_places(described.places, columns) };
    for (const Order& order :
         known_orders(rows, columns, described.code_width, departures)) {
        Order rival = { order.name, {}, std::max(order.departures, 1) };
        for (const int turn : described.turns) {
            rival.places.push_back(order.places[turn]);
        }
        if (seen.insert(canonical_places(rival.places, columns)).second) {
            rivals.push_back(std::move(rival));
        }
    }
    return rivals;
}

//! The orders with one departure are together as likely as the described one, and each
//! further departure is ten times less so.
double log_prior_of(const Order& order, const std::vector<Order>& all)
{
    const auto alike = [&](const Order& other) {
        return other.departures == order.departures;
    };
    return -std::max(order.departures - 1, 0) * std::log(10.0) -
           std::log(static_cast<double>(std::count_if(all.begin(), all.end(), alike)));
}

std::vector<Complex> without_faint(const ScaledPaths& paths)
{
    std::vector<Complex> means = paths.means;
    for (std::size_t n = 0; n < means.size(); ++n) {
        means[n] = paths.faint(n) ? 0.0 : means[n];
    }
    return means;
}

//! Of the power of the paths that are not 0.
double share_of_one_wave(const Aperture& aperture,
                         const std::vector<Complex>& paths,
                         const Order& order)
{
    const double known = paths.size() - std::count(paths.begin(), paths.end(), 0.0);
    return std::min(likest_wave(aperture, placed(paths, order.places)).share *
                        paths.size() / known,
                    1.0);
}

//! The power of the best beam that takes the paths for one wave in that order.
double steered_power(const Model& model, const Aperture& aperture, const Order& order)
{
    const Channel channel = { model.direct, placed(model.paths, order.places) };
    const model::Likeness wave = likest_wave(aperture, channel.paths);
    Channel assumed = { model.direct, aperture.paths_of(wave.shape) };
    for (Complex& path : assumed.paths) {
        path *= wave.amplitude;
    }
    const Surface surface(aperture.elements(), model.states.size(), model.states);
    return std::norm(field(channel, surface, optimum(assumed, surface)));
}

} // namespace

DescribedWiring plain_wiring(const SearchSettings& settings)
{
    const Grid grid(settings.elements, settings.columns, settings.panel_columns);
    DescribedWiring wiring = {
        settings.columns, {}, {}, bits_per_state(settings.levels)
    };
    for (int n = 0; n < settings.elements; ++n) {
        wiring.places.push_back(grid.place(n).row * grid.columns() +
                                grid.place(n).column);
        wiring.turns.push_back(n);
    }
    return wiring;
}

WiringFinding find_wiring(const Model& model, const DescribedWiring& described)
{
    const ScaledPaths scaled(model);
    const std::vector<Complex> paths = without_faint(scaled);
    const Aperture aperture(Grid(paths.size(), described.columns));
    const std::vector<Order> rivals = rivals_of(described, most_departures);
    std::vector<double> shares(rivals.size());
    for_each_in_parallel(rivals.size(), [&](std::size_t i) {
        interruption_point();
        shares[i] = share_of_one_wave(aperture, paths, rivals[i]);
    });

    // The described order is always a finalist, and stays the first.
    std::vector<std::size_t> ranked(rivals.size());
    std::iota(ranked.begin(), ranked.end(), 0);
    std::stable_sort(ranked.begin() + 1, ranked.end(), [&](std::size_t a, std::size_t b) {
        return shares[a] > shares[b];
    });
    std::vector<double> odds(std::min(ranked.size(), finalists));
    for_each_in_parallel(odds.size(), [&](std::size_t i) {
        const Order& order = rivals[ranked[i]];
        const double one_wave =
            -aperture.elements() * std::log(1 + 1e-6 - shares[ranked[i]]);
        odds[i] = log_prior_of(order, rivals) + one_wave_weight * one_wave +
                  several_waves_weight *
                      fit_wave_sum(aperture, placed(paths, order.places)).evidence;
    });
    const std::size_t likeliest =
        std::max_element(odds.begin(), odds.end()) - odds.begin();
    const double highest = odds[likeliest];
    for (double& value : odds) {
        value = std::exp(value - highest);
    }
    const double total = std::accumulate(odds.begin(), odds.end(), 0.0);

    const std::size_t winner = odds[0] / total < least_described ? likeliest : 0;
    // What the fit does not know of a wave is missing from its share.
    const double share =
        std::min(shares[ranked[winner]] / (1 - scaled.mean_variance), 1.0);
    if (share < fitting_share) {
        return { WiringVerdict::none_fits, rivals[ranked[winner]], 0.0, share };
    }
    const Order& order = rivals[ranked[winner]];
    return { winner == 0 ? WiringVerdict::as_described : WiringVerdict::other,
             order,
             odds[winner] / total,
             share,
             std::max(to_db(steered_power(model, aperture, order) /
                            steered_power(model, aperture, rivals[0])),
                      0.0) };
}

bool seems_miswired(const ScaledPaths& paths, const DescribedWiring& described)
{
    // A log likelihood ratio. In rich scatter, a right board's reaches about 18.
    constexpr double least_evidence = 25;
    // Such a share leaves too little to gain to be worth the time.
    constexpr double ample_share = 0.8;
    const Aperture aperture(Grid(paths.means.size(), described.columns));
    const double own =
        share_of_one_wave(aperture, paths.means, { "", described.places, 0 });
    if (own > ample_share) {
        return false;
    }
    const double needed = std::max(
        fitting_share, 1 - (1 - own) * std::exp(-least_evidence / aperture.elements()));
    const std::vector<Order> rivals = rivals_of(described, 1);
    return std::any_of(rivals.begin() + 1, rivals.end(), [&](const Order& order) {
        return share_of_one_wave(aperture, paths.means, order) > needed;
    });
}

std::vector<Complex>
paths_by_waves(const ScaledPaths& paths, const std::vector<int>& places, int columns)
{
    const WaveSum sum = fit_wave_sum(Aperture(Grid(places.size(), columns)),
                                     placed(without_faint(paths), places));
    std::vector<Complex> expected;
    expected.reserve(places.size());
    for (const int place : places) {
        expected.push_back(sum.paths[place]);
    }
    return expected;
}

} // namespace gr::irs
