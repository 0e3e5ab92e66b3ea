// SPDX-License-Identifier: GPL-3.0-or-later

// A MATLAB file of version 5 is a header and a row of elements, each a type, a size and
// data. A matrix's data are further elements, and a compressed one's are zlib's.

#include "import/containers/matlab.h"

#include <matio.h>
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <fstream>

namespace gr::irs {
namespace {

constexpr std::size_t chunk_size = 1 << 16;
//! Objects, which are left out anyway, may nest deeper than what is read.
constexpr std::size_t deepest = 4 * max_nesting;

std::uint32_t tag_word(const char* bytes, bool big)
{
    std::uint32_t word = 0;
    for (int i = 0; i < 4; ++i) {
        word = word << 8 | static_cast<unsigned char>(bytes[big ? i : 3 - i]);
    }
    return word;
}

bool unpacks_soundly(std::ifstream& file, bool big, std::uint64_t most_bytes)
{
    std::vector<char> packed(chunk_size), chunk(chunk_size);
    std::vector<std::uint64_t> ends; // of the matrices that are open
    std::uint64_t tag = 0;
    z_stream stream = {};
    int status = inflateInit(&stream);
    while (status == Z_OK && stream.total_out < most_bytes && ends.size() <= deepest) {
        const std::uint64_t start = stream.total_out;
        stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
        stream.avail_out = chunk_size;
        while (status == Z_OK && stream.avail_out > 0) {
            if (stream.avail_in == 0) {
                stream.next_in = reinterpret_cast<Bytef*>(packed.data());
                stream.avail_in = file.read(packed.data(), chunk_size).gcount();
                file.clear();
            }
            status = inflate(&stream, Z_NO_FLUSH);
        }
        // Tags lie at multiples of 8 bytes, so none is split between chunks.
        while (tag + 8 <= stream.total_out && ends.size() <= deepest) {
            const std::uint32_t type = tag_word(&chunk[tag - start], big);
            const std::uint64_t size = tag_word(&chunk[tag - start + 4], big);
            while (!ends.empty() && ends.back() <= tag) {
                ends.pop_back();
            }
            tag += 8;
            if (type == MAT_T_MATRIX) {
                ends.push_back(tag + size);
            } else if (type <= 0xffff) { // a short element keeps its data in its tag
                tag += (size + 7) / 8 * 8;
            }
        }
    }
    inflateEnd(&stream);
    return (status == Z_OK || status == Z_STREAM_END) && ends.size() <= deepest;
}

} // namespace

bool packing_is_sound(const std::string& path, std::uint64_t most_bytes)
{
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    const std::uint64_t size = file.tellg();
    const bool big = file.seekg(126).get() == 'M';
    std::array<char, 8> tag = {};
    for (std::uint64_t at = 128; file.seekg(at).read(tag.data(), tag.size());) {
        at += tag.size() + tag_word(&tag[4], big);
        const bool compressed = tag_word(tag.data(), big) == MAT_T_COMPRESSED;
        if (at > size || (compressed && !unpacks_soundly(file, big, most_bytes))) {
            return false;
        }
    }
    return true;
}

} // namespace gr::irs
