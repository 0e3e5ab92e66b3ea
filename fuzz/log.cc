// SPDX-License-Identifier: GPL-3.0-or-later

// Any bytes are either refused with a message, or a log, a codebook or a result that
// keeps its promises.

#include "base/file_handle.h"
#include "files/output.h"
#include "files/result_file.h"
#include "promises.h"

#include <sys/mman.h>

namespace {

using namespace gr::irs;

//! The length picks the options, so that every input is a plain file too.
ReadOptions options_for(std::size_t size, const std::string& path)
{
    const std::vector<ReadOptions> choices = {
        {},
        {},
        {},
        {},
        { 0, 4 },
        { 3, 0 },
        { 12, 3 },
        { 0, 0, path },
        { 0, 0, path, 1, "1" },
        { 0, 0, "", {}, "2", "hex" },
        { 0, 0, "", {}, "1", "digits", "2", "db" },
        { 0, 0, "", {}, "3:1", "degrees" },
        { 0, 0, "", {}, "", "radians", "", "amplitude" },
        { 0, 0, "", {}, "", "from1", "power", "linear", { "1=1" }, { "2" } },
        { 0, 4, path, {}, "", "degrees" },
        { 0, 0, "", {}, "", "", "", "db", { "1=0:20" }, { "section" } },
        { 0, 0, "", {}, "", "", "", "", { "section=start" } },
        { 0, 0, "", {}, "", "volts", "2,3", "iq" },
        { 0, 0, path, {}, "1,2" },
        { 0, 0, "", {}, "1", "number" },
    };
    return choices[size % choices.size()];
}

void read_result(const std::string& path)
{
    Report report = read_report(path);
    report.levels = report.levels == 0 ? max_levels : report.levels;
    require(parse_report(to_json(report), "copy").result.configuration ==
            report.result.configuration);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    const FileHandle file(memfd_create("input", 0));
    require(write_all(file.get(), { reinterpret_cast<const char*>(data), size }));
    const std::string path = "/proc/self/fd/" + std::to_string(file.get());
    const ReadOptions options = options_for(size, path);
    attempt([&] { read_table(path, options, LogReader::Content::log); });
    attempt([&] { read_table(path, options, LogReader::Content::codebook); });
    attempt([&] { read_table(path, options, LogReader::Content::log, { "1" }); });
    attempt([&] { read_result(path); });
    return 0;
}
