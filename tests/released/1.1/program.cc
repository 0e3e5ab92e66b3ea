// SPDX-License-Identifier: GPL-3.0-or-later

// Uses the names that release 1.1 added to the C++ interface: program SERIAL_PORT
// TCP_PORT GPIOCHIP. Structs are filled by position and read back by name, which holds
// their fields in order.

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/defaults.h>
#include <gnuradio/irs/estimate.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/port_sink.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/irs/radio_source.h>
#include <gnuradio/irs/report.h>
#include <gnuradio/irs/result_source.h>
#include <gnuradio/irs/simulation.h>
#include <gnuradio/irs/surface_driver.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__)

namespace {

using namespace gr::irs;

void check(bool holds, const char* what)
{
    if (!holds) {
        throw std::runtime_error(what);
    }
}

void settings_keep_their_order()
{
    const SearchSettings s = { 8,     2,     9,     "fit",     1,     {}, false, {},
                               0,     0,     4,     { 1, 3 },  false, 2,  3,     "sum",
                               { 1 }, { 5 }, { 6 }, { { 7 } }, true,  8 };
    CHECK(s.columns == 4 && s.panel_columns[1] == 3 && !s.waves && s.receivers == 2 &&
          s.bands == 3 && s.objective == "sum");
    CHECK(s.nulls[0] == 1 && s.offsets_db[0] == 5 && s.weights[0] == 6 &&
          s.patterns[0][0] == 7 && s.track && s.duration_s == 8);
    CHECK(Timing{ 1, 2, 3, 4, 5, true }.self_timing == true);
    const BeamformerSettings b = { {}, 0, true, 0, 1, "a", true, { "b" }, { 2 } };
    CHECK(b.tone_search_hz == 1 && b.save_path == "a" && b.overwrite &&
          b.setup.surface == "b" && b.rates_hz[0] == 2);
    const ChannelSettings c = { 1, 2, 3, 4, {}, {}, {}, 1, 0, 0, Scene(), 5, 6, 7, 8 };
    CHECK(c.scene && c.columns == 5 && c.receivers == 6 && c.bands == 7 &&
          c.bandwidth_hz == 8);
    const Setup u = { "", "", 0, 0, 0, "", { 1, 2 }, { 3 }, { 4 } };
    CHECK(u.pitch_m[1] == 2 && u.bands_hz[0] == 3 && u.panel_columns[0] == 4);
    const ReadOptions o = { 0, 0, "", {}, "", "", "", "", {}, {}, 2, "a", "b" };
    CHECK(o.bands == 2 && o.receiver_column == "a" && o.band_column == "b");
    const EstimateOptions e = { o, { "a" }, "b", true,  "c",   "d",
                                1, false,   "e", { 2 }, { 3 }, { 4 } };
    CHECK(e.reading.bands == 2 && e.each[0] == "a" && e.method == "b" && e.learn_states &&
          e.surface == "c" && e.group == "d");
    CHECK(e.columns == 1 && !e.waves && e.objective == "e" && e.nulls[0] == 2 &&
          e.offsets_db[0] == 3 && e.weights[0] == 4);
    const RadioSettings r = { "a", 1,     2,   3,   "b", 4,    5,     true, 6,
                              "c", false, "d", "e", "f", true, { 7 }, 8 };
    CHECK(r.source == "a" && r.rate_hz == 1 && r.frequency_hz == 2 && r.gain_db == 3 &&
          r.antenna == "b" && r.lo_offset_hz == 4);
    CHECK(r.tone_hz == 5 && r.transmit && r.transmit_gain_db == 6 &&
          r.transmit_antenna == "c" && !r.zmq_tags);
    CHECK(r.clock_source == "d" && r.time_source == "e" && r.stream_args == "f" &&
          r.gpio && r.channels[0] == 7 && r.bands == 8);
    const CalibratorSettings k = { 1, 2, 3, 4, 5, 6 };
    CHECK(k.elements == 1 && k.levels == 2 && k.rate_hz == 3 && k.tone_hz == 4 &&
          k.switches == 5 && k.hold_s == 6);
}

void scenes_keep_their_order()
{
    const Scene::Antenna a = {
        { 1, 0, 0 }, { 2, 0, 0 }, { Scene::Waypoint{ 3, { 4, 0, 0 } } }, true
    };
    CHECK(a.position_m[0] == 1 && a.spread_m[0] == 2 && a.route[0].time_s == 3 &&
          a.route[0].offset_m[0] == 4 && a.repeats);
    const Scene::Reflector r = { { 1, 0, 0 }, { 2, 0, 0 }, 3 };
    CHECK(r.point_m[0] == 1 && r.normal[0] == 2 && r.loss_db == 3);
    const Scene::Scatter t = { 1, 2, { 3, 0, 0 }, 4 };
    CHECK(t.count == 1 && t.ratio_db == 2 && t.room_m[0] == 3 && t.speed_m_per_s == 4);
    const Scene s = { 1, 2, 3, 4, a, { a }, false, 5, { r }, t, 6, 7 };
    CHECK(s.frequency_hz == 1 && s.pitch_m == 2 && s.transmit_dbm == 3 &&
          s.noise_dbm == 4 && s.transmitter.repeats && s.receivers.size() == 1);
    CHECK(!s.direct && s.direct_loss_db == 5 && s.reflectors.size() == 1 &&
          s.scatter.count == 1 && s.gain_error_db == 6 && s.phase_error_deg == 7);
    const Trial trial = { { 1 }, {}, s, 2, 3, 4 };
    CHECK(trial.search.elements == 1 && trial.scenario.direct && trial.scene &&
          trial.samples_per_probe == 2 && trial.probes_per_s == 3 &&
          trial.bandwidth_hz == 4);
    const SweepSettings w = { "a", { 1 }, { "b" }, 2, 3 };
    CHECK(w.over == "a" && w.values[0] == 1 && w.methods[0] == "b" && w.trials == 2 &&
          w.threads == 3);
}

void results_keep_their_order()
{
    const Wave w = { 1, 2, 3, 4, 5 };
    CHECK(w.tilt_x == 1 && w.tilt_y == 2 && w.bend_x == 3 && w.bend_y == 4 &&
          w.share == 5);
    const Model m = { 0, {}, {}, 0, { 1 }, { 2 } };
    CHECK(m.variances[0] == 1 && m.pseudo_variances[0] == 2.0);
    const PowerResult p = { 1, 2, true, 3, false, 4, 5, 6, m, 7 };
    CHECK(p.receiver == 1 && p.band == 2 && p.nulled && p.probes == 3 && !p.effect &&
          p.mean_power == 4 && p.predicted_gain_db == 5 && p.explained == 6 && p.model &&
          p.gain_db == 7);
    const Track t = { true, 1, 2, { Track::Event{ 3, "lost" } } };
    CHECK(t.following && t.losses == 1 && t.began == 2 && t.events[0].probes == 3 &&
          t.events[0].kind == "lost");
    const Result r = { {},    "",
                       0,     false,
                       0,     {},
                       {},    {},
                       {},    {},
                       {},    "a",
                       { w }, "b",
                       { p }, Verdict::no_effect,
                       "c",   BestRow{ 1, { 2 }, 3 },
                       4,     5,
                       t };
    CHECK(r.explanation == "a" && r.waves.size() == 1 && r.objective == "b" &&
          r.powers.size() == 1 && r.reason == "c");
    CHECK(to_words(r.verdict) == std::string("no effect") &&
          r.verdict != Verdict::undecided);
    CHECK(r.best_row.index == 1 && r.best_row.configuration[0] == 2 &&
          r.best_row.power == 3 && r.over_best_row_db == 4 && r.next_probes == 5 &&
          r.track);
    const ReceptionReport e = { "a", 1, 2, 3, 4, 5, 6, 7, 8, "b", "c" };
    CHECK(e.timing == "a" && e.delay_s == 1 && e.delay_error_s == 2 && e.sureness == 3 &&
          e.clock_drift_ppm == 4 && e.clock_drift_error_ppm == 5);
    CHECK(e.losses == 6 && e.assumed == 7 && e.tone_hz == 8 && e.diagnosis == "b" &&
          e.advice == "c");
    const Status s = { 0, 0, 0, 0, false, "", {}, {}, {}, 1, true, e, t };
    CHECK(s.run == 1 && s.failed_check && s.reception && s.track);
    const LiveFigures f = { 1, 2, 3, 4, 5, true, false, e };
    CHECK(f.gain_db == 1 && f.drift_db == 2 && f.voided == 3 && f.overflows == 4 &&
          f.clipped == 5 && f.interrupted && !f.failed_check && f.reception);
    const Calibration c = { 1, 2, 3, 4, 5, 6, 7, 8 };
    CHECK(c.contrast_db == 1 && c.delay_s == 2 && c.max_delay_s == 3 && c.jitter_s == 4 &&
          c.settling_s == 5 && c.early == 6 && c.settle_s == 7 && c.guard_s == 8);
    const CalibratorStatus k = { 1, 2, true, "a", c };
    CHECK(k.measured == 1 && k.total == 2 && k.done && k.error == "a" && k.calibration);
}

void simulations_and_files()
{
    const std::vector<std::string> names = scenes();
    CHECK(std::count(names.begin(), names.end(), "open") == 1);
    Trial trial = { { 64, 2, 300, "adaptive" }, {}, read_scene("open") };
    trial.search.receivers = 2;
    const Outcome outcome =
        simulate(trial, SimulationLog{ "two.csv", IfExists::refuse, "hall" });
    CHECK(outcome.loss_db < 1 && outcome.each_snr_db.size() == 2 && outcome.snr_db > 0 &&
          outcome.notes.empty());
    save_report("two.json", report_of(outcome.status.value(), 2, outcome.setup), false);
    const Report report = read_report("two.json");
    CHECK(report.result.configuration == outcome.configuration && report.levels == 2 &&
          report.setup.note == "hall" && report.live);
    const Log log = read_log("two.csv");
    CHECK(log.receivers == 2 && log.bands == 1 && log.powers_of(299).size() == 2);
    const Estimates found = estimate_log("two.csv", {});
    const Estimate& part = found.parts.at(0);
    CHECK(part.result.verdict == Verdict::beam && part.levels == 2 &&
          part.setup.columns == 8 && !found.notes.empty());
    CHECK(part.where.empty() && part.as_written.empty() && part.best_line > 1);
    CHECK(SurfaceDescription("text", 64, 2).load("two.json") == outcome.configuration);

    trial.search.receivers = 1;
    std::uint64_t done = 0;
    const SweepProgress progress = [&](std::uint64_t trials) { done = trials; };
    const Curve curve =
        sweep(trial, { "probes", { 200 }, { "fit", "optimum" }, 2 }, progress).at(0);
    CHECK(curve.method == "fit" && curve.snr_db[0] > 0 &&
          curve.loss_db[0] <= curve.worst_loss_db[0] && done > 0);
    trial.search.track = true;
    const LinkLoss link = simulate(trial).link.value();
    CHECK(link.mean_db < 2 && link.dips_db > link.mean_db);

    Search search(with_defaults({ 4, 2, 0, "" }));
    search.tell(search.ask_now().value(), std::vector{ 1.0 });
    CHECK(search.track() == nullptr && search.best().method == "adaptive");
}

void blocks_and_boards(const std::string& port)
{
    SearchSettings two = { 4, 2, 10 };
    two.receivers = 2;
    beamformer::make(two, { 1e6 })->tell_each({ 0, 1, 0, 1 }, { 1, 2 });
    const auto planner = estimator::make(two);
    planner->tell_each({ 0, 1, 0, 1 }, { 1, 2 });
    CHECK(planner->status().measured == 1);
    CHECK(power_meter::make_searching(1e6, 100, 1e5, 0, 1e4) &&
          power_meter::make_for_bands(1e6, 64, 2, 0));
    CHECK(probe_sync::make_for_bands({ 1e6 }, 64, 2, true)->run() == 0 &&
          !band_comb(2).empty());
    ChannelSettings room = { 4, 2 };
    room.scene = Scene();
    const auto air = channel_sim::make(room);
    air->move_receiver({ 0, 0, 2 });
    CHECK(air->each_snr_db({ 0, 1, 0, 1 }).at(0) <= air->optimum_snr_db() + 1e-9);
    CHECK(!calibrator::make({ 4, 2, 1e6 })->status().done);
    const auto saved = result_source::make({ 0, 1 });
    CHECK(!saved->applied() && saved->error().empty() && saved->dropped() == 0);
    std::ofstream("samples") << std::string(800, '\0');
    const auto radio = radio_source::make({ "file:samples", 1e5 });
    CHECK(radio->rate_hz() == 1e5 && !radio->tone_hz() && radio->usrp().empty() &&
          radio->warmup_s() >= 0);

    const SurfaceDescription board("open-source-ris");
    CHECK(SurfaceDescription::side_by_side({ board, board }).complete({}).elements ==
              512 &&
          !board.stores_patterns());
    CHECK(with_defaults({}, board).columns == 16 && default_settle_s(board, 1e6) > 0 &&
          default_warmup_s(1e6) > 0);
    CHECK(port_sink::make(board, { port })->dropped() == 0);
    const BoardCheck checked = check_board(board, port);
    CHECK(!checked.transcript.empty() &&
          !(checked.summary.empty() && checked.problems.empty()));
    SurfaceDriver driver(board, { port });
    driver.set(Configuration(256, 1));
    driver.leave(Configuration(256, 0));
}

} // namespace

int main(int argc, char** argv)
{
    try {
        check(argc == 4, "usage: program SERIAL_PORT TCP_PORT GPIOCHIP");
        settings_keep_their_order();
        scenes_keep_their_order();
        results_keep_their_order();
        simulations_and_files();
        blocks_and_boards(argv[1]);
    } catch (const std::exception& error) {
        std::cerr << "no longer true: " << error.what() << '\n';
        return 1;
    }
    std::cout << "all is as released\n";
}
