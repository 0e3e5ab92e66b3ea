// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/file_handle.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gr::irs {

constexpr std::size_t max_line_bytes = 16 << 20;

//! What messages call the file at `path`.
std::string display_name(const std::string& path);

//! The lines of a file with any line ends. UTF-16 becomes UTF-8. Other bytes pass as they
//! are, since digits and separators are the same in UTF-8 and the legacy code pages.
class TextFile
{
public:
    //! "-" is standard input.
    explicit TextFile(const std::string& path);

    //! The next line without its end, valid until the next call.
    std::optional<std::string_view> next();

    //! The lines from here on, each with its end. It stops once they are more than `most`
    //! bytes.
    std::string rest(std::size_t most);

    //! Starts again. A pipe is kept in a temporary file for this. A file that has once
    //! been read to its end keeps that length, even if a run is still appending to it.
    void rewind();

    //! The file's first bytes as they are, at most `most` of them. It rewinds.
    std::string bytes(std::size_t most);

    bool regular() const { return d_regular; } //!< unlike a pipe or a device
    const std::string& name() const { return d_name; }
    std::uint64_t line() const { return d_line; } //!< of the last next(), from 1
    bool line_ended() const { return d_line_ended; }

private:
    enum class Encoding { bytes, utf16_little, utf16_big };

    std::size_t read_bytes(char* bytes, std::size_t size);
    void keep(std::string_view bytes);
    void detect_encoding();
    void decode_utf16();
    bool refill();

    std::string d_name;
    FileHandle d_file;
    bool d_regular = false;
    std::uint64_t d_origin = 0;
    std::string d_kept;    //!< the start of what a pipe gave
    FileHandle d_overflow; //!< and the rest
    std::uint64_t d_received = 0;
    std::uint64_t d_offset = 0;
    std::optional<std::uint64_t> d_length;

    Encoding d_encoding = Encoding::bytes;
    std::string d_raw;  //!< not yet decoded
    std::string d_text; //!< decoded; lines before d_start have been returned
    std::size_t d_start = 0;
    bool d_after_return = false;
    std::uint64_t d_line = 0;
    bool d_line_ended = true;
};

} // namespace gr::irs
