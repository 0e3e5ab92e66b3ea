// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "blocks/messages.h"
#include "console/interrupts.h"
#include "console/progress_bar.h"
#include "console/track_news.h"
#include "files/log_format.h"
#include "live/radio_run.h"
#include "radios/receiver.h"
#include "samples/flowgraph.h"
#include "surface/description.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/defaults.h>
#include <gnuradio/irs/log_sink.h>

#include <algorithm>
#include <utility>

namespace gr::irs::app {
namespace {

Timing timing_for(const RunFlags& flags,
                  const SurfaceDescription& surface,
                  const std::vector<radio_source::sptr>& radios)
{
    Timing timing = flags.timing;
    timing.rate_hz = radios[0]->rate_hz();
    timing.settle_s = flags.settle_s.value_or(default_settle_s(surface, timing.rate_hz));
    timing.guard_s = flags.guard_s.value_or(timing.guard_s);
    timing.self_timing = !flags.guard_s;
    timing.warmup_s = 0.0;
    for (const radio_source::sptr& radio : radios) {
        timing.warmup_s =
            std::max(timing.warmup_s, flags.warmup_s.value_or(radio->warmup_s()));
    }
    return timing;
}

std::vector<radio_source::sptr> open_radios(const std::vector<RadioSettings>& wanted,
                                            const SurfaceFlags& surface)
{
    if (wanted.size() > 1 && surface.on_usrp()) {
        refuse(
            "a surface on a USRP's pins is timed by that radio's clock, which a second "
            "--source does not share; use its --channels, or another link");
    }
    std::for_each(wanted.begin(), wanted.end(), check_radio);
    std::vector<radio_source::sptr> radios;
    for (const RadioSettings& settings : wanted) {
        radios.push_back(open_radio(settings, surface));
        if (!radios.back()->usrp().empty() && !settings.frequency_hz) {
            print_notes({ "warning: without --frequency the USRP stays on whatever it is "
                          "tuned to" });
        }
    }
    return radios;
}

//! Probes wait for the delay to be found, and between packets many are sent again.
std::string spent_note(const Status& status)
{
    const std::string voided =
        status.voided > 0 ? fmt::format(", {} voided", status.voided) : "";
    return status.spent > status.measured
               ? fmt::format(", {} sent{}", status.spent, voided)
               : voided;
}

Status
probe(const top_block_sptr& graph, beamformer& former, const SearchSettings& search)
{
    const bool open_ended = search.track || search.target_loss_db > 0;
    ProgressBar bar("probes", open_ended ? 0 : search.probes);
    TrackNews news;
    bool finishing = false;
    bool advised = false;
    catch_interrupts();
    run_while(graph, [&] {
        const Status status = former.status();
        if (status.track) {
            news.tell(*status.track);
        }
        // Both make a run long, and the user can mend them at once.
        const std::string diagnosis = status.reception ? status.reception->diagnosis : "";
        if ((diagnosis == "rare packets" || diagnosis == "neighbour") && !status.done &&
            !std::exchange(advised, true)) {
            print_notes({ "so far: " + status.reception->advice });
        }
        bar.show(status.measured, spent_note(status));
        if (interrupted() && !std::exchange(finishing, true)) {
            print_notes({ "interrupted: applying the best configuration so far" });
            former.finish();
        }
        return !status.done && status.error.empty();
    });
    return former.status();
}

//! Logs the beamformer's measurements, and tells it those of a resumed log. Null if
//! `path` is empty.
log_sink::sptr connect_log(const top_block_sptr& graph,
                           const beamformer::sptr& former,
                           const std::string& path,
                           const SearchSettings& search,
                           const Setup& setup,
                           IfExists if_exists)
{
    if (path.empty()) {
        return nullptr;
    }
    auto log = log_sink::make(path, search, setup, if_exists);
    graph->msg_connect(former, key::measurement, log, key::measurement);
    const Log& earlier = log->earlier();
    print_notes(earlier.notes);
    for (std::size_t i = 0; i < earlier.configurations.size(); ++i) {
        former->tell_each(earlier.configurations[i], earlier.powers_of(i));
    }
    return log;
}

} // namespace

ExitStatus run_on_samples(const RunFlags& flags)
{
    const SurfaceDescription surface = flags.surface.describe();
    SearchSettings search = flags.search.settings(surface);
    search.receivers = flags.radios.receivers();
    const Objective checked(search);
    std::vector<RadioSettings> wanted =
        flags.radios.radios(search.bands, flags.tone_search_hz != 0.0);
    // Every radio listens for the tone that the first may send.
    for (std::size_t other = 1; other < wanted.size(); ++other) {
        wanted[other].tone_hz = tone_of(wanted[0]);
    }
    const LogFlags& log_flags = flags.search.log();
    const IfExists if_exists = log_flags.if_exists(flags.report.force());
    Setup setup = { flags.surface.name(),
                    flags.surface.group,
                    surface.rows(),
                    surface.columns(),
                    wanted[0].frequency_hz.value_or(0),
                    log_flags.note() };
    setup.panel_columns = search.panel_columns;
    setup.pitch_m = surface.details().group_pitch_m();
    flags.report.check(log_flags.resumed_path());

    BeamformerSettings settings;
    settings.full_scale = flags.full_scale;
    settings.record_path = flags.record_path;
    if (!flags.preamble_path.empty()) {
        settings.packets.preamble = read_preamble(flags.preamble_path);
    }

    const top_block_sptr graph = make_flowgraph("gr_irs run");
    const std::vector<radio_source::sptr> radios = open_radios(wanted, flags.surface);
    setup.bands_hz =
        equal_bands_hz(search.bands, setup.frequency_hz, radios[0]->rate_hz());
    settings.tone_hz = radios[0]->tone_hz();
    settings.tone_search_hz =
        flags.tone_search_hz.value_or(default_tone_search_hz(setup.frequency_hz));
    settings.overwrite = flags.report.force();
    settings.radio = radios[0]->granted();
    std::vector<std::pair<radio_source::sptr, int>> streams;
    for (const radio_source::sptr& radio : radios) {
        for (int port = 0; port < radio->output_signature()->max_streams(); ++port) {
            streams.emplace_back(radio, port);
            settings.rates_hz.push_back(radio->rate_hz());
        }
    }
    const auto former =
        beamformer::make(search, timing_for(flags, surface, radios), settings);
    for (std::size_t receiver = 0; receiver < streams.size(); ++receiver) {
        graph->connect(
            streams[receiver].first, streams[receiver].second, former, receiver);
    }
    connect_surface(graph, flags.surface, surface, former, radios[0]);
    // Last, so that a device that will not open leaves no log behind.
    const log_sink::sptr log =
        connect_log(graph, former, log_flags.path(), search, setup, if_exists);

    const Status status = probe(graph, *former, search);
    if (!status.done) {
        log_flags.fail_run(status);
    }
    Report report = report_of(status, search.levels, setup);
    report.live->interrupted = interrupted();
    const ExitStatus outcome = flags.report.deliver(report);
    flags.surface.warn_if_unlatched(surface);
    if (log && !log->error().empty()) {
        fail("the best configuration is applied, but the log is incomplete: {}",
             log->error());
    }
    for (const radio_source::sptr& radio : radios) {
        if (!radio->error().empty()) {
            fail("the best configuration is applied, but then {}", radio->error());
        }
    }
    return outcome;
}

} // namespace gr::irs::app
