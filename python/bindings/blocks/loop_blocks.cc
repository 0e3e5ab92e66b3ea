// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/block_class.h"
#include "channel_array.h"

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

using Samples = std::vector<std::complex<float>>;
using py::arg;

template <typename Block>
void tell(Block& block, const Numbers& states, const Numbers& powers)
{
    const Configuration configuration = to_configuration(states);
    const std::vector<double> each =
        to_powers(powers, block.settings().receivers, block.settings().bands);
    // The block's thread may be inside a Python method, and hold the run meanwhile.
    const py::gil_scoped_release released;
    block.tell_each(configuration, each);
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
                         std::optional<double> noise_power,
                         double delay_s,
                         double settle_s,
                         const std::optional<Scene>& scene,
                         int columns,
                         int receivers,
                         int bands,
                         double bandwidth_hz,
                         const py::object& channel,
                         double packet_share,
                         const Samples& preamble,
                         double neighbour_share,
                         double idle_s) {
                 return channel_sim::make(
                     { elements,
                       levels,
                       rate_hz,
                       seed,
                       scenario,
                       coefficients,
                       states,
                       channel.is_none() ? noise_power.value_or(1.0) : 1.0,
                       delay_s,
                       settle_s,
                       scene,
                       columns,
                       receivers,
                       bands,
                       bandwidth_hz,
                       to_channel(channel, noise_power),
                       packet_share,
                       preamble,
                       neighbour_share,
                       idle_s });
             }),
             arg("elements") = defaults.elements,
             arg("levels") = defaults.levels,
             arg("rate_hz") = defaults.rate_hz,
             py::kw_only(),
             arg("seed") = defaults.seed,
             py::arg_v("scenario", defaults.scenario, "Scenario()"),
             arg("coefficients") = py::list(),
             arg("states") = py::list(),
             arg("noise_power") = py::none(),
             arg("delay_s") = defaults.delay_s,
             arg("settle_s") = defaults.settle_s,
             arg("scene") = py::none(),
             arg("columns") = 0,
             arg("receivers") = 1,
             arg("bands") = 1,
             arg("bandwidth_hz") = 0.0,
             arg("channel") = py::none(),
             arg("packet_share") = 0.0,
             arg("preamble") = py::list(),
             arg("neighbour_share") = 0.0,
             arg("idle_s") = 0.0,
             "`channel` is as in Trial, and needs its `noise_power`; else that is 1.")
        .def(
            "each_snr_db",
            [](const channel_sim& block, const Numbers& states) {
                return to_array(block.each_snr_db(to_configuration(states)));
            },
            arg("configuration"),
            "snr_db() of each band of each receiver.")
        .def("optimum_snr_db",
             &channel_sim::optimum_snr_db,
             "snr_db() of the best configuration at this moment.")
        .def("move_receiver",
             &channel_sim::move_receiver,
             arg("position_m"),
             "Puts the scene's receiver there, and ends its route.")
        .def(
            "snr_db",
            [](const channel_sim& block, const Numbers& states) {
                return block.snr_db(to_configuration(states));
            },
            arg("configuration"),
            "The true SNR for an input of power 1, to score a result.")
        .def("dropped",
             &channel_sim::dropped,
             "How many malformed messages or tags it ignored.");
}

} // namespace

void bind_loop_blocks(py::module& module)
{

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
        .def(
            "mark_packets",
            [](power_meter& meter, const Samples& preamble, const std::string& tag) {
                meter.mark_packets({ preamble, tag });
            },
            py::kw_only(),
            arg("preamble") = py::list(),
            arg("packet_tag") = "",
            "Marks our packets, so that a probe_sync counts only those.")
        .def("dropped",
             &power_meter::dropped,
             "How many malformed messages or tags it ignored.");
    module.def(
        "read_preamble",
        [](const std::filesystem::path& path) { return to_array(read_preamble(path)); },
        arg("path"),
        "The samples of a file of complex float32, with which our packets begin.");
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
        .def("run", &probe_sync::run, "The number of this run.")
        .def("voided", &probe_sync::voided, "How many windows were voided in this run.")
        .def(
            "spent", &probe_sync::spent, "How many probes the sink reported in this run.")
        .def("overflows",
             &probe_sync::overflows,
             "How many gaps the stream had in this run.")
        .def("error", &probe_sync::error, "Why the run failed, or ''.")
        .def("dropped",
             &probe_sync::dropped,
             "How many malformed messages or tags it ignored.");

    BlockClass<probe_sequencer, gr::block>(
        module, "probe_sequencer", "Sends a run's configurations to a sink.")
        .def(py::init(&probe_sequencer::make))
        .def("dropped",
             &probe_sequencer::dropped,
             "How many malformed messages or tags it ignored.");

    BlockClass<estimator, gr::block>(
        module, "estimator", "Plans the probes and finds the best configuration.")
        .def(py::init(&estimator::make), arg("settings"), arg("interim_every") = 0)
        .def("tell",
             &tell<estimator>,
             arg("configuration"),
             arg("power"),
             "Adds an earlier measurement, to resume a run.")
        .def("status", &estimator::status, "Where the run stands.")
        .def("dropped",
             &estimator::dropped,
             "How many malformed messages or tags it ignored.");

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
                         const std::string& radio,
                         const Samples& preamble,
                         const std::string& packet_tag) {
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
                                           radio,
                                           { preamble, packet_tag } });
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
             arg("radio") = "",
             arg("preamble") = py::list(),
             arg("packet_tag") = "")
        .def("tell",
             &tell<beamformer>,
             arg("configuration"),
             arg("power"),
             "Adds an earlier measurement, to resume a run.")
        .def("restart", &beamformer::restart, "Starts a new run.")
        .def("finish",
             &beamformer::finish,
             "Ends the probing, and applies the best so far.")
        .def("status", &beamformer::status, "Where the run stands.");
}

} // namespace gr::irs
