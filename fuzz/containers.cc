// SPDX-License-Identifier: GPL-3.0-or-later

// The readers that a name or a mark selects, and that fuzz_log therefore seldom reaches.
// The bytes are a NumPy file if they start as one. Otherwise each line before the first
// empty one names a file of a folder, and the rest is what those files hold.

#include "promises.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace {

using namespace gr::irs;
namespace fs = std::filesystem;

void read_every_way(const fs::path& path, std::size_t size)
{
    ReadOptions options;
    options.where.assign(size % 3 == 0 ? 1 : 0, "frequency=0:5.45e9");
    options.band_column = size % 3 == 1 ? "frequency" : "";
    options.codebook = size % 5 == 0 ? path : "";
    attempt([&] { read_table(path, options, LogReader::Content::log); });
    attempt([&] { read_table(path, {}, LogReader::Content::codebook); });
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    const fs::path folder =
        fs::temp_directory_path() / fmt::format("gr_irs-fuzz-{}", getpid());
    fs::create_directory(folder);
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const std::size_t gap = bytes.find("\n\n");
    if (gap == bytes.npos || bytes[0] == '\x93' || bytes[0] == 'P') {
        std::ofstream(folder / "log") << bytes;
        read_every_way(folder / "log", size);
    } else {
        for (std::size_t at = 0, files = 0; at <= gap && files < 8; ++files) {
            std::string name(bytes.substr(at, bytes.find('\n', at) - at));
            at += name.size() + 1;
            std::replace(name.begin(), name.end(), '/', '_');
            std::ofstream(folder / name) << bytes.substr(gap + 2);
        }
        read_every_way(folder, size);
    }
    fs::remove_all(folder);
    return 0;
}
