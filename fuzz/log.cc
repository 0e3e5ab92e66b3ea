// SPDX-License-Identifier: GPL-3.0-or-later

// Any bytes are either refused with a message, or a log, a codebook or a result that
// keeps its promises.

#include "base/file_handle.h"
#include "files/cell.h"
#include "files/output.h"
#include "files/result_file.h"
#include "import/log_reader.h"
#include "surface/surface.h"

#include <fmt/format.h>
#include <sys/mman.h>

#include <cstdlib>
#include <stdexcept>

namespace {

using namespace gr::irs;

void require(bool holds)
{
    if (!holds) {
        std::abort();
    }
}

//! Python takes a message only if it is valid UTF-8.
void check_message(const std::string& text)
{
    require(!text.empty() && text == printable(text));
}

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
    };
    return choices[size % choices.size()];
}

void read_table(const std::string& path,
                const ReadOptions& options,
                LogReader::Content content,
                const std::vector<std::string>& each = {})
{
    LogReader reader(path, options, content, each);
    const SearchSettings& search = reader.settings().search;
    std::uint64_t rows = 0;
    const auto notes = reader.read([&](const Configuration& configuration, double power) {
        require(static_cast<int>(configuration.size()) == search.elements);
        for (const std::uint8_t state : configuration) {
            require(state < search.levels);
        }
        require(power >= 0 && power <= max_power);
        ++rows;
    });
    for (std::size_t part = 0; part < reader.parts().size(); ++part) {
        for (const auto& [column, value] : reader.parts().where(part)) {
            check_message(fmt::format("{}={}", column, value));
        }
    }
    require(rows > 0 && rows == reader.rows());
    require(search.levels >= 2 && search.levels <= max_levels);
    for (const std::string& note : notes) {
        check_message(note);
    }
}

void read_result(const std::string& path)
{
    Report report = read_report(path);
    report.levels = report.levels == 0 ? max_levels : report.levels;
    require(parse_report(to_json(report), "copy").result.configuration ==
            report.result.configuration);
}

template <typename Read>
void attempt(const Read& read)
{
    try {
        read();
    } catch (const std::invalid_argument& error) {
        check_message(error.what());
    }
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
