// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel_array.h"
#include "values.h"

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
using Position = std::array<double, 3>;
using Samples = std::vector<std::complex<float>>;
using py::arg;

template <typename Block, typename... Bases>
using BlockClass = py::class_<Block, Bases..., gr::basic_block, std::shared_ptr<Block>>;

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

void bind_values(py::module& module)
{
    const Timing timing;
    Value<Timing>(module, "Timing", "The settings of the timing rule.")
        .def(py::init<double, double, double, double, double, std::optional<bool>>(),
             arg("rate_hz"),
             py::kw_only(),
             arg("window_s") = timing.window_s,
             arg("settle_s") = timing.settle_s,
             arg("guard_s") = timing.guard_s,
             arg("warmup_s") = timing.warmup_s,
             arg("self_timing") = py::none())
        .def_readonly(
            "rate_hz", &Timing::rate_hz, "The sample rate; an rx_rate tag overrides it.")
        .def_readonly("window_s",
                      &Timing::window_s,
                      "The least time for which each probe is measured.")
        .def_readonly("settle_s",
                      &Timing::settle_s,
                      "What the surface and the receiver's filters need after a switch.")
        .def_readonly("guard_s",
                      &Timing::guard_s,
                      "At least the shortest time from antenna to host.")
        .def_readonly(
            "warmup_s", &Timing::warmup_s, "For a radio's start-up to die away.")
        .def_readonly("self_timing",
                      &Timing::self_timing,
                      "Measure the radio's delay; with None, if guard_s is 2 ms.");

    const Scenario scenario;
    Value<Scenario>(
        module, "Scenario", "Where the radios and the surface stand in a simulation.")
        .def(py::init<double,
                      Position,
                      Position,
                      Position,
                      double,
                      double,
                      double,
                      double,
                      bool>(),
             py::kw_only(),
             arg("frequency_hz") = scenario.frequency_hz,
             arg("transmitter_m") = scenario.transmitter_m,
             arg("surface_m") = scenario.surface_m,
             arg("receiver_m") = scenario.receiver_m,
             arg("direct_exponent") = scenario.direct_exponent,
             arg("hop_exponent") = scenario.hop_exponent,
             arg("transmit_dbm") = scenario.transmit_dbm,
             arg("noise_dbm") = scenario.noise_dbm,
             arg("direct") = scenario.direct)
        .def_readonly("frequency_hz", &Scenario::frequency_hz, "Of the carrier.")
        .def_readonly("transmitter_m", &Scenario::transmitter_m, "Its x, y and z.")
        .def_readonly("surface_m", &Scenario::surface_m, "Its x, y and z.")
        .def_readonly("receiver_m", &Scenario::receiver_m, "Its x, y and z.")
        .def_readonly("direct_exponent",
                      &Scenario::direct_exponent,
                      "The path loss exponent of the direct path.")
        .def_readonly("hop_exponent",
                      &Scenario::hop_exponent,
                      "That of each hop, to and from the surface.")
        .def_readonly("transmit_dbm", &Scenario::transmit_dbm, "The transmitter's power.")
        .def_readonly("noise_dbm", &Scenario::noise_dbm, "The receiver's noise power.")
        .def_readonly("direct", &Scenario::direct, "False blocks the direct path.");

    Value<Status>(module, "Status", "Where the current run stands.")
        .def_readonly("measured", &Status::measured, "How many probes are measured.")
        .def_readonly("voided",
                      &Status::voided,
                      "Windows that could not be trusted and were repeated.")
        .def_readonly("overflows", &Status::overflows, "Gaps in the sample stream.")
        .def_readonly(
            "clipped", &Status::clipped, "Measurements that reached full scale.")
        .def_readonly(
            "done", &Status::done, "The best configuration is applied and measured.")
        .def_readonly("error", &Status::error, "Why the run cannot go on, or ''.")
        .def_readonly("result", &Status::result, "None until probing has ended.")
        .def_readonly("gain_db",
                      &Status::gain_db,
                      "Measured power of the result over the mean of random probes.")
        .def_readonly("drift_db",
                      &Status::drift_db,
                      "Power of the first probes at the end, over their power at first.")
        .def_readonly("run",
                      &Status::run,
                      "Its number: 0 for the first, and one more at each start.")
        .def_readonly("failed_check",
                      &Status::failed_check,
                      "The applied configuration measured far weaker than it should.")
        .def_readonly("reception",
                      &Status::reception,
                      "The receiver's delay, drift, tone and faults.")
        .def_readonly("track", &Status::track, "Of a run that tracks, as it goes.")
        .def_readonly("spent",
                      &Status::spent,
                      "Probes that the surface has held, whether measured, voided or "
                      "still unjudged.");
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

void bind_blocks(py::module& module)
{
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
