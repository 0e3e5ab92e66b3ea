// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"
#include "geometry/locate.h"
#include "model/series.h"

#include <numeric>

namespace gr::irs {
namespace geometry {
namespace {

//! An ambiguity that costs less than this share of the power, about 0.5 dB, is not worth
//! a warning.
constexpr double harmless_share = 0.1;

//! How a surface differs from its geometry.
struct Board {
    Surface surface;
    std::vector<Complex> factors; //!< of each cell's path
    std::vector<std::string> warnings = {};
};

//! The earlier paths over the line of sight's, with a mean square of 1 and a real mean.
std::vector<Complex> factors_of(const Array& array,
                                const Model& model,
                                const Ray& transmitter,
                                const Sighting& sighting)
{
    std::vector<Complex> factors = remainders(array, model, transmitter, sighting);
    const Complex sum = std::accumulate(factors.begin(), factors.end(), Complex());
    const Complex unit =
        std::polar(std::sqrt(factors.size() / model::power_of(factors)), -std::arg(sum));
    for (Complex& factor : factors) {
        // The path of an element that never moved is given as exactly 0.
        factor = factor == 0.0 ? 1.0 : factor * unit;
    }
    return factors;
}

//! The mean over the sightings. Two states are their own mirror image but for a common
//! phase; of more, only the likeliest way round can be kept.
Board learned(const Array& array, const Ray& transmitter, const EarlierRun& earlier)
{
    const Model& model = array.model_of(earlier.result);
    const auto [sightings, warnings] =
        earlier.receiver ? sight_at(array,
                                    earlier.result,
                                    transmitter,
                                    ray_to(*earlier.receiver, "the earlier receiver"))
                         : sight(array, earlier.result, transmitter);
    const bool two = model.states.size() == 2;
    std::vector<Complex> states = model.states;
    for (Complex& state : states) {
        state = sightings[0].conjugate && !two ? std::conj(state) : state;
    }
    Board board = { Surface(model.paths.size(), states.size(), states),
                    std::vector<Complex>(model.paths.size()),
                    warnings };
    for (const Sighting& sighting : sightings) {
        if (two || sighting.conjugate == sightings[0].conjugate) {
            const auto factors = factors_of(array, model, transmitter, sighting);
            for (std::size_t n = 0; n < factors.size(); ++n) {
                board.factors[n] += sighting.probability * factors[n];
            }
        }
    }
    if (model::power_of(board.factors) < (1 - harmless_share) * board.factors.size()) {
        board.warnings.emplace_back(
            "the earlier run cannot tell this board from its mirror image, so the beam "
            "may be several dB short, or go elsewhere; measure it before you rely on it");
    }
    return board;
}

//! A surface under one transmitter.
struct LitSurface {
    Array array;
    std::vector<Complex> illumination;
    Board board;

    Channel channel_to(const Ray& receiver) const
    {
        Channel channel = { 0.0, array.paths(illumination, receiver) };
        for (std::size_t n = 0; n < channel.paths.size(); ++n) {
            channel.paths[n] *= board.factors[n];
        }
        return channel;
    }

    std::vector<std::string> warnings_for(const std::vector<Ray>& receivers) const
    {
        double least = 1.0;
        for (const Ray& receiver : receivers) {
            least = std::min(least, array.share_in_groups(illumination, receiver));
        }
        std::vector<std::string> warnings = board.warnings;
        if (least < 0.5) {
            warnings.push_back(fmt::format(
                "the groups are too large to turn the beam that way, so it is {}{:.0f} "
                "dB weaker than single elements would make it, and may peak elsewhere",
                receivers.size() > 1 ? "up to " : "",
                -to_db(least)));
        }
        return warnings;
    }
};

LitSurface light(const Geometry& geometry,
                 const Place& transmitter,
                 const std::optional<EarlierRun>& earlier)
{
    const Array array(geometry);
    const Ray ray = ray_to(transmitter, "the transmitter");
    if (geometry.states_unknown && !earlier) {
        refuse("the phases of this surface's states are not known; list them in its "
               "description, or give an earlier --result that learned them");
    }
    return { array,
             array.illumination(ray),
             earlier ? learned(array, ray, *earlier)
                     : Board{ array.surface(),
                              std::vector<Complex>(array.cells().size(), 1.0) } };
}

} // namespace
} // namespace geometry

Report steer(const Geometry& geometry,
             const Place& transmitter,
             const Place& receiver,
             const std::optional<EarlierRun>& earlier)
{
    const geometry::LitSurface lit = geometry::light(geometry, transmitter, earlier);
    const Surface& surface = lit.board.surface;
    const geometry::Ray ray = geometry::ray_to(receiver, "the receiver");
    const Reception reception = { lit.channel_to(ray), surface.states() };
    Report report = { {}, surface.levels(), lit.array.setup() };
    report.transmitter = transmitter;
    report.receiver = receiver;
    Result& result = report.result;
    result.configuration = optimum(reception.channel, surface);
    result.method = "steer";
    result.effect = true;
    result.verdict = Verdict::beam;
    result.mean_power = reception.mean_power();
    result.predicted_gain_db =
        to_db(reception.power(result.configuration) / result.mean_power);
    result.model = Model{ 0.0, reception.channel.paths, surface.states() };
    result.warnings = lit.warnings_for({ ray });
    return report;
}

SteeredCodebook steer_codebook(const Geometry& geometry,
                               const Place& transmitter,
                               const std::vector<Place>& receivers,
                               const std::optional<EarlierRun>& earlier)
{
    const geometry::LitSurface lit = geometry::light(geometry, transmitter, earlier);
    std::vector<geometry::Ray> rays;
    rays.reserve(receivers.size());
    for (const Place& receiver : receivers) {
        // A range of directions may well end at 90 degrees.
        rays.push_back(geometry::ray_to(receiver, "the receiver", true));
    }
    SteeredCodebook codebook = { {}, lit.warnings_for(rays) };
    for (const geometry::Ray& receiver : rays) {
        interruption_point();
        codebook.configurations.push_back(
            optimum(lit.channel_to(receiver), lit.board.surface));
    }
    return codebook;
}

} // namespace gr::irs
