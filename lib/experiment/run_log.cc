// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiment/run_log.h"

#include "import/open_log.h"

namespace gr::irs {

std::optional<LogWriter> open_run_log(Run& run,
                                      const std::string& path,
                                      const LogSettings& settings,
                                      IfExists if_exists)
{
    if (path.empty()) {
        return std::nullopt;
    }
    LogWriter log = open_log(path, settings, if_exists);
    for (std::size_t row = 0; row < log.earlier().configurations.size(); ++row) {
        run.resume(log.earlier().configurations[row], log.earlier().powers_of(row));
    }
    return log;
}

void drive(Run& run,
           const Measure& measure,
           std::optional<LogWriter>& log,
           const std::function<void(const std::string&)>& on_error)
{
    drive(run, [&](Measurement& measurement) {
        const bool measured = measure(measurement);
        try {
            if (measured && log) {
                log->append(measurement);
            }
        } catch (const std::runtime_error& error) {
            on_error(error.what());
        }
        return measured;
    });
}

} // namespace gr::irs
