// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/reflections.h"
#include "searches.h"
#include "sim/propagation.h"

#include <benchmark/benchmark.h>

namespace gr::irs::model {
namespace {

//! A whole search on a coupled square of side range(0), with range(1) probes: `adaptive`,
//! or with range(2) of 0 `fit`. The channel is of the model's own form, since the
//! simulator's dipoles would take longer to solve than the search does.
void coupling_search(benchmark::State& state)
{
    const int side = state.range(0);
    SearchSettings settings = { side * side,
                                2,
                                static_cast<std::uint64_t>(state.range(1)),
                                state.range(2) != 0 ? "adaptive" : "fit" };
    settings.columns = side;
    const Channel channel =
        Propagation(read_scene("open"), side * side, side, 1).channel();
    Response response = { Surface(1, 2).states(),
                          {},
                          std::make_shared<Neighbourhood>(Grid(side * side, side)) };
    Random random(1, Purpose::noise);
    for (const auto [rows, columns] : response.neighbourhood->offsets()) {
        response.coupling.push_back(0.2 * random.gaussian() /
                                    (1.0 * rows * rows + columns * columns));
    }
    Reflections truth(response, channel.paths);
    const double bytes_before = peak_bytes();
    while (state.KeepRunning()) {
        Search search(settings);
        while (const auto probe = search.ask()) {
            truth.set(probe->data());
            search.tell(*probe,
                        std::norm(channel.direct + truth.field() + random.gaussian()));
        }
        if (search.best().model.value_or(Model()).coupling.empty()) {
            state.SkipWithError("no coupling was found");
        }
    }
    state.counters["added_bytes"] = peak_bytes() - bytes_before;
}
BENCHMARK(coupling_search)
    ->Args({ 16, 128, 1 })
    ->Args({ 16, 1024, 1 })
    ->Args({ 16, 1024, 0 })
    ->Args({ 32, 4096, 0 })
    ->Iterations(1) // a second would find the peak of memory already reached
    ->Unit(benchmark::kMillisecond);

} // namespace
} // namespace gr::irs::model
