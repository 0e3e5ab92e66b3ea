// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/prediction.h"

#include "base/checks.h"
#include "model/response/reflections.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

model::Response coupled_response_of(const Model& model)
{
    const long columns =
        std::accumulate(model.panel_columns.begin(), model.panel_columns.end(), 0L);
    const auto neighbourhood = std::make_shared<model::Neighbourhood>(
        Grid(static_cast<int>(model.paths.size()),
             in_range("the columns of a model with coupling", columns, 1, max_elements),
             model.panel_columns));
    const auto& offsets = neighbourhood->offsets();
    std::vector<Complex> coefficients(offsets.size());
    for (const Coupling& term : model.coupling) {
        const auto found = std::find_if(offsets.begin(), offsets.end(), [&](auto offset) {
            return offset.rows == term.rows && offset.columns == term.columns;
        });
        if (found == offsets.end()) {
            refuse("no element of the model couples to one {} rows and {} columns away",
                   term.rows,
                   term.columns);
        }
        coefficients[found - offsets.begin()] += term.coefficient;
    }
    return { model.states, coefficients, neighbourhood };
}

} // namespace

Channel model::tangent_of(const Model& model, const Configuration& configuration)
{
    if (configuration.size() != model.paths.size()) {
        refuse("{} states, expected {}", configuration.size(), model.paths.size());
    }
    for (const std::uint8_t state : configuration) {
        if (state >= model.states.size()) {
            refuse("state {} is not one of the model's {}", state, model.states.size());
        }
    }
    if (model.coupling.empty()) {
        return { model.direct, model.paths };
    }
    // Reflections computes in floats, whose range a log's units may exceed.
    double unit = 1e-300;
    for (const Complex path : model.paths) {
        unit = std::max(unit, std::abs(path));
    }
    Channel channel = { model.direct / unit, model.paths };
    for (Complex& path : channel.paths) {
        path /= unit;
    }
    channel = tangent_of(channel, coupled_response_of(model), configuration);
    channel.direct *= unit;
    for (Complex& path : channel.paths) {
        path *= unit;
    }
    return channel;
}

double predict(const Model& model, const Configuration& configuration)
{
    const Channel channel = model::tangent_of(model, configuration);
    return std::norm(field(channel, model.states, configuration)) + model.noise_power;
}

} // namespace gr::irs
