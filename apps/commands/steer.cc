// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "flags/geometry_flags.h"
#include "flags/report_flags.h"
#include "flags/wire_flags.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::irs::app {
namespace {

//! States in a codebook, which is held in memory as text.
constexpr double most_codebook_states = 1e8;

struct SteerFlags {
    GeometryFlags geometry;
    PlaceFlags receiver;
    std::string earlier_path;
    PlaceFlags earlier_receiver;
    bool hex = false;
    bool wire = false;
    ReportFlags report;
};

using Encoder = std::function<std::string(const Configuration&)>;

//! Null unless --wire or --hex asks for the configurations alone.
Encoder bare_encoder(const SteerFlags& flags, const Report* known, int levels)
{
    if (flags.wire) {
        if (flags.geometry.panels.size() != 1) {
            refuse("--wire needs one --surface NAME");
        }
        return wire_encoder(flags.geometry.describe(known).value().details());
    }
    if (flags.hex) {
        return [levels](const Configuration& row) { return to_hex(row, levels) + "\n"; };
    }
    return nullptr;
}

//! `run --codebook` reads both forms.
std::string codebook_text(const std::vector<Place>& places,
                          const std::vector<Configuration>& rows,
                          bool json)
{
    const bool near = std::isfinite(places[0].distance_m);
    std::string text = json   ? "["
                       : near ? "azimuth_deg,elevation_deg,distance_m"
                              : "azimuth_deg,elevation_deg";
    for (std::size_t n = 0; !json && n < rows[0].size(); ++n) {
        text += fmt::format(",s{}", n);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const auto [azimuth_deg, elevation_deg, distance_m] = places[i];
        const std::string states = fmt::format("{}", fmt::join(rows[i], ","));
        const std::string distance =
            near ? fmt::format("{}{},", json ? R"("distance_m":)" : "", distance_m) : "";
        text +=
            json
                ? fmt::format(
                      R"({}{{"azimuth_deg":{},"elevation_deg":{},{}"configuration":[{}]}})",
                      i > 0 ? "," : "",
                      azimuth_deg,
                      elevation_deg,
                      distance,
                      states)
                : fmt::format(
                      "\n{},{},{}{}", azimuth_deg, elevation_deg, distance, states);
    }
    return text + (json ? "]\n" : "\n");
}

std::optional<EarlierRun>
earlier_run(const SteerFlags& flags, const Report* known, const Geometry& geometry)
{
    if (known == nullptr) {
        if (flags.earlier_receiver.given()) {
            refuse("the earlier receiver's place needs the --result of its run");
        }
        return std::nullopt;
    }
    if (const double then_hz = known->setup.frequency_hz;
        then_hz != 0 && then_hz != geometry.frequency_hz) {
        refuse("the result was measured at {:g} Hz, and says nothing of the board at "
               "{:g} Hz",
               then_hz,
               geometry.frequency_hz);
    }
    return EarlierRun{ known->result,
                       flags.earlier_receiver.given()
                           ? std::optional(flags.earlier_receiver.place())
                           : std::nullopt };
}

ExitStatus run_steer(const SteerFlags& flags)
{
    if (int{ flags.hex } + int{ flags.wire } + int{ flags.report.json() } > 1) {
        refuse("give only one of --json, --hex and --wire");
    }
    const std::optional<Report> saved =
        flags.earlier_path.empty() ? std::nullopt
                                   : std::optional(read_report(flags.earlier_path));
    const Report* const known = saved ? &*saved : nullptr;
    const Geometry geometry = flags.geometry.geometry(known);
    const Place transmitter = flags.geometry.transmitter.place();
    const std::vector<Place> receivers = flags.receiver.places();
    const std::optional<EarlierRun> earlier = earlier_run(flags, known, geometry);
    const Encoder encode = bare_encoder(flags, known, geometry.levels);
    if (!flags.receiver.is_range()) {
        flags.report.check();
        Report report = steer(geometry, transmitter, receivers[0], earlier);
        report.setup.surface = fmt::format("{}", fmt::join(flags.geometry.panels, " + "));
        report.setup.group = flags.geometry.group_rule(known);
        return flags.report.deliver(
            report,
            encode ? std::optional(encode(report.result.configuration)) : std::nullopt);
    }

    if (flags.report.saves()) {
        refuse("--save takes one beam; a range's codebook goes to standard output");
    }
    in_range("the number of directions times that of elements",
             1.0 * receivers.size() * geometry.elements,
             0,
             most_codebook_states);
    const auto [rows, warnings] =
        steer_codebook(geometry, transmitter, receivers, earlier);
    for (const std::string& warning : warnings) {
        print_notes({ "warning: " + warning });
    }
    std::string text = encode ? "" : codebook_text(receivers, rows, flags.report.json());
    for (std::size_t i = 0; encode && i < rows.size(); ++i) {
        text += encode(rows[i]);
    }
    std::fwrite(text.data(), 1, text.size(), stdout);
    return exit_done;
}

} // namespace

Action declare_steer(Flags& flags)
{
    const auto own = std::make_shared<SteerFlags>();
    own->report.declare(flags);
    flags.add("--hex", own->hex, "Print only a line of hex for each beam");
    flags.add(
        "--wire", own->wire, "Print the surface's own commands, ready for its port");
    own->geometry.declare_surface(flags);
    own->geometry.declare_physics(flags);
    own->receiver.declare(flags,
                          "receiver",
                          "the receiver",
                          ". Any may be a range FIRST:LAST:STEP, which gives a codebook");
    flags.section("What a run learned of the board");
    flags.add(
        "--result",
        own->earlier_path,
        "A saved result of fit or adaptive, with the transmitter in the same place");
    own->earlier_receiver.declare(flags, "earlier-receiver", "that run's receiver");
    return [own] { return run_steer(*own); };
}

} // namespace gr::irs::app
