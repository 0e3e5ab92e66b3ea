// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "console/interrupts.h"
#include "files/result_file.h"
#include "flags/report_flags.h"
#include "flags/surface_flags.h"
#include "live/flowgraph.h"

#include <gnuradio/block.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/io_signature.h>

#include <mutex>

namespace gr::irs::app {
namespace {

struct ApplyFlags {
    std::string path;
    SurfaceFlags surface;
    RadioFlags radio;
    bool hold = false;
};

class counting_block : virtual public gr::block
{
public:
    virtual std::uint64_t dropped() const = 0;
};

//! Sends one configuration until the sink has reported it often enough without doubt.
class applier : public Guarded<counting_block>
{
public:
    explicit applier(const Configuration& configuration)
        : gr::block("applier", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_probe(to_message(Probe{ configuration, Kind::best }))
    {
        message_port_register_out(key::probe);
        handle(key::applied,
               [this](const pmt::pmt_t& message) { on_applied(Fields(message)); });
    }

    void on_start() override { message_port_pub(key::probe, d_probe); }

    //! Throws if the sink has failed.
    bool applied() const
    {
        const std::lock_guard lock(d_mutex);
        if (!d_error.empty()) {
            fail("{}", d_error);
        }
        return d_reports >= repeats;
    }

private:
    //! A surface that never answers may lose a command unnoticed.
    static constexpr int repeats = 3;

    void on_applied(const Fields& fields)
    {
        const std::lock_guard lock(d_mutex);
        d_error = fields.text(key::error, d_error);
        d_reports += d_error.empty() && !fields.flag(key::doubt) ? 1 : 0;
        if (d_error.empty() && d_reports < repeats) {
            message_port_pub(key::probe, d_probe);
        }
    }

    const pmt::pmt_t d_probe;
    mutable std::mutex d_mutex;
    int d_reports = 0;
    std::string d_error;
};

//! The flags, completed from what the result recorded.
SurfaceDescription describe_for(SurfaceFlags flags, const Report& report)
{
    flags.group = flags.group.empty() ? report.setup.group : flags.group;
    try {
        return flags.describe();
    } catch (const std::invalid_argument&) {
        if (flags.elements != 0 && flags.levels != 0) {
            throw;
        }
    }
    flags.elements =
        flags.elements != 0 ? flags.elements : report.result.configuration.size();
    flags.levels = flags.levels != 0 ? flags.levels : report.levels;
    return flags.describe();
}

ExitStatus apply_result(const ApplyFlags& flags)
{
    const Report report = read_report(flags.path);
    const SurfaceDescription surface = describe_for(flags.surface, report);
    if (report.levels != 0 && report.levels != surface.levels()) {
        refuse("{} is for {} states per element, but the surface has {}",
               flags.path,
               report.levels,
               surface.levels());
    }
    const auto sender =
        gnuradio::make_block_sptr<applier>(surface.expand(report.result.configuration));
    print_notes(report.result.warnings);
    if (report.result.probes > 0 && !report.result.effect) {
        print_notes({ "warning: its run showed no effect of the surface, so this "
                      "configuration is not a beam" });
    }

    const top_block_sptr graph = make_top_block("gr_irs apply");
    Radio radio;
    if (flags.surface.on_usrp()) {
        radio = open_radio(graph, flags.radio, flags.surface);
        graph->connect(radio.source, 0, blocks::null_sink::make(sizeof(gr_complex)), 0);
    }
    flags.surface.connect(graph, surface, sender, radio);
    catch_interrupts();
    bool applied = false;
    run_while(graph, [&] {
        if (sender->applied() && !std::exchange(applied, true)) {
            print_notes({ flags.hold ? "applied; holding it until Ctrl-C" : "applied" });
        }
        return !interrupted() && (flags.hold || !applied);
    });
    if (!applied) {
        fail("interrupted before the surface had taken the configuration");
    }
    if (!flags.hold) {
        flags.surface.warn_if_unlatched(surface);
    }
    return exit_done;
}

} // namespace

Action declare_apply(Flags& flags)
{
    const auto own = std::make_shared<ApplyFlags>();
    own->radio.rate_hz = 1e6;
    flags
        .add("result",
             own->path,
             "A result, as --save or --json writes it; - for standard input")
        .required();
    flags.add(
        "--hold",
        own->hold,
        "Keep the device open until Ctrl-C, for pins that a surface does not latch");
    flags.add("--source", own->radio.source, "uhd:ARGS, for a surface on a USRP's pins");
    own->surface.declare(flags);
    return [own] { return apply_result(*own); };
}

} // namespace gr::irs::app
