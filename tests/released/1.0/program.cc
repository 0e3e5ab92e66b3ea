// SPDX-License-Identifier: GPL-3.0-or-later

// Uses every name of release 1.0's C++ interface: program SERIAL_PORT TCP_PORT GPIOCHIP.
// Structs are filled by position and read back by name, which holds their fields in
// order.

#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/irs/api.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/files.h>
#include <gnuradio/irs/gpio_sink.h>
#include <gnuradio/irs/log_sink.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/irs/scenario.h>
#include <gnuradio/irs/search.h>
#include <gnuradio/irs/serial_sink.h>
#include <gnuradio/irs/status.h>
#include <gnuradio/irs/surface_description.h>
#include <gnuradio/irs/surface_sink.h>
#include <gnuradio/irs/tcp_sink.h>
#include <gnuradio/irs/timing.h>
#include <gnuradio/irs/usrp_gpio_sink.h>
#include <gnuradio/top_block.h>

#include <fstream>
#include <iostream>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__)

namespace {

using namespace gr::irs;
using Complexes = std::vector<std::complex<double>>;

void check(bool holds, const char* what)
{
    if (!holds) {
        throw std::runtime_error(what);
    }
}

const Complexes states = { 1, { 0, 1 }, -1, { 0, -1 } };
const Complexes paths = { 2, { 0, 1 }, -1, 0.5 };
const Configuration best = { 3, 2, 0 };
const Timing timing = { 1e6, 8e-6, 0, 0, 0 };

void settings_keep_their_order()
{
    const SearchSettings s = { 3, 4, 5, "fit", 6, states, true, { best }, 0.5, 7 };
    CHECK(s.elements == 3 && s.levels == 4 && s.probes == 5 && s.method == "fit");
    CHECK(s.seed == 6 && s.states == states && s.learn_states && s.codebook[0] == best);
    CHECK(s.target_loss_db == 0.5 && s.lookahead == 7 && SearchSettings().method == "pe");

    const Timing t = { 1, 2, 3, 4, 5 };
    CHECK(t.rate_hz == 1 && t.window_s == 2 && t.settle_s == 3 && t.guard_s == 4);
    CHECK(t.warmup_s == 5);

    const BeamformerSettings b = { 1.0, 2, false, 3 };
    CHECK(b.tone_hz == 1.0 && b.full_scale == 2 && !b.stop_when_done);
    CHECK(b.interim_every == 3);

    const Scenario a = { 1, { 2, 0, 0 }, { 3, 0, 0 }, { 4, 0, 0 }, 5, 6, 7, 8, false };
    CHECK(a.frequency_hz == 1 && a.transmitter_m[0] == 2 && a.surface_m[0] == 3);
    CHECK(a.receiver_m[0] == 4 && a.direct_exponent == 5 && a.hop_exponent == 6);
    CHECK(a.transmit_dbm == 7 && a.noise_dbm == 8 && !a.direct);

    const ChannelSettings c = { 1, 2, 3, 4, a, paths, states, 5, 6, 7 };
    CHECK(c.elements == 1 && c.levels == 2 && c.rate_hz == 3 && c.seed == 4);
    CHECK(c.scenario.noise_dbm == 8 && c.coefficients == paths && c.states == states);
    CHECK(c.noise_power == 5 && c.delay_s == 6 && c.settle_s == 7);

    const ReadOptions o = { 1, 2, "a", 3, "b", "c", "d", "e", { "f" }, { "g" } };
    CHECK(o.elements == 1 && o.levels == 2 && o.codebook == "a" && o.first_row == 3);
    CHECK(o.state_columns == "b" && o.coding == "c" && o.power_column == "d");
    CHECK(o.unit == "e" && o.where[0] == "f" && o.ignore[0] == "g");

    const Setup u = { "a", "b", 1, 2, 3, "c" };
    CHECK(u.surface == "a" && u.group == "b" && u.rows == 1 && u.columns == 2);
    CHECK(u.frequency_hz == 3 && u.note == "c");
}

void results_keep_their_order()
{
    const Model m = { 1.0, paths, states, 2 };
    CHECK(m.direct == 1.0 && m.paths == paths && m.states == states &&
          m.noise_power == 2);

    const Result r = { best, "a", 1, true, 2, { 3 }, { 4 }, 5.0, 6.0, m, { "b" } };
    CHECK(r.configuration == best && r.method == "a" && r.probes == 1 && r.effect);
    CHECK(r.mean_power == 2 && r.amplitudes[0] == 3 && r.phases_rad[0] == 4);
    CHECK(r.predicted_gain_db == 5.0 && r.explained == 6.0 && r.model.has_value());
    CHECK(r.warnings[0] == "b");

    const Status s = { 1, 2, 3, 4, true, "a", r, 5.0, 6.0 };
    CHECK(s.measured == 1 && s.voided == 2 && s.overflows == 3 && s.clipped == 4);
    CHECK(s.done && s.error == "a" && s.result && s.gain_db == 5.0 && s.drift_db == 6.0);

    const Log l = { { best }, { 1 }, 2, states, { "a" } };
    CHECK(l.configurations[0] == best && l.powers[0] == 1 && l.levels == 2);
    CHECK(l.states == states && l.notes[0] == "a");
}

void searches()
{
    for (const char* method : { "pe", "csm", "rms", "fit", "adaptive" }) {
        Search first({ 3, 4, 400, method });
        Search search(std::move(first));
        while (const std::optional<Configuration> probe = search.ask()) {
            std::complex<double> field = paths[0];
            for (int n = 0; n < 3; ++n) {
                field += paths[n + 1] * states[(*probe)[n]];
            }
            search.tell(*probe, std::norm(field));
        }
        first = std::move(search);
        CHECK(first.done() && first.best().configuration == best);
    }
    try {
        Search({ 3, 1 }).ask();
    } catch (const std::invalid_argument&) {
        return;
    }
    check(false, "a bad setting was taken");
}

channel_sim::sptr air_in(const gr::top_block_sptr& graph)
{
    auto air = channel_sim::make({ 3, 4, 1e6, 1, {}, paths, {}, 0.01 });
    graph->connect(gr::blocks::vector_source_c::make({ 1 }, true), 0, air, 0);
    return air;
}

void parts_and_files()
{
    const SearchSettings settings = { 3, 4, 200 };
    {
        const auto graph = gr::make_top_block("parts");
        const auto air = air_in(graph);
        const power_meter::sptr meter = power_meter::make(1e6, 4, std::nullopt, 100);
        const probe_sync::sptr sync = probe_sync::make(timing, 4, true);
        const estimator::sptr search = estimator::make(settings, 0);
        const probe_sequencer::sptr sequencer = probe_sequencer::make();
        const log_sink::sptr log =
            log_sink::make("parts.csv", settings, { "bench" }, IfExists::overwrite);
        search->tell(best, 4.5 * 4.5);
        graph->connect(air, 0, meter, 0);
        graph->connect(meter, 0, sync, 0);
        graph->msg_connect(sequencer, "probe", air, "probe");
        graph->msg_connect(air, "applied", sync, "applied");
        graph->msg_connect(sync, "measurement", search, "measurement");
        graph->msg_connect(sync, "measurement", log, "measurement");
        graph->msg_connect(sync, "pace", sequencer, "pace");
        graph->msg_connect(sequencer, "request", search, "request");
        graph->msg_connect(search, "plan", sequencer, "plan");
        graph->run();
        CHECK(search->status().result.value_or(Result()).configuration == best);
        CHECK(air->snr_db(best) > 33 && log->path() == "parts.csv" &&
              log->error().empty());
        CHECK(sync->voided() + sync->overflows() == 0 && sync->error().empty());
        CHECK(air->dropped() + meter->dropped() + sync->dropped() + log->dropped() == 0);
        CHECK(search->dropped() + sequencer->dropped() == 0);
    }
    CHECK(read_log("parts.csv").powers.size() == 199);
    CHECK(read_log("parts.csv", { 3, 4 }).levels == 4);
    const auto resumed =
        log_sink::make("parts.csv", settings, { "bench" }, IfExists::resume);
    CHECK(resumed->earlier().powers.size() == 199);
    std::ofstream("book.csv") << "0,1,2\n3,2,0\n";
    CHECK(read_codebook("book.csv").configurations[1] == best);
    CHECK(read_codebook("book.csv", { 3, 4 }).powers.empty());

    CHECK(power_meter::make(1e6, 4) && probe_sync::make(timing, 4));
    CHECK(estimator::make(settings) && beamformer::make(settings, timing));
    CHECK(log_sink::make("a.csv", settings) != nullptr);
    CHECK(log_sink::make("b.csv", settings, {}, IfExists::refuse) != nullptr);
}

void whole_beamformer()
{
    const auto graph = gr::make_top_block("whole");
    const auto air = air_in(graph);
    const beamformer::sptr former = beamformer::make({ 3, 4, 200 }, timing, { {}, 100 });
    former->tell(best, 4.5 * 4.5);
    graph->connect(air, 0, former, 0);
    graph->msg_connect(former, "probe", air, "probe");
    graph->msg_connect(air, "applied", former, "applied");
    graph->run();
    const Result result = former->status().result.value_or(Result());
    CHECK(former->status().done && result.configuration == best && result.method == "pe");
    former->finish();
    former->restart();
}

//! A new pure virtual function would break it.
struct OwnSink : surface_sink {
    OwnSink()
        : gr::block(
              "own", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0))
    {
    }
    std::uint64_t dropped() const override { return 0; }
};

void sinks(const char* serial_port, int tcp_port, const char* chip)
{
    const SurfaceDescription board("open-source-ris", 0, 0, "8x16");
    CHECK(board.elements() == 2 && board.rows() == 2 && board.columns() == 1);
    CHECK(board.levels() == 2 && board.states().empty() && board.settle_s() == 0.0002);
    CHECK(!board.stores_patterns() && board.expand({ 0, 1 }).size() == 256);
    const SurfaceDescription pins("direct-pins");
    CHECK(serial_sink::make(board, serial_port) != nullptr);
    const serial_sink::sptr serial = serial_sink::make(board, serial_port, 115200);
    const tcp_sink::sptr tcp = tcp_sink::make(board, "127.0.0.1", tcp_port);
    const gpio_sink::sptr gpio = gpio_sink::make(pins, chip);
    const usrp_gpio_sink::sptr usrp = usrp_gpio_sink::make(pins, "x3xx", "FP0");
    for (const surface_sink::sptr& sink : std::vector<surface_sink::sptr>{
             serial, tcp, gpio, usrp, usrp_gpio_sink::make(pins) }) {
        CHECK(sink->dropped() == 0 && sink->has_msg_port(pmt::intern("applied")));
    }
    CHECK(gnuradio::make_block_sptr<OwnSink>()->dropped() == 0);
}

} // namespace

int main(int argc, char** argv)
{
    try {
        check(argc == 4, "usage: program SERIAL_PORT TCP_PORT GPIOCHIP");
        settings_keep_their_order();
        results_keep_their_order();
        searches();
        parts_and_files();
        whole_beamformer();
        sinks(argv[1], std::stoi(argv[2]), argv[3]);
    } catch (const std::exception& error) {
        std::cerr << "no longer true: " << error.what() << '\n';
        return 1;
    }
    std::cout << "all is as released\n";
}
