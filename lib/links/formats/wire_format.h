// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/description.h"

#include <variant>

namespace gr::irs {

//! Something that a board said.
struct Answer {
    enum class Type {
        done,     //!< a command has taken effect
        accepted, //!< a command has arrived, and is yet to take effect
        refused,  //!< a command was not carried out
        too_long, //!< the board has no room for this surface's commands
        queried,  //!< the answer to the query
        greeting, //!< the board has started
        other,
    };
    Type type = Type::other;
    std::uint8_t sequence = 0; //!< of the command, in a format that is numbered
    std::string said = {};     //!< without its line end
    std::optional<std::string> echo = {}; //!< the part that should repeat the command
};

//! Turns bits into a command for a serial port or a socket, and reads what comes back.
class ByteFormat
{
public:
    struct Traits {
        int baud = 0;          //!< 0 if the description gives none
        bool replies = false;  //!< every command is answered once it has taken effect
        bool numbered = false; //!< a reply names its command
        //! A harmless request, whose answer cannot be taken for a reply. May be empty.
        std::string query = {};
        std::string terminator = {};    //!< ends a command, and so also a torn one
        std::size_t shortest_bytes = 0; //!< no command is shorter
        bool greets = false;            //!< on any port, the board speaks first
        bool greets_as_it_replies = false;
        //! A byte that the board refuses where a command should start. May be empty.
        std::string filler = {};
        double busy_s = 0.0; //!< the board may need this long beyond the reply's timeout
    };

    virtual ~ByteFormat() = default;
    Traits traits() const { return d_traits; }
    virtual std::string command(const Bits& bits, std::uint8_t sequence) const = 0;
    //! Removes the first whole answer from `received`, if there is one.
    virtual std::optional<Answer> take_answer(std::string& received) const = 0;
    //! False if the answer shows that it is not about this command.
    virtual bool
    concerns(const Answer& answer, const Bits& bits, std::uint8_t sequence) const = 0;

protected:
    Traits d_traits; //!< for the constructor to fill in
};

//! Turns bits into steps. A step holds the level of every pin, bit i being pins[i]'s.
class PinFormat
{
public:
    struct Traits {
        std::vector<int> pins = {};
        std::uint64_t idle = 0; //!< levels that leave a latched surface as it is
        //! The surface changes during this many last steps; those before only prepare it.
        std::size_t acting_steps = 1;
        bool patterns = false; //!< a state selects a stored pattern, so it has no phase
    };

    virtual ~PinFormat() = default;
    Traits traits() const { return d_traits; }
    virtual std::vector<std::uint64_t> steps(const Bits& bits) const = 0;

protected:
    Traits d_traits; //!< for the constructor to fill in
};

using WireFormat = std::variant<std::unique_ptr<ByteFormat>, std::unique_ptr<PinFormat>>;

//! The format that the description names. Refuses a `wire` section that does not fit it.
WireFormat make_wire_format(const Description& surface);

//! As make_wire_format(), but they refuse a format of the other family.
std::unique_ptr<ByteFormat> make_byte_format(const Description& surface);
std::unique_ptr<PinFormat> make_pin_format(const Description& surface);

bool has_pins(const Description& surface);

// What the formats share.

constexpr int min_baud = 50;
constexpr int max_baud = 20'000'000;

int read_baud(const Entry& wire);

//! The pins of the list `data`, then one for each key of `controls`. Refuses duplicates.
std::vector<int> read_pins(const Entry& wire, const std::vector<const char*>& controls);

//! Whether the optional key says `low` in place of `high`.
bool active_low(const Entry& wire, const char* key);

//! The bits in words of `width`, most significant first. Zeros pad the front.
std::vector<unsigned> to_words(const Bits& bits, int width);

} // namespace gr::irs
