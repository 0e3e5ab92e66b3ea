// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/report_flags.h"

namespace gr::irs::app {
namespace {

struct ReplayFlags {
    std::string path;
    ReportFlags report;
};

} // namespace

Action declare_replay(Flags& flags)
{
    const auto own = std::make_shared<ReplayFlags>();
    flags.add("recording", own->path, "A file that `gr_irs run --record` wrote")
        .required();
    own->report.declare(flags);
    return [own] {
        own->report.check();
        return own->report.deliver(replay(own->path));
    };
}

} // namespace gr::irs::app
