// SPDX-License-Identifier: GPL-3.0-or-later

// Uses the names that release 1.2 added to the C++ interface. Structs are filled by
// position and read back by name, which holds their fields in order.

#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/defaults.h>
#include <gnuradio/irs/estimate.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/geometry.h>
#include <gnuradio/irs/interruption.h>
#include <gnuradio/irs/modem_sim.h>
#include <gnuradio/irs/own_method.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/irs/radio_settings.h>
#include <gnuradio/irs/radio_source.h>
#include <gnuradio/irs/readings_beamformer.h>
#include <gnuradio/irs/result_source.h>
#include <gnuradio/irs/survey.h>

#include <cmath>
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

template <typename Error, typename Call>
bool throws(const Call& call)
{
    try {
        call();
    } catch (const Error&) {
        return true;
    }
    return false;
}

//! Measures each element's two states in turn, and keeps the stronger.
struct OneByOne {
    Configuration states;
    std::size_t next = 0;
    double most = 0.0;

    std::optional<Configuration> ask()
    {
        Configuration probe = states;
        probe[next++ % probe.size()] ^= 1;
        return probe;
    }
    void tell(const Configuration& probe, const std::vector<double>& powers)
    {
        if (powers[0] > most) {
            states = probe;
            most = powers[0];
        }
    }
    Configuration best() const { return states; }
};

void settings_keep_their_order()
{
    const Lag lag = { 1, 0.5, false, 2 };
    CHECK(lag.delay == 1 && lag.weight == 0.5 && !lag.in_db && lag.renewal == 2 &&
          !lag.prompt());
    const SearchSettings s = { 8,  2,  9,  "fit", 1,     {}, false, {},
                               0,  0,  4,  {},    false, 1,  1,     "",
                               {}, {}, {}, {},    true,  8,  lag,   { { "a", {} } } };
    CHECK(s.lag && s.own_methods.count("a") == 1);
    const OwnPackets own = { { 1.0F }, "a" };
    CHECK(own.preamble.size() == 1 && own.tag == "a");
    const BeamformerSettings b = { {}, 0, true, 0, 1, "", true, {}, {}, "a", "b", own };
    CHECK(b.record_path == "a" && b.radio == "b" && b.packets.tag == "a");
    const ChannelArray array = { { 1 }, { 2.0 }, 3 };
    CHECK(array.shape[0] == 1 && array.values[0] == 2.0 && array.noise_power == 3);
    const ChannelSettings c = { 1,  2, 3, 4, {}, {},    {}, 1,        0, 0,
                                {}, 5, 6, 7, 8,  array, 1,  { 2.0F }, 3, 4 };
    CHECK(c.channel && c.packet_share == 1 && c.preamble[0] == 2.0F &&
          c.neighbour_share == 3 && c.idle_s == 4);
    CHECK(EstimateOptions{ {}, {}, "", true, "", "", 1, false, "", {}, {}, {}, lag }
              .lag.has_value());
    CHECK(RadioSettings{
        "", 1, 2, 3, "", 4, 5, true, 6, "", false, "", "", "", false, {}, 8, true }
              .place_tone);
    CHECK(CalibratorSettings{ 1, 2, 3, 4, 5, 6, 7 }.tone_search_hz == 7);
    const ReadingsSettings r = { { "a" }, { "b" }, "c", 1, 2, 3 };
    CHECK(r.sources[0] == "a" && r.fields[0] == "b" && r.unit == "c" && r.window_s == 1 &&
          r.settle_s == 2 && r.silence_s == 3);
    const ModemSettings m = { 1, 2, 3, 4, 5 };
    CHECK(m.period_s == 1 && m.delay_s == 2 && m.weight == 3 && m.markers == 4 &&
          m.noise_dbm == 5);
    const Scene::Dipoles d = { 1, 2, 3, 4 };
    CHECK(d.length_m == 1 && d.height_m == 2 && d.loss_db == 3 && d.phase_deg == 4);
    CHECK(Scene{ 1, 2, 3, 4, {}, {}, false, 5, {}, {}, 6, 7, d }.dipoles.has_value());
    const Trial t = { s, {}, {}, 2, 3, 4, m, array };
    CHECK(t.modem && t.channel);
    const SurveyOptions v = { { 1 }, "a", "b", 2, lag };
    CHECK(v.reading.elements == 1 && v.surface == "a" && v.group == "b" &&
          v.columns == 2 && v.lag);
    const Geometry g = { 1, 2, 3, { 4, 5 }, 6, { 7.0 }, true, { 8 }, { 9 } };
    CHECK(g.elements == 1 && g.columns == 2 && g.levels == 3 && g.pitch_m[1] == 5 &&
          g.frequency_hz == 6);
    CHECK(g.states[0] == 7.0 && g.states_unknown && g.panel_columns[0] == 8 &&
          g.groups[0] == 9);
}

void results_keep_their_order()
{
    const Coupling c = { 1, 2, 3.0, 4 };
    CHECK(c.rows == 1 && c.columns == 2 && c.coefficient == 3.0 && c.variance == 4);
    const Model m = { 0, {}, {}, 0, {}, {}, { 1 }, { c }, { 2 } };
    CHECK(m.state_variances[0] == 1 && m.coupling.size() == 1 && m.panel_columns[0] == 2);
    const Result r = { {}, "", 0,  false,         0,  {}, {}, {}, {}, {}, {},   "",
                       {}, "", {}, Verdict::beam, "", {}, {}, 0,  {}, 1,  { 2 } };
    CHECK(r.expected_loss_db == 1 && r.lag.delay == 2);
    const ReceptionReport e = { "", 1, 2, 3, 4, 5, 6, 7, 8, "", "", 9, 10 };
    CHECK(e.packet_share == 9 && e.packets_per_s == 10);
    CHECK(Status{ 0, 0, 0, 0, false, "", {}, {}, {}, 1, true, {}, {}, 2 }.spent == 2);
    const Place p = { 1, 2, 3 };
    CHECK(p.azimuth_deg == 1 && p.elevation_deg == 2 && p.distance_m == 3);
    const Report report = { r, 2, {}, {}, p, {} };
    CHECK(report.transmitter && !report.receiver);
    const Bearing b = { p, 1, 2, true };
    CHECK(b.place.distance_m == 3 && b.error_deg == 1 && b.probability == 2 &&
          b.mirror_image);
    const Location l = { { b }, { "a" } };
    CHECK(l.bearings.size() == 1 && l.warnings[0] == "a");
}

void own_methods_and_channels()
{
    Trial trial = { { 16, 2, 200, "mine" }, {}, read_scene("open") };
    trial.search.own_methods["mine"] = [](const SearchSettings& given) {
        return OwnMethod(OneByOne{ Configuration(given.elements) });
    };
    const Curve curve =
        sweep(trial, { "probes", { 200 }, { "mine", "optimum" }, 3 }).at(0);
    CHECK(curve.seeds.size() == 3 && curve.trials_loss_db[0].size() == 3 &&
          curve.trials_snr_db[0].size() == 3 && curve.snr_ci_db[0] > 0 &&
          curve.loss_ci_db[0] >= 0);
    save_channel("channel.npy", channel_of(trial, 2), false);
    CHECK(read_channel("channel.npy").values == channel_of(trial, 2).values);

    const InterruptScope scope([] { return true; });
    trial.search.method = "fit";
    CHECK(throws<Interrupted>([&] { simulate(trial); }));
}

void geometry_and_surveys()
{
    Geometry board = geometry_of(SurfaceDescription("open-source-ris"));
    board.pitch_m = { 0.027, 0.027 };
    board.frequency_hz = 5.5e9;
    const Place from = place_at({ -1, 0, 2 }, "the transmitter");
    const Place to = { 20, -5 };
    const Configuration beam = steer(board, from, to).result.configuration;
    const SteeredCodebook book = steer_codebook(board, from, { to, { -40, 30 } });
    CHECK(book.configurations[0] == beam && book.warnings.empty());
    const std::vector<double> gains = pattern(board, beam, from, { to, { -40, 30 } });
    CHECK(gains[0] > gains[1] + 10);

    Trial trial = { { 64, 2, 400, "fit" }, {}, read_scene("open") };
    trial.scene->transmitter = { { -1, 0, 2 } };
    const Outcome outcome = simulate(trial, { "survey.csv" });
    const Result& result = outcome.status.value().result.value();
    const double gain =
        predict(result.model.value(), result.configuration) / result.mean_power;
    CHECK(std::abs(10 * std::log10(gain) - outcome.status->gain_db.value()) < 1.5);
    const Geometry simulated = geometry_of(report_of(*outcome.status, 2, outcome.setup));
    const Place found = locate(simulated, result, from).bearings[0].place;
    CHECK(steer(simulated, from, to, EarlierRun{ result, found }).levels == 2);
    CHECK(coverage(trial, result.configuration, { { 1, 0, 3 } }).size() == 1);

    const BoardSurvey survey = survey_log("survey.csv", {});
    CHECK(survey.effect && survey.elements == 64 && survey.dead.empty() &&
          survey.wiring.size() == 64);
    CHECK(survey.wiring_verdict == WiringVerdict::as_described &&
          to_words(WiringVerdict::none_fits) == std::string("none fits"));
    CHECK(!to_text(survey).empty() && !to_json(survey).empty() &&
          !corrected_description(survey).empty());
    const Estimate part = estimate_log("survey.csv", {}).parts.at(0);
    CHECK(!part.best_place.empty() && part.pattern_numbers.empty());
    const Log log = read_log("survey.csv");
    CHECK(log.state_values.empty() && !log.learn_states && !log.stored_patterns);
    CHECK(throws<std::invalid_argument>([] { replay("survey.csv"); }));
}

void blocks_and_readings()
{
    const SearchSettings search = { 4, 2, 10 };
    CHECK(beamformer::make(search, { 1e6 })->settings().probes == 10 &&
          estimator::make(search)->settings().elements == 4);
    std::ofstream("zeros.f32") << std::string(8000, '\0');
    const auto radio = radio_source::make({ "file:zeros.f32", 1e6 });
    CHECK(!radio->granted().empty() && radio->error().empty());
    CHECK(throws<std::invalid_argument>([] { read_preamble("missing.f32"); }));
    power_meter::make(1e6, 100)->mark_packets({ {}, "packet_len" });
    CHECK(probe_sync::make({ 1e6 }, 100)->spent() == 0 &&
          default_tone_search_hz(5e9) > 4e5);
    const auto beams = result_source::make_for_beams({ { 0, 1 }, { 1, 1 } }, 0);
    beams->select(1);
    CHECK(beams->selected() == 1 && !beams->applied());

    CHECK(modem_sim::make(1e6, ModemSettings(), 2) != nullptr);
    const auto former = readings_beamformer::make(search, { {}, {}, "db" }, {});
    CHECK(former->warnings().empty() && former->dropped() == 0);
    LinkReadings readings({ { "exec:yes 20" }, {}, "db" });
    readings.wait();
    const LinkReadings::Set set = [&](const Configuration&) {
        readings.add(0, ReportValues{ { "", 20.0 } });
    };
    CHECK(readings.receivers() == 1 &&
          std::abs(readings.measure({ 0 }, set).at(0) - 100) < 1e-6);
}

} // namespace

int main()
try {
    settings_keep_their_order();
    results_keep_their_order();
    own_methods_and_channels();
    geometry_and_surveys();
    blocks_and_readings();
    std::cout << "all is as released\n";
} catch (const std::exception& error) {
    std::cerr << "no longer true: " << error.what() << '\n';
    return 1;
}
