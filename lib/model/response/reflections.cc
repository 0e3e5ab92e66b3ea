// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/reflections.h"

#include <algorithm>

namespace gr::irs::model {

Reflections::Reflections(const Response& response,
                         const std::vector<Complex>& paths,
                         Instructions instructions)
    : d_neighbourhood(response.neighbourhood),
      d_instructions(instructions),
      d_cells((d_neighbourhood->cells() + lane_count - 1) / lane_count * lane_count),
      d_states(response.states.begin(), response.states.end()),
      d_paths(d_cells, d_neighbourhood->step(d_neighbourhood->offsets().back())),
      d_effective(d_paths),
      d_heard(d_paths),
      d_sent(d_paths),
      d_slopes(response.coupling.size())
{
    for (std::size_t d = 0; d < response.coupling.size(); ++d) {
        if (response.coupling[d] != 0.0) {
            d_taps.push_back({ std::complex<float>(response.coupling[d]),
                               d_neighbourhood->step(d_neighbourhood->offsets()[d]) });
        }
    }
    // While every κ is 0, later bounces add nothing to the field or to its slopes.
    d_incident.assign(d_taps.empty() ? 1 : Response::bounces, d_paths);
    d_reflected.assign(d_incident.size() + 1, d_paths);
    for (std::size_t n = 0; n < paths.size(); ++n) {
        d_paths.set(d_neighbourhood->cell(n), std::complex<float>(paths[n]));
    }
}

ComplexLanes Reflections::gathered(const Plane& plane, int cell, int direction) const
{
    ComplexLanes total;
    for (const Tap& tap : d_taps) {
        total += tap.coefficient * plane.from(cell + direction * tap.step);
    }
    return total;
}

void Reflections::set(const std::uint8_t* configuration)
{
    run_with(d_instructions, [&] {
        Plane& states = d_reflected[0];
        for (int n = 0, end = d_neighbourhood->grid().elements(); n < end; ++n) {
            states.set(d_neighbourhood->cell(n), d_states[configuration[n]]);
        }
        for (std::size_t bounce = 0; bounce < d_incident.size(); ++bounce) {
            for (int cell = 0; cell < d_cells; cell += lane_count) {
                ComplexLanes incident = gathered(d_reflected[bounce], cell, 1);
                incident.re += 1.0F;
                d_incident[bounce].put(cell, incident);
                d_reflected[bounce + 1].put(cell, states.from(cell) * incident);
            }
        }
    });
}

Complex Reflections::field() const
{
    ComplexLanes total;
    for (int cell = 0; cell < d_cells; cell += lane_count) {
        total += d_paths.from(cell) * d_reflected.back().from(cell);
    }
    return { sum(total.re), sum(total.im) };
}

// The chain rule, from the last bounce to the first.
void Reflections::trace_back()
{
    run_with(d_instructions, [&] {
        const auto for_each_cell = [&](const auto& step) {
            for (int cell = 0; cell < d_cells; cell += lane_count) {
                step(cell);
            }
        };
        std::fill(d_slopes.begin(), d_slopes.end(), ComplexLanes());
        for_each_cell([&](int cell) {
            d_heard.put(cell, d_paths.from(cell));
            d_effective.put(cell, {});
        });
        for (std::size_t bounce = d_incident.size(); bounce-- > 0;) {
            for_each_cell([&](int cell) {
                const ComplexLanes heard = d_heard.from(cell);
                d_effective.put(
                    cell, d_effective.from(cell) + heard * d_incident[bounce].from(cell));
                d_sent.put(cell, heard * d_reflected[0].from(cell));
            });
            for (std::size_t d = 0; d < d_slopes.size(); ++d) {
                const int step = d_neighbourhood->step(d_neighbourhood->offsets()[d]);
                ComplexLanes slope;
                for_each_cell([&](int cell) {
                    slope += d_sent.from(cell) * d_reflected[bounce].from(cell + step);
                });
                d_slopes[d] += slope;
            }
            for_each_cell(
                [&](int cell) { d_heard.put(cell, gathered(d_sent, cell, -1)); });
        }
        for_each_cell([&](int cell) {
            d_effective.put(cell, d_effective.from(cell) + d_heard.from(cell));
        });
    });
}

Channel tangent_of(const Channel& channel,
                   const Response& response,
                   const Configuration& configuration)
{
    Reflections reflections(response, channel.paths);
    reflections.set(configuration.data());
    reflections.trace_back();
    Channel tangent = { 0.0, channel.paths };
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        tangent.paths[n] = reflections.effective_path(n);
    }
    tangent.direct = channel.direct + reflections.field() -
                     field(tangent, response.states, configuration);
    return tangent;
}

} // namespace gr::irs::model
