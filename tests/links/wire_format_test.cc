// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/description.h"
#include "links/formats/wire_format.h"
#include "links/mailbox.h"
#include "support/expect.h"

#include <rapidcheck/gtest.h>

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

using testing::ElementsAre;
using namespace std::string_literals;

Description describe(const std::string& body)
{
    return parse_description("version: 1\n" + body, "board.yaml");
}

std::string command(const Description& surface,
                    const Configuration& configuration,
                    std::uint8_t sequence = 0)
{
    return make_byte_format(surface)->command(surface.bits(configuration), sequence);
}

std::vector<std::uint64_t> steps(const Description& surface,
                                 const Configuration& configuration)
{
    return make_pin_format(surface)->steps(surface.bits(configuration));
}

Configuration any_configuration(int elements, int levels)
{
    const auto states = *rc::gen::container<std::vector<int>>(
        elements, rc::gen::resize(100, rc::gen::inRange(0, levels)));
    return { states.begin(), states.end() };
}

TEST(wire_format, open_source_ris_starts_at_the_top_left)
{
    Configuration configuration(256);
    configuration[0] = configuration[17] = configuration[255] = 1;
    EXPECT_EQ(command(read_description("open-source-ris"), configuration),
              "!0x80004" + std::string(58, '0') + "1\n");
}

TEST(wire_format, text_writes_codes_between_prefix_and_suffix)
{
    EXPECT_EQ(command(read_description("text", { 3, 12 }), { 11, 0, 7 }), "11 0 7\n");
    EXPECT_EQ(
        command(describe("rows: 1\ncolumns: 2\ncodes: [0011, 1100]\nwire: {format: text, "
                         "prefix: 'SET ', separator: ',', suffix: \";\\r\\n\"}"),
                { 1, 0 }),
        "SET 12,3;\r\n");
}

TEST(wire_format, elements_follow_the_order_that_is_named)
{
    const auto order = [](const std::string& bits) {
        return command(
            describe("rows: 2\ncolumns: 3\nlevels: 6\nwire: {format: text}\nbits: " +
                     bits),
            { 0, 1, 2, 3, 4, 5 });
    };
    EXPECT_EQ(order("rows"), "0 1 2 3 4 5\n");
    EXPECT_EQ(order("columns"), "0 3 1 4 2 5\n");
    EXPECT_EQ(order("snake"), "0 1 2 5 4 3\n");
    EXPECT_EQ(order("reversed"), "5 4 3 2 1 0\n");
    EXPECT_EQ(order("[3, 0, 6, 9, 18, 12]"), "1 0 2 3 5 0 4\n");
}

TEST(wire_format, a_scrambled_map_places_each_bit_of_a_code)
{
    const Description surface =
        describe("rows: 1\ncolumns: 2\ncodes: [00, 01, 11, 10]\n"
                 "bits: [[6, 0], [2, 5]]\nlength: 8\nwire: {format: hex}");
    EXPECT_EQ(command(surface, { 1, 0 }), "80\n");
    EXPECT_EQ(command(surface, { 3, 0 }), "02\n");
    EXPECT_EQ(command(surface, { 0, 2 }), "24\n");
}

RC_GTEST_PROP(wire_format, hex_is_the_hex_of_the_logs, ())
{
    const int elements = *rc::gen::inRange(1, 70);
    const int levels = *rc::gen::inRange(2, 257);
    const Configuration configuration = any_configuration(elements, levels);
    std::string sent = command(
        parse_description(
            "version: 1\nwire: {format: hex, prefix: 0x}", "", { elements, levels }),
        configuration);
    std::transform(sent.begin(), sent.end(), sent.begin(), tolower);
    RC_ASSERT(sent == to_hex(configuration, levels) + "\n");
}

RC_GTEST_PROP(wire_format, no_command_is_shorter_than_promised, (std::uint8_t sequence))
{
    const int elements = *rc::gen::inRange(1, 70);
    const int levels = *rc::gen::inRange(2, 257);
    const std::string name =
        *rc::gen::element("text"s, "hex"s, "digits"s, "bytes"s, "framed"s);
    const Description surface = parse_description(
        "version: 1\nwire: {format: " + name + "}", "", { elements, levels });
    RC_ASSERT(command(surface, any_configuration(elements, levels), sequence).size() >=
              make_byte_format(surface)->traits().shortest_bytes);
}

TEST(wire_format, only_a_whole_line_is_a_reply)
{
    const auto format = make_byte_format(read_description("open-source-ris"));
    std::string received = "NOT #OK\n #ok \r#0X00\n#OK";
    EXPECT_EQ(format->take_answer(received).value_or(Answer{ Answer::Type::done }).type,
              Answer::Type::other);
    EXPECT_EQ(format->take_answer(received).value_or(Answer{}).type, Answer::Type::done);
    EXPECT_EQ(format->take_answer(received).value_or(Answer{}).type,
              Answer::Type::queried);
    EXPECT_FALSE(format->take_answer(received));
    EXPECT_EQ(received, "#OK");
}

TEST(wire_format, a_stored_pattern_goes_out_as_its_number)
{
    EXPECT_EQ(command(read_description("teensy-masks"), { 2, 217 }), "APPLY 729\n");
    EXPECT_EQ(command(read_description("teensy-masks-udp", { 0, 22 }), { 17 }),
              "RI\0\x11"s);
    const std::string all = "patterns: 65535\nfirst_pattern: 1\nwire: ";
    EXPECT_EQ(command(describe(all + "{format: bytes, endian: little, suffix: [0xff]}"),
                      { 1, 2 }),
              "\x02\x01\xff");
    EXPECT_EQ(command(describe(all + "{format: text}"), { 255, 255 }), "65535\n");
    EXPECT_REFUSED(command(describe(all + "{format: text}"), { 0, 0 }),
                   "stores 1 to 65535");
}

RC_GTEST_PROP(wire_format, what_a_board_says_means_the_same_however_it_is_cut_up, ())
{
    using Type = Answer::Type;
    const auto format = make_byte_format(describe(
        "rows: 1\ncolumns: 1\nwire: {format: digits, reply: [{bytes: a}, {starts: OK}, "
        "{bytes: [6, 10, 255]}], accepted: OK QUEUED, refused: {contains: fail}}"));
    const std::vector<std::pair<std::string, Type>> sayings = {
        { "a", Type::done },
        { "ok 17\r\n", Type::done },
        { "noise\x06\n\xff", Type::done },
        { "OK QUEUED 17\n", Type::accepted },
        { "OK, but failed\n", Type::refused },
        { "data ready\n", Type::other },
    };
    std::string said;
    std::vector<Type> meant;
    for (int count = *rc::gen::inRange(0, 20); count > 0; --count) {
        const auto [bytes, type] = *rc::gen::elementOf(sayings);
        said += bytes;
        meant.insert(meant.end(), type == Type::other ? 0 : 1, type);
    }
    std::string received;
    std::vector<Type> heard;
    for (std::size_t at = 0; at < said.size();) {
        const std::size_t size = *rc::gen::inRange(1, 9);
        received += said.substr(std::exchange(at, at + size), size);
        while (const auto answer = format->take_answer(received)) {
            heard.insert(heard.end(), answer->type == Type::other ? 0 : 1, answer->type);
        }
    }
    RC_ASSERT(heard == meant && received.empty());
}

TEST(wire_format, a_frame_that_is_echoed_is_no_reply)
{
    const Description surface = describe("rows: 1\ncolumns: 8\nwire: {format: framed}");
    const auto format = make_byte_format(surface);
    std::string received = command(surface, Configuration(8));
    while (const auto answer = format->take_answer(received)) {
        EXPECT_EQ(answer->type, Answer::Type::other);
    }
    EXPECT_EQ(received, "");
}

RC_GTEST_PROP(wire_format,
              shift_registers_end_up_holding_the_bits,
              (bool falling, bool low_latch))
{
    const int lanes = *rc::gen::inRange(1, 5);
    const int clocks = *rc::gen::inRange(1, 40);
    const Configuration configuration = any_configuration(lanes * clocks, 2);
    const Description surface = describe(fmt::format(
        "rows: {}\ncolumns: {}\nwire: {{format: shift, data: [{}], clock: 9, latch: 8, "
        "clock_active: {}, latch_active: {}}}",
        lanes,
        clocks,
        "4,5,6,7"s.substr(0, 2 * lanes - 1),
        falling ? "low" : "high",
        low_latch ? "low" : "high"));
    const std::uint64_t clock = 1U << lanes;
    const std::uint64_t latch = 2U << lanes;
    const std::uint64_t inverted = (falling ? clock : 0) | (low_latch ? latch : 0);
    RC_ASSERT(make_pin_format(surface)->traits().idle == inverted);

    Configuration registers(configuration.size());
    std::uint64_t before = 0;
    bool latched = false;
    for (const std::uint64_t step : steps(surface, configuration)) {
        const std::uint64_t levels = step ^ inverted;
        if ((levels & ~before & clock) != 0) {
            RC_ASSERT((levels ^ before) == clock && (levels & latch) == 0U);
            for (int lane = 0; lane < lanes; ++lane) {
                const auto first = registers.begin() + lane * clocks;
                *std::rotate(first, first + 1, first + clocks) = (levels >> lane) & 1;
            }
        }
        RC_ASSERT((levels & latch) == 0U || registers == configuration);
        latched |= (levels & latch) != 0U;
        before = levels;
    }
    RC_ASSERT(latched && before == 0U);
}

TEST(wire_format, an_index_stands_still_while_the_strobe_pulses)
{
    const std::string board = "rows: 1\ncolumns: 1\nlevels: 5\nwire: {format: index, "
                              "data: [7, 8, 9], strobe: 2";
    EXPECT_THAT(steps(describe(board + "}"), { 4 }), ElementsAre(0b0001, 0b1001, 0b0001));
    EXPECT_THAT(steps(describe(board + ", strobe_active: low}"), { 3 }),
                ElementsAre(0b1110, 0b0110, 0b1110));
}

TEST(wire_format, all_64_pins_can_be_driven)
{
    std::string pins = "0";
    for (int pin = 1; pin < 64; ++pin) {
        pins += fmt::format(",{}", pin);
    }
    const std::string board =
        "rows: 8\ncolumns: 8\nwire: {data: [" + pins + "], format: ";
    EXPECT_THAT(steps(describe(board + "pins}"), Configuration(64, 1)),
                ElementsAre(UINT64_MAX));
    EXPECT_REFUSED(make_wire_format(describe(board + "index, strobe: 64}")),
                   "more than 64 pins");
}

TEST(mailbox, keeps_only_the_best_once_it_is_closed)
{
    Mailbox mailbox([](const Applied&) {}, {});
    mailbox.push({ { 0 }, Kind::check });
    mailbox.push({ { 1 }, Kind::best });
    mailbox.push({ { 2 }, Kind::probe, 1 });
    mailbox.close();
    const Probe best = mailbox.take();
    EXPECT_THAT(best.configuration, ElementsAre(1));
    EXPECT_NO_THROW(mailbox.hold_until(INT64_MAX));
    mailbox.report({ best });
    EXPECT_FALSE(mailbox.owes_best());
    EXPECT_THROW(mailbox.take(), Stopped);
}

} // namespace
} // namespace gr::irs
