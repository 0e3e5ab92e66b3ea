// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "support/expect.h"
#include "support/scratch.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gnuradio/irs/estimate.h>
#include <rapidcheck/gtest.h>

#include <algorithm>

namespace gr::irs {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

//! Random probes on eight elements. Element n is best in state n % levels.
struct Lab {
    int levels;
    std::vector<Configuration> probes;
    std::vector<double> powers;

    explicit Lab(int levels, std::uint64_t seed = 1, int rows = 80) : levels(levels)
    {
        Random random(seed, Purpose::probes);
        for (int row = 0; row < rows; ++row) {
            Configuration& probe = probes.emplace_back(8);
            std::complex<double> sum = 10;
            for (int n = 0; n < 8; ++n) {
                probe[n] = random.below(levels);
                sum += std::polar(0.6 + 0.1 * n, 2 * pi * (probe[n] - n) / levels);
            }
            powers.push_back(1e-8 * std::norm(sum + 0.02 * random.gaussian()));
        }
    }

    Configuration best() const
    {
        Configuration best(8);
        for (int n = 0; n < 8; ++n) {
            best[n] = n % levels;
        }
        return best;
    }

    //! Each state as `first + step·state`.
    std::string states(int row, const char* separator, int first = 0, int step = 1) const
    {
        std::vector<int> values;
        for (const int state : probes[row]) {
            values.push_back(first + step * state);
        }
        return fmt::format("{}", fmt::join(values, separator));
    }

    std::string hex(int row) const
    {
        return fmt::format("{:02x}", std::stoi(states(row, ""), nullptr, 2));
    }
    std::string dbm(int row) const { return fmt::format("{:.6f}", to_db(powers[row])); }

    //! A line for each row.
    template <typename Line>
    std::string text(std::string head, const Line& line) const
    {
        for (int row = 0; row < static_cast<int>(probes.size()); ++row) {
            head += line(row) + "\n";
        }
        return head;
    }

    std::string plain() const
    {
        return text("s0,s1,s2,s3,s4,s5,s6,s7,power_dbm\n",
                    [&](int row) { return states(row, ",") + "," + dbm(row); });
    }
};

Log read_text(const std::string& text, const ReadOptions& options = {})
{
    return read_log(Scratch().write("log.csv", text), options);
}

void expect_whole(const Lab& lab,
                  const std::string& text,
                  const ReadOptions& options = {})
{
    SCOPED_TRACE(text.substr(0, 160));
    const Log log = read_text(text, options);
    EXPECT_EQ(log.levels, lab.levels);
    EXPECT_EQ(log.configurations, lab.probes);
    // The powers are near 1e-6, and are written to seven digits.
    EXPECT_THAT(log.powers, Pointwise(DoubleNear(1e-11), lab.powers));
}

std::string replaced(std::string text, const std::string& from, const std::string& to)
{
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;
         at += to.size()) {
        text.replace(at, from.size(), to);
    }
    return text;
}

TEST(read_log, takes_states_in_columns_in_each_coding)
{
    for (const auto& [levels, first, step] :
         { std::tuple(4, 0, 1), { 4, 1, 1 }, { 2, 1, -2 }, { 4, 0, 90 } }) {
        const Lab lab(levels);
        expect_whole(lab, lab.text("", [&, first = first, step = step](int row) {
            return lab.states(row, ",", first, step) + "," + lab.dbm(row);
        }));
    }
}

TEST(read_log, takes_a_configuration_in_one_cell)
{
    const Lab lab(2);
    for (const char* prefix : { "0x", "!0x", "#0x" }) {
        expect_whole(lab, lab.text("n,pattern,rssi (dBm)\n", [&](int row) {
            return fmt::format("{},{}{},{}", row, prefix, lab.hex(row), lab.dbm(row));
        }));
    }
    expect_whole(lab, lab.text("pattern,power\n", [&](int row) {
        return fmt::format("0b{},{}", lab.states(row, ""), lab.powers[row]);
    }));
    expect_whole(lab, lab.text("power_dbm,config\n", [&](int row) {
        return fmt::format("{},\"[{}]\"", lab.dbm(row), lab.states(row, ", "));
    }));
}

TEST(read_log, takes_what_spreadsheets_and_people_add)
{
    const Lab lab(4);
    expect_whole(lab, "Hall B, second day\n# horn at 3 m\n\n" + lab.plain() + "% done\n");
    expect_whole(lab,
                 "\xef\xbb\xbf" + replaced(replaced(lab.plain(), ",", ";"), ".", ","));
    std::string utf16 = "\xff\xfe";
    for (const char letter : replaced(lab.plain(), "\n", "\r\n")) {
        utf16 += { letter, '\0' };
    }
    expect_whole(lab, utf16);
}

TEST(read_log, takes_powers_for_the_rows_of_a_codebook)
{
    const Lab lab(4);
    const Scratch scratch;
    const std::string json = lab.text("[", [&](int row) {
        return fmt::format("{}[{}]", row == 0 ? "" : ",", lab.states(row, ","));
    });
    for (const std::string& book :
         { lab.text("", [&](int row) { return lab.states(row, ","); }), json + "]\n" }) {
        ReadOptions options;
        options.codebook = scratch.write("book", book);
        EXPECT_EQ(read_codebook(options.codebook).configurations, lab.probes);
        expect_whole(lab, lab.text("", [&](int row) { return lab.dbm(row); }), options);
        expect_whole(lab,
                     lab.text("index,power_dbm\n",
                              [&](int row) {
                                  return fmt::format("{},{}", row + 1, lab.dbm(row));
                              }),
                     options);
    }
}

TEST(read_log, takes_several_powers_side_by_side_or_one_to_a_row)
{
    const Lab lab(2);
    ReadOptions wide;
    wide.power_column = "a_dbm,b_dbm";
    ReadOptions tall;
    tall.receiver_column = "rx";
    const auto weaker = [&](int row) { return to_db(lab.powers[row] / 10); };
    for (const Log& log :
         { read_text(lab.text("pattern,a_dbm,b_dbm\n",
                              [&](int row) {
                                  return fmt::format("0x{},{},{}",
                                                     lab.hex(row),
                                                     lab.dbm(row),
                                                     weaker(row));
                              }),
                     wide),
           read_text(lab.text("pattern,rx,power_dbm\n",
                              [&](int row) {
                                  return fmt::format("0x{0},a,{1}\n0x{0},b,{2}",
                                                     lab.hex(row),
                                                     lab.dbm(row),
                                                     weaker(row));
                              }),
                     tall) }) {
        ASSERT_EQ(log.receivers, 2);
        EXPECT_EQ(log.configurations, lab.probes);
        EXPECT_THAT(log.powers_of(7),
                    Pointwise(DoubleNear(1e-11), { lab.powers[7], lab.powers[7] / 10 }));
    }
}

TEST(read_log, counts_the_rows_that_it_leaves_out)
{
    const Lab lab(4);
    for (const char* last :
         { "0,1,2,3,0,1,2,3,NaN\n", "0,1,2,3,0,1,2,3,\n", "0,1,2", "0,1,2,-60.1\n" }) {
        const Log log = read_text(lab.plain() + last);
        EXPECT_EQ(log.configurations, lab.probes);
        EXPECT_GT(log.notes.size(), read_text(lab.plain()).notes.size()) << last;
    }
}

TEST(read_log, refuses_with_the_line_or_the_flag_that_settles_it)
{
    const Lab lab(4);
    EXPECT_REFUSED(read_text(""), "log.csv");
    EXPECT_REFUSED(read_log(Scratch().path("none.csv")), "none.csv");
    EXPECT_REFUSED(read_text(lab.plain() + "0,1,2,3,0,1,2,x,-60.1\n"), "log.csv:82");
    const std::string two =
        lab.text("s0,s1,s2,s3,s4,s5,s6,s7,a_dbm,b_dbm\n", [&](int row) {
            return fmt::format(
                "{},{},{}", lab.states(row, ","), lab.dbm(row), lab.dbm(79 - row));
        });
    EXPECT_REFUSED(read_text(two), "--power-column");
    ReadOptions options;
    options.power_column = "a_dbm";
    expect_whole(lab, two, options);
    EXPECT_REFUSED(read_text(lab.plain(), options), "a_dbm");
    EXPECT_REFUSED(read_text(lab.text("",
                                      [&](int row) {
                                          return fmt::format("{},{}",
                                                             lab.states(row, ","),
                                                             to_db(lab.powers[row]) + 80);
                                      })),
                   "--unit");
}

TEST(estimate_log, finds_the_best_configuration_and_writes_it_as_the_log_does)
{
    const Lab lab(4);
    const Estimates found =
        estimate_log(Scratch().write("log.csv", lab.text("", [&](int row) {
            return lab.states(row, ",", 0, 90) + "," + lab.dbm(row);
        })));
    ASSERT_EQ(found.parts.size(), 1U);
    EXPECT_EQ(found.parts[0].result.verdict, Verdict::beam);
    EXPECT_EQ(found.parts[0].result.configuration, lab.best());
    EXPECT_THAT(found.parts[0].as_written,
                testing::ElementsAre(0, 90, 180, 270, 0, 90, 180, 270));
    EXPECT_THAT(found.notes, Contains(HasSubstr("80 probes")));
}

TEST(estimate_log, gives_a_beam_for_each_angle_and_refuses_to_mix_them)
{
    // At the second angle each element is best in its other state, and all is 20 dB
    // weaker.
    const Lab lab(2);
    const Scratch scratch;
    const std::string path = scratch.write(
        "log.csv", lab.text("angle,s0,s1,s2,s3,s4,s5,s6,s7,power_dbm\n", [&](int row) {
            return fmt::format("30,{},{}\n45,{},{}",
                               lab.states(row, ","),
                               lab.dbm(row),
                               lab.states(row, ",", 1, -1),
                               to_db(lab.powers[row] / 100));
        }));
    EXPECT_REFUSED(estimate_log(path), "--each");
    EstimateOptions options;
    options.each = { "angle" };
    const Estimates each = estimate_log(path, options);
    ASSERT_EQ(each.parts.size(), 2U);
    EXPECT_EQ(each.parts[0].result.configuration, lab.best());
    EXPECT_THAT(each.parts[1].result.configuration,
                testing::ElementsAre(1, 0, 1, 0, 1, 0, 1, 0));
    options = {};
    options.reading.where = { "angle=30" };
    EXPECT_EQ(estimate_log(path, options).parts.at(0).result.configuration, lab.best());
}

RC_GTEST_PROP(read_log,
              reads_back_any_table_whatever_its_separator_and_line_ends,
              (std::uint64_t seed, bool header, bool decibels))
{
    const Lab lab(*rc::gen::element(2, 3, 4, 8), seed, *rc::gen::inRange(40, 90));
    const char* const separator =
        *rc::gen::element<const char*>(",", ";", "\t", "|", " ", ", ");
    const std::string head = decibels ? "s0,s1,s2,s3,s4,s5,s6,s7,rssi_dbm\n"
                                      : "s0,s1,s2,s3,s4,s5,s6,s7,power\n";
    const std::string text = lab.text(header ? head : "", [&](int row) {
        return lab.states(row, ",") + "," +
               (decibels ? lab.dbm(row) : fmt::format("{}", lab.powers[row]));
    });
    const Log log =
        read_text(replaced(replaced(text, ",", separator),
                           "\n",
                           *rc::gen::element<const char*>("\n", "\r\n", "\r")));
    RC_ASSERT(log.configurations == lab.probes);
    RC_ASSERT(testing::Value(log.powers, Pointwise(DoubleNear(1e-11), lab.powers)));
}

RC_GTEST_PROP(read_log, refuses_a_damaged_file_or_gives_a_sound_table, ())
{
    std::string text = Lab(4, 1, 30).plain();
    const auto anywhere = [&] {
        return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, text.size()));
    };
    for (int damage = *rc::gen::inRange(1, 6); damage > 0; --damage) {
        text.replace(anywhere(),
                     *rc::gen::inRange(0, 12),
                     *rc::gen::element<const char*>(
                         "", ",", "\n", "\"", "-", "e99", "0x", "\xff", "#", "nan"));
    }
    Log log;
    try {
        log = read_text(text);
    } catch (const std::invalid_argument& error) {
        RC_ASSERT(testing::Value(error.what(), HasSubstr("log.csv")));
        return;
    }
    RC_ASSERT(log.powers.size() == log.configurations.size());
    for (std::size_t row = 0; row < log.powers.size(); ++row) {
        const Configuration& probe = log.configurations[row];
        RC_ASSERT(probe.size() == log.configurations[0].size());
        RC_ASSERT(*std::max_element(probe.begin(), probe.end()) < log.levels);
        RC_ASSERT(std::isfinite(log.powers[row]) && log.powers[row] >= 0);
    }
}

} // namespace
} // namespace gr::irs
