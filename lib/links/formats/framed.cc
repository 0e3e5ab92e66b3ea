// SPDX-License-Identifier: GPL-3.0-or-later

// The format `framed`: type, sequence number, payload and CRC-16, between the delimiters
// of SLIP. A receiver that loses a byte is back in step at the next frame.

#include "links/formats/wire_format.h"

#include <boost/crc.hpp>

namespace gr::irs {
namespace {

constexpr char frame_end = '\xc0';
constexpr char escape = '\xdb';
constexpr char escaped_end = '\xdc';
constexpr char escaped_escape = '\xdd';
//! Arduino's shiftOut() takes about 15 µs a bit, and the reply follows the last.
constexpr double shift_s_per_bit = 20e-6;

//! CRC-16/CCITT-FALSE. It is 0 over a frame that ends in its own.
unsigned checksum(const std::string& bytes)
{
    boost::crc_optimal<16, 0x1021, 0xffff, 0, false, false> crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

class Framed : public ByteFormat
{
public:
    explicit Framed(const Description& surface)
    {
        const Entry& wire = surface.wire;
        wire.allow({ "format", "baud", "reply" });
        d_traits.baud = read_baud(wire);
        d_traits.replies = wire.find("reply") == nullptr || wire.at("reply").flag();
        d_traits.numbered = true;
        d_traits.terminator = frame_end;
        d_traits.shortest_bytes = (surface.length + 7) / 8 + 6;
        d_traits.busy_s = shift_s_per_bit * surface.length;
    }

    std::string command(const Bits& bits, std::uint8_t sequence) const override
    {
        std::string body = { 'S', static_cast<char>(sequence) };
        for (const unsigned word : to_words(bits, 8)) {
            body += static_cast<char>(word);
        }
        const unsigned crc = checksum(body);
        body += { static_cast<char>(crc >> 8), static_cast<char>(crc) };

        std::string frame(1, frame_end);
        for (const char byte : body) {
            if (byte == frame_end || byte == escape) {
                frame += { escape, byte == frame_end ? escaped_end : escaped_escape };
            } else {
                frame += byte;
            }
        }
        return frame + frame_end;
    }

    std::optional<Answer> take_answer(std::string& received) const override
    {
        const std::size_t end = received.find(frame_end);
        if (end == std::string::npos) {
            return std::nullopt;
        }
        std::string body;
        for (std::size_t i = 0; i < end; ++i) {
            if (received[i] == escape) {
                body += received[++i] == escaped_end ? frame_end : escape;
            } else {
                body += received[i];
            }
        }
        received.erase(0, end + 1);
        if (body.size() != 4 || checksum(body) != 0) {
            return Answer{ Answer::Type::other, 0, body };
        }
        return Answer{ body[0] == 'K'   ? Answer::Type::done
                       : body[0] == 'L' ? Answer::Type::too_long
                       : body[0] == 'H' ? Answer::Type::greeting
                                        : Answer::Type::other,
                       static_cast<std::uint8_t>(body[1]),
                       body };
    }

    bool concerns(const Answer& answer, const Bits&, std::uint8_t sequence) const override
    {
        return answer.sequence == sequence;
    }
};

} // namespace

WireFormat make_framed_format(const Description& surface)
{
    return std::make_unique<Framed>(surface);
}

} // namespace gr::irs
