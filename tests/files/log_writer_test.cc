// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/output.h"
#include "files/result_file.h"
#include "import/log_reader.h"
#include "import/open_log.h"
#include "search/fixed_probes.h"
#include "support/expect.h"
#include "support/scratch.h"

#include <rapidcheck/gtest.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>

namespace gr::irs {
namespace {

using testing::HasSubstr;

const LogSettings settings = {
    { 3,
      4,
      50,
      "adaptive",
      18446744073709551615U,
      { 1.0, { 0.1, 0.9 }, -0.8, { 1e-9, -0.7 } } },
    { "bench", "rows", 3, 1, 5.2e9, "horn \"A\", 3 m; Küche" }
};

Measurement measurement(int index)
{
    const Random random(1, Purpose::probes, index);
    return { { random_configuration(Surface(3, 4), random) },
             1e-7 / (index + 3),
             100,
             index * 0.01 };
}

void append_up_to(LogWriter& writer, int count)
{
    for (int i = writer.earlier().powers.size(); i < count; ++i) {
        writer.append(measurement(i));
    }
}

std::string write_log(const Scratch& scratch, int count)
{
    LogWriter writer = open_log(scratch.path("log.csv"), settings, IfExists::overwrite);
    append_up_to(writer, count);
    return scratch.read("log.csv");
}

//! Makes writes beyond `bytes` fail, as a full disk does.
class SizeLimit
{
public:
    explicit SizeLimit(rlim_t bytes) : d_handler(std::signal(SIGXFSZ, SIG_IGN))
    {
        getrlimit(RLIMIT_FSIZE, &d_before);
        const rlimit limit = { bytes, d_before.rlim_max };
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    ~SizeLimit()
    {
        setrlimit(RLIMIT_FSIZE, &d_before);
        std::signal(SIGXFSZ, d_handler);
    }

private:
    sighandler_t d_handler;
    rlimit d_before = {};
};

RC_GTEST_PROP(log_writer,
              reads_back_exactly,
              (const std::string& note, std::uint64_t seed))
{
    const Scratch scratch;
    const Surface surface(*rc::gen::inRange(1, 20), *rc::gen::inRange(2, 257));
    LogSettings written = { { surface.elements(), surface.levels(), 9, "pe", seed } };
    written.setup.note = note;
    LogWriter writer = open_log(scratch.path("log.csv"), written, IfExists::refuse);
    Log expected;
    Random random(seed, Purpose::noise);
    for (int i = *rc::gen::inRange(0, 12); i >= 0; --i) {
        expected.configurations.push_back(
            random_configuration(surface, Random(seed, Purpose::probes, i)));
        expected.powers.push_back(i == 5 ? 0.0
                                         : std::pow(10.0, 60 * random.uniform() - 40));
        writer.append({ { expected.configurations.back() }, expected.powers.back() });
    }
    LogReader reader(scratch.path("log.csv"));
    const Log log = reader.read_all();
    RC_ASSERT(log.configurations == expected.configurations);
    RC_ASSERT(log.powers == expected.powers);
    RC_ASSERT(log.levels == surface.levels());
    RC_ASSERT(log.notes.size() == 1U);
    RC_ASSERT(to_cells(reader.settings()) == to_cells(written));
}

TEST(log_writer, resumes_to_the_same_bytes_wherever_it_was_cut)
{
    const Scratch scratch;
    const std::string whole = write_log(scratch, 4);
    for (std::size_t size = 0; size <= whole.size(); ++size) {
        LogWriter writer = open_log(
            scratch.write("log.csv", whole.substr(0, size)), settings, IfExists::resume);
        const long lines = std::count(whole.begin(), whole.begin() + size, '\n');
        ASSERT_GE(static_cast<long>(writer.earlier().powers.size()), lines - 1) << size;
        append_up_to(writer, 5);
        ASSERT_THAT(scratch.read("log.csv"), testing::StartsWith(whole)) << size;
        ASSERT_EQ(read_log(scratch.path("log.csv")).powers.size(), 5U) << size;
    }
}

TEST(log_writer, reports_the_cut_line_that_it_removes)
{
    const Scratch scratch;
    const std::string whole = write_log(scratch, 4);
    const LogWriter writer =
        open_log(scratch.write("log.csv", whole + "1,2"), settings, IfExists::resume);
    EXPECT_THAT(writer.earlier().notes.back(),
                HasSubstr("log.csv:6: the last line is cut"));
    EXPECT_EQ(scratch.read("log.csv"), whole);
}

TEST(log_writer, leaves_a_file_alone_that_it_refuses)
{
    const Scratch scratch;
    const std::string text = write_log(scratch, 4) + "1,2";
    const std::string path = scratch.write("log.csv", text);
    EXPECT_REFUSED(open_log(path, settings, IfExists::refuse), "--resume");
    LogSettings other = settings;
    other.search.seed = 2;
    EXPECT_REFUSED(open_log(path, other, IfExists::resume),
                   "its seed is '18446744073709551615'");
    other = settings;
    other.search.states = {};
    EXPECT_REFUSED(open_log(path, other, IfExists::resume), "its states");
    other.search.elements = 4;
    EXPECT_REFUSED(open_log(path, other, IfExists::resume), "4 elements");
    EXPECT_EQ(scratch.read("log.csv"), text);
    EXPECT_REFUSED(open_log(scratch.write("notes", "hello"), settings, IfExists::resume),
                   "first line");
}

TEST(log_writer, resumes_into_a_longer_run)
{
    const Scratch scratch;
    write_log(scratch, 4);
    LogSettings longer = settings;
    longer.search.probes = 500;
    LogWriter writer = open_log(scratch.path("log.csv"), longer, IfExists::resume);
    append_up_to(writer, 6);
    EXPECT_EQ(read_log(scratch.path("log.csv")).powers.size(), 6U);
}

TEST(log_writer, keeps_a_second_run_out_of_its_file)
{
    const Scratch scratch;
    LogWriter first = open_log(scratch.path("log.csv"), settings, IfExists::refuse);
    append_up_to(first, 1);
    EXPECT_REFUSED(open_log(scratch.path("log.csv"), settings, IfExists::overwrite),
                   "another run");
    EXPECT_EQ(read_log(scratch.path("log.csv")).powers.size(), 1U);
}

TEST(log_writer, ends_on_a_whole_row_when_the_disk_is_full)
{
    const Scratch scratch;
    const std::string three = write_log(scratch, 3);
    LogWriter writer = open_log(scratch.path("log.csv"), settings, IfExists::overwrite);
    std::string cause;
    {
        const SizeLimit limit(three.size() + 20);
        try {
            append_up_to(writer, 9);
        } catch (const std::runtime_error& error) {
            cause = error.what();
        }
    }
    writer.append(measurement(9));
    EXPECT_THAT(cause, HasSubstr("ends after 3 measurements"));
    EXPECT_EQ(writer.error(), cause);
    EXPECT_EQ(scratch.read("log.csv"), three);
}

TEST(log_writer, writes_no_formula_and_no_check)
{
    const Scratch scratch;
    LogSettings risky = settings;
    risky.setup.note = "=1+1\nx";
    LogWriter writer = open_log(scratch.path("log.csv"), risky, IfExists::refuse);
    writer.append({ { { 0, 1, 2 }, Kind::check }, 2.0 });
    writer.append({ { { 0, 1, 3 } }, 1.0 });
    writer.append({ { { 0, 1, 2 }, Kind::best }, 2.0 });
    EXPECT_THAT(scratch.read("log.csv"), HasSubstr(",'=1+1 x,"));
    LogReader reader(scratch.path("log.csv"));
    EXPECT_EQ(reader.settings().setup.note, "=1+1 x");
    EXPECT_EQ(reader.read_all().powers, std::vector{ 1.0 });
}

TEST(save_file, keeps_the_old_file_when_the_new_one_cannot_be_finished)
{
    const Scratch scratch;
    const std::string path = scratch.write("result.json", "old");
    EXPECT_REFUSED(save_file(path, "new", false), "--force");
    bool failed = false;
    {
        const SizeLimit limit(2);
        try {
            save_file(path, "newer", true);
        } catch (const std::runtime_error&) {
            failed = true;
        }
    }
    EXPECT_TRUE(failed);
    EXPECT_EQ(scratch.read("result.json"), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}),
              1);
    save_file(path, "new", true);
    EXPECT_EQ(scratch.read("result.json"), "new");
}

TEST(result_file, reads_back_every_field)
{
    const Model model = {
        { 1, 2 }, { { 3, 4 }, { 5, 1e-30 } }, { 1.0, -1.0, 0.5 }, 0.25
    };
    const Report report = { { { 2, 0 },
                              "fit",
                              40,
                              true,
                              1e-9,
                              { 1, 0.5 },
                              { 0.1, -3 },
                              7.5,
                              0.9,
                              model,
                              { "mind" } },
                            3,
                            settings.setup,
                            LiveFigures{ 6.5, -0.25, 1, 2, 3, true } };
    const Report copy = parse_report(to_json(report), "result.json");
    EXPECT_EQ(to_json(copy), to_json(report));
    EXPECT_EQ(copy.result.configuration, report.result.configuration);
    EXPECT_EQ(copy.result.model.value_or(Model()).paths, model.paths);
    EXPECT_EQ(copy.live.value_or(LiveFigures()).gain_db, 6.5);
    EXPECT_EQ(copy.setup.note, settings.setup.note);
}

TEST(result_file, names_what_is_wrong)
{
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             { "", "r.json: not a result in JSON" },
             { "[1]", "no list called 'configuration'" },
             { R"({"configuration": []})", "number of elements is 0" },
             { R"({"configuration": [256]})", "a state is 256" },
             { R"({"configuration": [0.5]})", "not a whole number" },
             { R"({"configuration": [0, 2], "levels": 2})", "element 1 has state 2" },
             { R"({"configuration": [0], "elements": 2})", "1 states, expected 2" },
             { R"({"configuration": [0], "effect": "no"})", "'effect'" },
             { R"({"configuration": [0], "version": 3})", "update gr-irs" },
             { R"({"format": "gr-irs sweep"})", "'gr-irs sweep' file" },
             { std::string(100000, '['), "nesting" } }) {
        const std::string& json = text;
        EXPECT_REFUSED(parse_report(json, "r.json"), cause);
    }
}

// These files were written by release 1.0. Never write them again.
TEST(version_1, log_and_result_still_open)
{
    const std::string folder = IRS_SOURCE_DIR "/tests/data/";
    LogReader reader(folder + "version1_log.csv");
    const Report report = read_report(folder + "version1_result.json");
    EXPECT_EQ(reader.settings().search.method, "pe");
    EXPECT_EQ(reader.settings().search.states.at(1), Complex(0.1, 0.8));
    EXPECT_EQ(reader.settings().setup.note, "horn \"A\", 3 m");
    Search search(reader.settings().search);
    reader.read(
        [&](const Configuration& probe, double power) { search.tell(probe, power); });
    EXPECT_EQ(search.best().probes, 60U);
    EXPECT_EQ(search.best().configuration, report.result.configuration);
    EXPECT_EQ(report.levels, 4);
    EXPECT_EQ(report.setup.rows, 2);
    EXPECT_EQ(report.result.model.value_or(Model()).paths.size(), 4U);
}

} // namespace
} // namespace gr::irs
