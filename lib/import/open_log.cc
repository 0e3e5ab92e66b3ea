// SPDX-License-Identifier: GPL-3.0-or-later
#include "import/open_log.h"

#include "import/log_reader.h"

namespace gr::irs {

LogWriter open_log(std::string path, const LogSettings& settings, IfExists if_exists)
{
    const auto read = [](const std::string& written) -> WrittenLog {
        LogReader reader(written);
        return { reader.settings(), reader.read_all(), reader.last_line_cut() };
    };
    return { std::move(path), settings, if_exists, read };
}

} // namespace gr::irs
