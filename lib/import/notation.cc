// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/notation.h"

#include <algorithm>
#include <cstring>

namespace gr::irs {
namespace {

//! Turns numbers into states.
class Decoder
{
public:
    Decoder(Coding coding, bool levels_given)
        : d_coding(std::move(coding)), d_levels_given(levels_given)
    {
        d_of_character.fill(-1);
        for (int digit = 0; digit < 10; ++digit) {
            d_of_character['0' + digit] = of_number(digit);
        }
    }

    //! −1 if the cell holds no state.
    int state(std::string_view cell) const
    {
        if (cell.size() == 1) {
            return d_of_character[static_cast<unsigned char>(cell[0])];
        }
        const auto number = to_number(cell);
        return number ? of_number(*number) : -1;
    }

    [[noreturn]] void refuse_state(std::string_view cell, const std::string& place) const
    {
        const std::string expected =
            d_coding.turn != 0 ? "a phase " + d_coding.words
            : d_coding.words.empty()
                ? fmt::format("0 to {}", d_coding.levels - 1)
                : fmt::format("one of {} states {}", d_coding.levels, d_coding.words);
        const bool hint = !d_levels_given && to_number(cell);
        refuse("{} has state {}, expected {}{}",
               place,
               excerpt(cell),
               expected,
               hint ? "; if that is no mistake, give --levels" : "");
    }

private:
    int of_number(double number) const
    {
        if (d_coding.turn != 0) {
            const double turns =
                std::remainder(number, d_coding.turn) / d_coding.turn + 1;
            return std::lround(turns * d_coding.levels) % d_coding.levels;
        }
        const auto& states = d_coding.states;
        const auto found = std::lower_bound(
            states.begin(), states.end(), std::pair(number, std::uint8_t(0)));
        return found != states.end() && found->first == number ? found->second : -1;
    }

    Coding d_coding;
    bool d_levels_given;
    std::array<std::int16_t, 256> d_of_character = {};
};

//! Whether the strings were written as numbers, which have no leading zeros. One short
//! string is more likely damaged, unless the user has given the size.
bool lost_zeros(const Column::Strings& strings,
                std::uint64_t padded,
                const ReadOptions& options)
{
    const std::uint64_t shorter = strings.count - strings.widest_count;
    return padded == 0 && shorter > 0 &&
           (options.elements != 0 ||
            (shorter > 1 && 4 * strings.widest_count >= strings.count));
}

void expand_hex(std::string_view digits, std::vector<std::uint8_t>& bits)
{
    static constexpr auto nibbles = [] {
        std::array<std::array<std::uint8_t, 4>, 16> table{};
        for (int i = 0; i < 64; ++i) {
            table[i / 4][i % 4] = (i / 4 >> (3 - i % 4)) & 1;
        }
        return table;
    }();
    std::uint8_t* to = std::fill_n(bits.data(), bits.size() - 4 * digits.size(), 0);
    for (const char digit : digits) {
        const int value = hex_value(digit);
        if (value < 0) {
            refuse("the configuration holds {}, expected hex digits",
                   excerpt({ &digit, 1 }));
        }
        std::memcpy(to, nibbles[value].data(), 4);
        to += 4;
    }
}

void pack_states(const std::vector<std::uint8_t>& bits,
                 int width,
                 int levels,
                 Configuration& states)
{
    const std::uint8_t* from = bits.data() + bits.size() - states.size() * width;
    if (std::find(bits.data(), from, 1) != from) {
        refuse("the configuration has more bits than {} elements of {} levels",
               states.size(),
               levels);
    }
    if (width == 1) {
        std::copy_n(from, states.size(), states.begin());
        return;
    }
    for (std::size_t n = 0; n < states.size(); ++n) {
        int state = 0;
        for (int bit = 0; bit < width; ++bit) {
            state = state * 2 + *from++;
        }
        if (state >= levels) {
            refuse("element {} has state {}, expected 0 to {}", n, state, levels - 1);
        }
        states[n] = state;
    }
}

} // namespace

bool in_volts(const ReadOptions& options, const Columns& columns)
{
    const auto named = [](const Column& c) {
        return !numbered(c.name()).stem.empty() &&
               mentions(c.name(), " v |volt|bias| dac|vctrl");
    };
    return options.coding.empty() ? those(columns, named).size() > 1
                                  : options.coding == "volts";
}

Notation column_per_element(const Columns& columns, const ReadOptions& options)
{
    Histogram histogram;
    std::vector<std::size_t> indices;
    bool continuous = false;
    for (const Column* column : columns) {
        const bool many = column->numbers() > 0 && column->histogram().empty();
        if (column->complex()) {
            refuse("column {} is complex, expected states; give their phases, with "
                   "--coding degrees or radians",
                   column->label());
        }
        if (many && !in_angles(options)) {
            refuse("column {} holds more than {} different numbers; if they are phases, "
                   "give --coding degrees or radians, and otherwise name the states with "
                   "--state-columns",
                   column->label(),
                   max_levels);
        }
        continuous = continuous || many;
        for (const auto& [number, count] : column->histogram()) {
            histogram[number] += count;
        }
        indices.push_back(column->index());
    }
    Notation notation = {
        columns,
        static_cast<int>(columns.size()),
        continuous ? continuous_coding(options.coding)
                   : find_coding(histogram,
                                 in_volts(options, columns) ? "volts" : options.coding,
                                 options.levels)
    };
    notation.words =
        fmt::format("columns {} to {}", indices.front() + 1, indices.back() + 1);
    notation.read =
        [columns, indices, decoder = Decoder(notation.coding, options.levels != 0)](
            const Cells& row, std::uint64_t, Configuration& configuration) {
            // Bytes may alias anything, so pointers that are not local would be read
            // anew.
            const std::string_view* const cells = row.data();
            std::uint8_t* to = configuration.data();
            for (const std::size_t index : indices) {
                const int state = decoder.state(cells[index]);
                if (state < 0) {
                    decoder.refuse_state(cells[index],
                                         "column " +
                                             columns[to - configuration.data()]->label());
                }
                *to++ = state;
            }
        };
    return notation;
}

Notation hex_string(const Column& column, const ReadOptions& options)
{
    const int levels = std::max(options.levels, 2);
    const int width = bits_per_state(levels);
    const Column::Strings& strings = column.strings();
    const bool pad = lost_zeros(strings, strings.padded, options);
    const std::size_t digits = pad ? strings.widest : strings.usual_width;
    Notation notation = { { &column }, static_cast<int>(4 * digits / width), { levels } };
    // Zeros may pad the front up to whole bytes.
    if (options.elements != 0 && options.elements <= notation.elements &&
        4 * digits < static_cast<std::size_t>(options.elements) * width + 8) {
        notation.elements = options.elements;
    }
    notation.words = fmt::format(
        "hex{} in column {}", pad ? " without leading zeros" : "", column.label());
    notation.read =
        [=, index = column.index(), bits = std::vector<std::uint8_t>()](
            const Cells& cells, std::uint64_t, Configuration& configuration) mutable {
            const std::string_view after = after_prefix(cells[index], 'x');
            const std::string_view text = after.empty() ? cells[index] : after;
            if (after.empty() && (text.empty() || 2 * strings.hex > strings.count)) {
                refuse("the configuration is {}, expected hex as in the other rows",
                       excerpt(text));
            }
            if (pad ? text.size() > digits : text.size() != digits) {
                refuse("{} states, expected {}{}",
                       4 * text.size() / width,
                       4 * digits / width,
                       text.size() < digits && strings.padded == 0
                           ? "; if only leading zeros are missing, give --elements"
                           : "");
            }
            bits.resize(4 * digits);
            expand_hex(text, bits);
            pack_states(bits, width, levels, configuration);
        };
    return notation;
}

Notation digit_string(const Column& column, const ReadOptions& options)
{
    const Column::Strings& strings = column.strings();
    const bool prefixed = 2 * strings.binary > strings.count;
    const bool pad =
        lost_zeros(strings, prefixed ? strings.padded_binary : strings.padded, options);
    const int width = (pad ? strings.widest : strings.usual_width) - (prefixed ? 2 : 0);

    const std::string coding = options.coding == "digits" ? "" : options.coding;
    Notation notation = { { &column },
                          width,
                          find_coding(strings.histogram(), coding, options.levels) };
    notation.words = fmt::format(
        "digits{} in column {}", pad ? " without leading zeros" : "", column.label());
    notation.read = [=,
                     index = column.index(),
                     decoder = Decoder(notation.coding, options.levels != 0)](
                        const Cells& cells, std::uint64_t, Configuration& configuration) {
        std::string_view text = prefixed ? after_prefix(cells[index], 'b') : cells[index];
        std::string listed;
        if (is_digit_list(text)) {
            text = listed = digits_in(text);
        }
        const std::size_t size = configuration.size();
        if (text.empty() || text.size() > size ||
            (text.size() < size && (!pad || !listed.empty()))) {
            refuse("{} states, expected {}", text.size(), size);
        }
        std::uint8_t* to = std::fill_n(configuration.data(), size - text.size(), 0);
        for (const char& digit : text) {
            const int state = decoder.state({ &digit, 1 });
            if (state < 0) {
                decoder.refuse_state(
                    { &digit, 1 }, fmt::format("element {}", to - configuration.data()));
            }
            *to++ = state;
        }
    };
    return notation;
}

} // namespace gr::irs
