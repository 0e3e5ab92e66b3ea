// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/text_file.h"

#include "base/checks.h"
#include "files/cell.h"
#include "files/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <utility>

namespace gr::irs {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_bytes = 64 << 10;
constexpr std::size_t max_kept_bytes = 8 << 20;

constexpr std::pair<std::string_view, const char*> binary_formats[] = {
    { "PK\3\4", "a workbook or a zip archive; save the table as CSV" },
    { "\xd0\xcf\x11\xe0", "a workbook; save the table as CSV" },
    { "\x1f\x8b", "compressed; unpack it with zcat, and read standard input as -" },
    { "\x93NUMPY", "a NumPy file, expected text" },
    { "MATLAB 5.0 MAT", "a MATLAB file, expected text" },
    { "MATLAB 7.3 MAT", "a MATLAB file, expected text" },
    { "\x89HDF", "plain HDF5; save it as .npz, or from Octave with save -v7" },
    { "\xff\xfe\0\0"sv, "UTF-32; save it as UTF-8" },
};

} // namespace

std::string display_name(const std::string& path)
{
    return path == "-" ? "standard input" : printable(path);
}

TextFile::TextFile(const std::string& path)
    : d_name(display_name(path)),
      d_file(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                         : open(path.c_str(), O_RDONLY | O_CLOEXEC))
{
    struct stat status = {};
    if (!d_file || fstat(d_file.get(), &status) != 0) {
        refuse("cannot read {}: {}", d_name, std::strerror(errno));
    }
    if (S_ISDIR(status.st_mode)) {
        refuse("{} is a folder, expected a file", d_name);
    }
    d_regular = S_ISREG(status.st_mode);
    d_origin = d_regular ? lseek(d_file.get(), 0, SEEK_CUR) : 0;
}

void TextFile::rewind()
{
    d_offset = d_start = d_line = 0;
    d_raw.clear();
    d_text.clear();
    d_after_return = false;
}

std::string TextFile::bytes(std::size_t most)
{
    rewind();
    std::string start;
    for (std::size_t count = 1; count > 0;) {
        const std::size_t size = start.size();
        start.resize(std::min(size + chunk_bytes, most));
        count = read_bytes(start.data() + size, start.size() - size);
        start.resize(size + count);
    }
    rewind();
    return start;
}

std::string TextFile::rest(std::size_t most)
{
    std::string text;
    for (auto line = next(); line; line = text.size() > most ? std::nullopt : next()) {
        text.append(*line) += '\n';
    }
    return text;
}

void TextFile::keep(std::string_view bytes)
{
    d_received += bytes.size();
    if (d_received <= max_kept_bytes) {
        d_kept += bytes;
        return;
    }
    if (!d_overflow) {
        std::string path = std::filesystem::temp_directory_path() / "gr_irs-XXXXXX";
        d_overflow = FileHandle(mkostemp(path.data(), O_CLOEXEC));
        if (d_overflow) {
            unlink(path.c_str());
        }
    }
    if (!d_overflow || !write_all(d_overflow.get(), bytes)) {
        fail("cannot keep {} in a temporary file: {}; set TMPDIR, or name a file",
             d_name,
             std::strerror(errno));
    }
}

std::size_t TextFile::read_bytes(char* bytes, std::size_t size)
{
    size = d_length ? std::min<std::uint64_t>(size, *d_length - d_offset) : size;
    if (size == 0) {
        return 0;
    }
    const bool fresh = !d_regular && d_offset == d_received;
    ssize_t count = 0;
    do {
        if (d_regular) {
            count = pread(d_file.get(), bytes, size, d_origin + d_offset);
        } else if (fresh) {
            count = read(d_file.get(), bytes, size);
        } else if (d_offset < d_kept.size()) {
            count = d_kept.copy(bytes, size, d_offset);
        } else {
            count = pread(d_overflow.get(), bytes, size, d_offset - d_kept.size());
        }
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        fail("cannot read {}: {}", d_name, std::strerror(errno));
    }
    if (fresh) {
        keep({ bytes, static_cast<std::size_t>(count) });
    }
    d_offset += count;
    if (count == 0) {
        d_length = d_offset;
    }
    return count;
}

void TextFile::detect_encoding()
{
    const auto starts = [&](std::string_view mark) { return d_raw.rfind(mark, 0) == 0; };
    for (const auto& [mark, advice] : binary_formats) {
        if (starts(mark)) {
            refuse("{} is {}", d_name, advice);
        }
    }
    // Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character.
    const auto zeros_at = [&](std::size_t i) {
        return d_raw.size() >= 4 && d_raw[i] == 0 && d_raw[i + 2] == 0 &&
               d_raw[1 - i] != 0;
    };
    d_encoding = starts("\xff\xfe") || zeros_at(1)   ? Encoding::utf16_little
                 : starts("\xfe\xff") || zeros_at(0) ? Encoding::utf16_big
                                                     : Encoding::bytes;
}

void TextFile::decode_utf16()
{
    const std::size_t high = d_encoding == Encoding::utf16_little ? 1 : 0;
    const auto unit = [&](std::size_t at) -> char32_t {
        return static_cast<unsigned char>(d_raw[at + high]) << 8 |
               static_cast<unsigned char>(d_raw[at + 1 - high]);
    };
    std::size_t at = 0;
    for (; at + 2 <= d_raw.size(); at += 2) {
        char32_t code = unit(at);
        if ((code & 0xfc00) == 0xd800) {
            if (at + 4 > d_raw.size()) {
                break;
            }
            if ((unit(at + 2) & 0xfc00) == 0xdc00) {
                at += 2;
                code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
            }
        }
        append_utf8(d_text, code);
    }
    d_raw.erase(0, at);
}

bool TextFile::refill()
{
    d_text.erase(0, std::exchange(d_start, 0));
    const std::uint64_t before = d_offset;
    // A pipe may give the first bytes, which show the encoding, one by one.
    for (std::size_t count = 1; count > 0 && (d_offset == before || d_offset < 16);) {
        const std::size_t size = d_raw.size();
        d_raw.resize(size + chunk_bytes);
        count = read_bytes(d_raw.data() + size, chunk_bytes);
        d_raw.resize(size + count);
    }
    if (before == 0) {
        detect_encoding();
    }
    const std::size_t old_size = d_text.size();
    if (d_encoding == Encoding::bytes) {
        d_text += d_raw;
        d_raw.clear();
    } else {
        decode_utf16();
    }
    // CR and CR LF become LF, also where a chunk ends between the two.
    if (d_after_return || d_text.find('\r', old_size) != d_text.npos) {
        auto to = d_text.begin() + old_size;
        bool after_return = d_after_return;
        for (auto from = to, end = d_text.end(); from != end; ++from) {
            const char c = *from;
            *to = c == '\r' ? '\n' : c;
            to += c == '\n' && after_return ? 0 : 1;
            after_return = c == '\r';
        }
        d_after_return = after_return;
        d_text.erase(to, d_text.end());
    }
    return d_offset > before;
}

std::optional<std::string_view> TextFile::next()
{
    std::size_t end = d_text.find('\n', d_start);
    while (end == d_text.npos && d_text.size() - d_start <= max_line_bytes) {
        const std::size_t searched = d_text.size() - d_start;
        if (!refill()) {
            break;
        }
        end = d_text.find('\n', searched);
    }
    if (d_start == d_text.size()) {
        return std::nullopt;
    }
    ++d_line;
    d_line_ended = end != d_text.npos;
    std::string_view line = std::string_view(d_text).substr(d_start, end - d_start);
    if (line.size() > max_line_bytes) {
        refuse("{}:{}: the line is longer than the limit of {} MiB; is this a text file?",
               d_name,
               d_line,
               max_line_bytes >> 20);
    }
    d_start = d_line_ended ? end + 1 : d_text.size();
    // Files that were joined have a byte-order mark on later lines too.
    while (line.substr(0, 3) == "\ufeff") {
        line.remove_prefix(3);
    }
    return line;
}

} // namespace gr::irs
