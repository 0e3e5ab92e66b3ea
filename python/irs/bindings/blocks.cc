// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

using Complexes = std::vector<std::complex<double>>;
using Place = std::array<double, 3>;
using py::arg;

template <typename Block, typename... Bases>
using BlockClass = py::class_<Block, Bases..., gr::basic_block, std::shared_ptr<Block>>;

template <typename Block>
void tell(Block& block, const Numbers& states, const Numbers& powers)
{
    block.tell_each(
        to_configuration(states),
        to_powers(powers, block.settings().receivers, block.settings().bands));
}

//! What a flowgraph's other blocks take from the settings of its search.
void bind_shared_settings(py::module& module)
{
    py::class_<SearchSettings>(module.attr("SearchSettings"))
        .def(py::init<SearchSettings>(), arg("settings"))
        .def_readonly("elements", &SearchSettings::elements)
        .def_readonly("levels", &SearchSettings::levels)
        .def_readonly("columns", &SearchSettings::columns)
        .def_readonly("probes", &SearchSettings::probes)
        .def_readonly("method", &SearchSettings::method)
        .def_readonly("target_loss_db", &SearchSettings::target_loss_db)
        .def_readonly("receivers", &SearchSettings::receivers)
        .def_readonly("bands", &SearchSettings::bands)
        .def_readonly("track", &SearchSettings::track);
}

void bind_values(py::module& module)
{
    const Timing timing;
    py::class_<Timing>(module, "Timing", "The settings of the timing rule.")
        .def(py::init<double, double, double, double, double, std::optional<bool>>(),
             arg("rate_hz"),
             py::kw_only(),
             arg("window_s") = timing.window_s,
             arg("settle_s") = timing.settle_s,
             arg("guard_s") = timing.guard_s,
             arg("warmup_s") = timing.warmup_s,
             arg("self_timing") = py::none());

    const Scenario scenario;
    py::class_<Scenario>(
        module, "Scenario", "Where the radios and the surface stand in a simulation.")
        .def(
            py::init<double, Place, Place, Place, double, double, double, double, bool>(),
            py::kw_only(),
            arg("frequency_hz") = scenario.frequency_hz,
            arg("transmitter_m") = scenario.transmitter_m,
            arg("surface_m") = scenario.surface_m,
            arg("receiver_m") = scenario.receiver_m,
            arg("direct_exponent") = scenario.direct_exponent,
            arg("hop_exponent") = scenario.hop_exponent,
            arg("transmit_dbm") = scenario.transmit_dbm,
            arg("noise_dbm") = scenario.noise_dbm,
            arg("direct") = scenario.direct);

    py::class_<Status>(module, "Status", "Where the current run stands.")
        .def_readonly("measured", &Status::measured)
        .def_readonly("voided", &Status::voided)
        .def_readonly("overflows", &Status::overflows)
        .def_readonly("clipped", &Status::clipped)
        .def_readonly("done", &Status::done)
        .def_readonly("error", &Status::error)
        .def_readonly("result", &Status::result)
        .def_readonly("gain_db", &Status::gain_db)
        .def_readonly("drift_db", &Status::drift_db)
        .def_readonly("run", &Status::run)
        .def_readonly("failed_check", &Status::failed_check)
        .def_readonly("reception", &Status::reception)
        .def_readonly("track", &Status::track);
}

void bind_channel_sim(py::module& module)
{
    const ChannelSettings defaults;
    BlockClass<channel_sim, gr::block>(
        module, "channel_sim", "A simulated surface, channel and receiver.")
        .def(py::init([](int elements,
                         int levels,
                         double rate_hz,
                         std::uint64_t seed,
                         const Scenario& scenario,
                         const Complexes& coefficients,
                         const Complexes& states,
                         double noise_power,
                         double delay_s,
                         double settle_s,
                         const std::optional<Scene>& scene,
                         int columns,
                         int receivers,
                         int bands,
                         double bandwidth_hz) {
                 return channel_sim::make({ elements,
                                            levels,
                                            rate_hz,
                                            seed,
                                            scenario,
                                            coefficients,
                                            states,
                                            noise_power,
                                            delay_s,
                                            settle_s,
                                            scene,
                                            columns,
                                            receivers,
                                            bands,
                                            bandwidth_hz });
             }),
             arg("elements") = defaults.elements,
             arg("levels") = defaults.levels,
             arg("rate_hz") = defaults.rate_hz,
             py::kw_only(),
             arg("seed") = defaults.seed,
             py::arg_v("scenario", defaults.scenario, "Scenario()"),
             arg("coefficients") = py::list(),
             arg("states") = py::list(),
             arg("noise_power") = defaults.noise_power,
             arg("delay_s") = defaults.delay_s,
             arg("settle_s") = defaults.settle_s,
             arg("scene") = py::none(),
             arg("columns") = 0,
             arg("receivers") = 1,
             arg("bands") = 1,
             arg("bandwidth_hz") = 0.0)
        .def(
            "each_snr_db",
            [](const channel_sim& block, const Numbers& states) {
                return to_array(block.each_snr_db(to_configuration(states)));
            },
            arg("configuration"))
        .def("optimum_snr_db", &channel_sim::optimum_snr_db)
        .def("move_receiver", &channel_sim::move_receiver, arg("position_m"))
        .def(
            "snr_db",
            [](const channel_sim& block, const Numbers& states) {
                return block.snr_db(to_configuration(states));
            },
            arg("configuration"))
        .def("dropped", &channel_sim::dropped);
}

} // namespace

void bind_blocks(py::module& module)
{
    bind_shared_settings(module);
    bind_values(module);
    bind_channel_sim(module);

    BlockClass<power_meter, gr::block>(
        module, "power_meter", "Mean power of each `length` samples.")
        .def(py::init(&power_meter::make_searching),
             arg("rate_hz"),
             arg("length"),
             arg("tone_hz") = py::none(),
             arg("full_scale") = 0.0,
             arg("tone_search_hz") = 0.0)
        .def_static("for_bands",
                    &power_meter::make_for_bands,
                    arg("rate_hz"),
                    arg("length"),
                    arg("bands"),
                    arg("full_scale") = 0.0,
                    "With a second output: a vector of each band's power.")
        .def("dropped", &power_meter::dropped);
    module.def(
        "band_comb",
        [](int bands) { return to_array(band_comb(bands)); },
        arg("bands"),
        "One period of a signal with a tone in each band, to transmit.");

    BlockClass<probe_sync, gr::sync_block, gr::block>(
        module, "probe_sync", "Pairs power with probes.")
        .def(py::init(&probe_sync::make),
             arg("timing"),
             arg("length"),
             arg("stop_when_done") = true)
        .def_static("for_bands",
                    &probe_sync::make_for_bands,
                    arg("timing"),
                    arg("length"),
                    arg("bands"),
                    arg("stop_when_done") = true,
                    "With a second input, for power_meter.for_bands().")
        .def("run", &probe_sync::run)
        .def("voided", &probe_sync::voided)
        .def("overflows", &probe_sync::overflows)
        .def("error", &probe_sync::error)
        .def("dropped", &probe_sync::dropped);

    BlockClass<probe_sequencer, gr::block>(
        module, "probe_sequencer", "Sends a run's configurations to a sink.")
        .def(py::init(&probe_sequencer::make))
        .def("dropped", &probe_sequencer::dropped);

    BlockClass<estimator, gr::block>(
        module, "estimator", "Plans the probes and finds the best configuration.")
        .def(py::init(&estimator::make), arg("settings"), arg("interim_every") = 0)
        .def("tell", &tell<estimator>, arg("configuration"), arg("power"))
        .def("status", &estimator::status)
        .def("dropped", &estimator::dropped);

    BlockClass<beamformer, gr::hier_block2>(
        module, "beamformer", "Aims a surface from received samples.")
        .def(py::init([](const SearchSettings& search,
                         const Timing& timing,
                         std::optional<double> tone_hz,
                         double full_scale,
                         bool stop_when_done,
                         std::uint64_t interim_every,
                         double tone_search_hz,
                         const std::filesystem::path& save_path,
                         bool overwrite,
                         const std::vector<double>& rates_hz,
                         const std::filesystem::path& record_path,
                         const std::string& radio) {
                 return beamformer::make(search,
                                         timing,
                                         { tone_hz,
                                           full_scale,
                                           stop_when_done,
                                           interim_every,
                                           tone_search_hz,
                                           save_path,
                                           overwrite,
                                           {},
                                           rates_hz,
                                           record_path,
                                           radio });
             }),
             arg("search"),
             arg("timing"),
             py::kw_only(),
             arg("tone_hz") = py::none(),
             arg("full_scale") = 0.0,
             arg("stop_when_done") = true,
             arg("interim_every") = 0,
             arg("tone_search_hz") = BeamformerSettings().tone_search_hz,
             arg("save_path") = "",
             arg("overwrite") = false,
             arg("rates_hz") = py::list(),
             arg("record_path") = "",
             arg("radio") = "")
        .def("tell", &tell<beamformer>, arg("configuration"), arg("power"))
        .def("restart", &beamformer::restart)
        .def("finish", &beamformer::finish)
        .def("status", &beamformer::status);
}

} // namespace gr::irs
