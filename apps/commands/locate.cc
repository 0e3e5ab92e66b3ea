// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/format.h"
#include "console/result_text.h"
#include "flags/geometry_flags.h"
#include "flags/report_flags.h"


#include <algorithm>

namespace gr::irs::app {
namespace {

struct LocateFlags {
    std::string path;
    bool json = false;
    GeometryFlags geometry;
};

//! The likelihoods are not so exact that anything is certain.
std::string probability_text(double probability)
{
    return probability > 0.99   ? "over 99 %"
           : probability < 0.01 ? "under 1 %"
                                : fmt::format("{:.0f} %", 100 * probability);
}

std::string location_text(const Location& location, int levels)
{
    std::string text;
    bool mirror_image = false;
    for (const Bearing& bearing : location.bearings) {
        mirror_image |= bearing.mirror_image;
        text += labelled(text.empty()           ? "receiver"
                         : bearing.mirror_image ? "mirror image"
                                                : "grating lobe",
                         fmt::format("{}, within {:.1f}{}",
                                     place_text({ bearing.place.azimuth_deg,
                                                  bearing.place.elevation_deg }),
                                     std::ceil(10 * bearing.error_deg) / 10,
                                     location.bearings.size() > 1
                                         ? "; " + probability_text(bearing.probability)
                                         : ""));
    }
    text += "The error holds 19 times in 20, if the transmitter's place is exact.\n";
    if (mirror_image) {
        text += fmt::format("{} leave a mirror image, which gives the same powers.\n",
                            levels == 2 ? "Two states"
                                        : "States whose phases may run either way");
    } else if (levels == 2) {
        text += "Two states leave a mirror image, but here it is in no direction that "
                "exists.\n";
    }
    if (location.bearings.size() > 1) {
        text += "Only the wave's curvature says how likely each direction is.\n";
    }
    return text;
}

ExitStatus run_locate(const LocateFlags& flags)
{
    const Report report = read_report(flags.path);
    if (!report.result.effect) {
        print_notes({ "the result is not a beam, so it shows no direction" });
        return exit_no_effect;
    }
    const Geometry geometry = flags.geometry.geometry(&report);
    const Location location =
        locate(geometry, report.result, flags.geometry.transmitter.place());
    for (const std::string& warning : location.warnings) {
        print_notes({ "warning: " + warning });
    }
    fmt::print("{}",
               flags.json ? to_json(location) + "\n"
                          : location_text(location, geometry.levels));
    return exit_done;
}

} // namespace

Action declare_locate(Flags& flags)
{
    const auto own = std::make_shared<LocateFlags>();
    flags
        .add("result",
             own->path,
             "A result of fit or adaptive, as --save or --json writes it; - for standard "
             "input")
        .required();
    flags.add("--json", own->json, "Print the directions as JSON");
    own->geometry.declare_physics(flags);
    own->geometry.declare_surface(flags);
    return [own] { return run_locate(*own); };
}

} // namespace gr::irs::app
