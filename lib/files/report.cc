// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "files/output.h"
#include "files/result_file.h"
#include "surface/surface.h"

namespace gr::irs {

Report report_of(const Status& status, int levels, const Setup& setup)
{
    if (!status.result) {
        refuse("the run has no result{}",
               status.error.empty() ? " yet" : ": " + status.error);
    }
    LiveFigures live = {
        status.gain_db, status.drift_db, status.voided, status.overflows, status.clipped
    };
    live.failed_check = status.failed_check;
    live.reception = status.reception;
    return { *status.result, levels, setup, live };
}

void save_report(const std::string& path, const Report& report, bool overwrite)
{
    const Configuration& configuration = report.result.configuration;
    Surface(configuration.size(), report.levels == 0 ? max_levels : report.levels)
        .check(configuration);
    save_file(path, to_json(report) + "\n", overwrite);
}

} // namespace gr::irs
