// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "files/description.h"
#include "links/formats/wire_format.h"
#include "search/fixed_probes.h"
#include "sim/air.h"
#include "support/expect.h"
#include "support/scratch.h"
#include "survey/orders.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gnuradio/irs/survey.h>
#include <rapidcheck/gtest.h>

#include <numeric>

namespace gr::irs {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

//! A board with faults, in a scene.
struct FaultyBoard {
    int rows = 12;
    int columns = 16;
    int levels = 2;
    std::uint64_t seed = 1;
    const char* scene = "open";
    std::vector<Complex> states = {};
    //! The place on the grid that the n-th state on the wire reaches.
    std::function<int(int)> wiring = [](int n) { return n; };
    //! Changes the states on the wire, as a broken driver does.
    std::function<void(Configuration&)> damage = [](Configuration&) {};
    double drift_db = 0.0;
    int late = 0;

    int elements() const { return rows * columns; }
    Surface surface() const { return { elements(), levels, states }; }
    Air air() const { return { read_scene(scene), elements(), columns, seed, {} }; }

    std::vector<int> places() const
    {
        std::vector<int> all(elements());
        std::iota(all.begin(), all.end(), 0);
        std::transform(all.begin(), all.end(), all.begin(), wiring);
        return all;
    }

    //! Of the states as they go on the wire.
    Complex field(const Air& room, Configuration sent) const
    {
        damage(sent);
        Configuration set(sent.size());
        for (int n = 0; n < elements(); ++n) {
            set[wiring(n)] = sent[n];
        }
        return room.fields(surface(), set)[0];
    }

    //! `sent` turns a probe into the states on the wire.
    std::string log(int probes,
                    const std::function<Configuration(Configuration)>& sent = {}) const
    {
        const Air room = air();
        Random noise(seed, Purpose::noise);
        std::vector<double> powers(late, 1.0);
        std::string text;
        for (int n = 0; n < elements(); ++n) {
            text += fmt::format("s{},", n);
        }
        text += "power\n";
        for (int t = 0; t < probes; ++t) {
            const Configuration probe =
                random_configuration(surface(), Random(seed, Purpose::probes, t));
            powers.push_back(
                std::norm(field(room, sent ? sent(probe) : probe) + noise.gaussian()) *
                from_db(drift_db * t / probes));
            text += fmt::format("{},{}\n", fmt::join(probe, ","), powers[t]);
        }
        return text;
    }

    BoardSurvey survey(int probes_per_element = 6) const
    {
        const Scratch scratch;
        SurveyOptions options;
        options.columns = columns;
        return survey_log(scratch.write("log.csv", log(probes_per_element * elements())),
                          options);
    }

    //! With as many more probes as a first survey asks for.
    BoardSurvey full_survey() const
    {
        const BoardSurvey first = survey();
        const int more = (first.next_probes + elements() - 1) / elements();
        return more == 0 ? first : survey(6 + more);
    }

    //! What an ordinary fit warns of.
    std::vector<std::string> warnings() const
    {
        SearchSettings settings = { elements(), levels, 6U * elements(), "fit" };
        settings.columns = columns;
        Search search(settings);
        const Air room = air();
        Random noise(seed, Purpose::noise);
        while (const auto probe = search.ask()) {
            search.tell(*probe, std::norm(field(room, *probe) + noise.gaussian()));
        }
        return search.best().warnings;
    }
};

int snake_of_16(int n) { return n / 16 % 2 == 0 ? n : n ^ 15; }

TEST(survey, a_right_board_has_no_finding)
{
    for (const std::uint64_t seed : { 1, 2, 3 }) {
        FaultyBoard board;
        board.seed = seed;
        board.levels = seed == 3 ? 4 : 2;
        const BoardSurvey survey = board.survey();
        EXPECT_THAT(survey.dead, IsEmpty());
        EXPECT_THAT(survey.partly_stuck, IsEmpty());
        EXPECT_EQ(survey.wiring_verdict, WiringVerdict::as_described);
        EXPECT_EQ(survey.wiring, board.places());
        EXPECT_FALSE(survey.states_differ);
        EXPECT_THAT(survey.coupling, IsEmpty());
        EXPECT_EQ(survey.drift_db, 0);
        EXPECT_EQ(survey.next_probes, 0U);
        EXPECT_THAT(board.warnings(), IsEmpty());
    }
}

TEST(survey, finds_each_order_and_the_dead_elements_in_it)
{
    SKIP_IF_SLOWED();
    const std::vector<std::pair<const char*, int (*)(int)>> wirings = {
        { "as a snake along the rows", snake_of_16 },
        { "by columns", [](int n) { return n % 12 * 16 + n / 12; } },
        { "each byte's bits reversed", [](int n) { return n ^ 7; } },
        { "in tiles of 6x8",
          [](int n) { return n / 96 * 96 + n / 48 % 2 * 8 + n % 48 / 8 * 16 + n % 8; } },
    };
    FaultyBoard board;
    board.damage = [](Configuration& states) {
        states[5] = states[70] = 0;
        states[71] = states[190] = 1;
    };
    for (const auto& [name, wiring] : wirings) {
        ++board.seed;
        board.wiring = wiring;
        const BoardSurvey survey = board.full_survey();
        EXPECT_THAT(survey.order, HasSubstr(name));
        EXPECT_EQ(survey.wiring, board.places()) << name;
        EXPECT_GT(survey.order_probability, 0.9) << name;
        EXPECT_THAT(survey.dead, ElementsAre(5, 70, 71, 190)) << name;
        const Channel whole = board.air().channel();
        Channel broken = whole;
        for (const int n : { 5, 70, 71, 190 }) {
            broken.paths[wiring(n)] = 0.0;
        }
        const auto best_db = [&](const Channel& channel) {
            return to_db(std::norm(
                field(channel, board.surface(), optimum(channel, board.surface()))));
        };
        // The survey cannot know how strong a dead element's path would be, nor whether
        // what it still reflects helps or harms.
        EXPECT_NEAR(survey.dead_cost_db, best_db(whole) - best_db(broken), 0.1) << name;
        EXPECT_GT(survey.dead_cost_db, 0) << name;
    }
}

TEST(survey, an_order_that_no_board_has_fits_none)
{
    FaultyBoard board = { 8, 8 };
    std::vector<int> places = board.places();
    Random random(1, Purpose::guess);
    for (int n = 63; n > 0; --n) {
        std::swap(places[n], places[random.below(n + 1)]);
    }
    board.wiring = [&](int n) { return places[n]; };
    const BoardSurvey survey = board.survey();
    EXPECT_EQ(survey.wiring_verdict, WiringVerdict::none_fits);
    EXPECT_EQ(survey.wiring, (FaultyBoard{ 8, 8 }.places()));
}

TEST(survey, the_written_description_mends_the_wiring_and_keeps_the_rest)
{
    // The description is wrong too, in another way than the board.
    const Scratch scratch;
    SurveyOptions options;
    options.surface = scratch.write("board.yaml", R"(version: 2
rows: 6
columns: 16
bits: columns
wire: {format: hex, prefix: "!0x: #\t", suffix: "", reply: ["#OK", {bytes: [0x06]}, "null"]}
timing: {settle_s: 2e-3}
)");
    const Description wrong = read_description(options.surface);
    FaultyBoard board = { 6, 16 };
    board.wiring = snake_of_16;
    const auto sent = [&](const Configuration& probe) { return wrong.bits(probe); };
    const BoardSurvey survey =
        survey_log(scratch.write("log.csv", board.log(576, sent)), options);
    EXPECT_EQ(survey.order, "as a snake along the rows");

    const Description mended = parse_description(corrected_description(survey), "new");
    for (int place = 0; place < board.elements(); ++place) {
        EXPECT_EQ(board.wiring(mended.positions[place]), place);
    }
    EXPECT_EQ(mended.timing.settle_s, 2e-3);
    EXPECT_EQ(mended.wire.at("prefix").text(), "!0x: #\t");
    EXPECT_EQ(mended.wire.at("suffix").text(), "");
    EXPECT_EQ(mended.wire.at("reply").items.at(2).text(), "null");
    make_wire_format(mended);

    BoardSurvey unsure = survey;
    unsure.order_probability = 0.6;
    EXPECT_REFUSED(corrected_description(unsure), "only 60 %");
}

TEST(survey, measures_states_that_are_unlike_their_description)
{
    for (const std::vector<double>& phases_deg :
         { std::vector{ 0., 90., 270., 180. }, { 0., 70., 150., 220. } }) {
        FaultyBoard board = { 8, 8, 4 };
        for (const double phase_deg : phases_deg) {
            board.states.push_back(std::polar(1.0, phase_deg * pi / 180));
        }
        const BoardSurvey survey = board.survey(12);
        EXPECT_TRUE(survey.states_differ);
        const Description mended =
            parse_description(corrected_description(survey), "new");
        // Either sign of the phases gives the same powers.
        const bool mirrored = mended.states.at(1).imag() < 0;
        for (int k = 0; k < 4; ++k) {
            EXPECT_LT(
                std::abs((mirrored ? std::conj(mended.states[k]) : mended.states[k]) -
                         board.states[k]),
                0.08)
                << k;
            EXPECT_GT(survey.state_errors.at(k), 0);
            EXPECT_LT(survey.state_errors[k], 0.08);
        }
        const Channel channel = board.air().channel();
        const auto level_db = [&](const Surface& believed) {
            return to_db(
                std::norm(field(channel, board.surface(), optimum(channel, believed))));
        };
        // Believing the description, a fit still finds the best common phase.
        EXPECT_GT(survey.states_cost_db, 0);
        EXPECT_LT(survey.states_cost_db,
                  level_db(board.surface()) - level_db({ 64, 4 }) + 1);
    }
}

TEST(survey, finds_coupling_behind_a_wrong_order_and_blames_no_element)
{
    SKIP_IF_SLOWED();
    FaultyBoard board = { 6, 16, 2, 1, "coupled" };
    board.wiring = snake_of_16;
    const BoardSurvey survey = board.survey(12);
    EXPECT_EQ(survey.wiring, board.places());
    EXPECT_THAT(survey.dead, IsEmpty());
    ASSERT_THAT(survey.coupling, Not(IsEmpty()));
    const Coupling strongest =
        *std::max_element(survey.coupling.begin(),
                          survey.coupling.end(),
                          [](const Coupling& a, const Coupling& b) {
                              return std::abs(a.coefficient) < std::abs(b.coefficient);
                          });
    EXPECT_EQ(std::abs(strongest.rows) + std::abs(strongest.columns), 1);
    EXPECT_GT(survey.coupling_cost_db, 0);
}

TEST(survey, names_an_element_with_one_stuck_bit)
{
    // Beside a strong direct path, a stuck low bit looks like a weaker path.
    FaultyBoard board = { 8, 8, 4, 1, "blocked" };
    board.damage = [](Configuration& states) {
        states[9] |= 1;
        states[40] &= 1;
    };
    const BoardSurvey survey = board.survey(12);
    EXPECT_THAT(survey.partly_stuck, ElementsAre(9, 40));
    EXPECT_THAT(survey.dead, IsEmpty());
}

TEST(survey, measures_the_noise_the_drift_and_the_lag)
{
    FaultyBoard board = { 8, 8 };
    double scattered = 0.0;
    const Air room = board.air();
    for (const Complex path : room.channel().paths) {
        scattered += std::norm(path);
    }
    // The noise has power 1. Beside a direct path, half of each is along the amplitude.
    EXPECT_NEAR(board.survey(12).snr_db, to_db(scattered), 1.5);
    board.drift_db = 3;
    // The first and the last part's middles lie 15/16 of the log apart.
    EXPECT_NEAR(board.survey(12).drift_db, 2.8, 0.5);
    board.drift_db = 0;
    board.late = 2;
    EXPECT_NEAR(board.survey(12).lag.delay, 2, 0.1);
}

TEST(survey, a_short_log_finds_no_fault_and_says_how_many_probes_to_take)
{
    const FaultyBoard board = { 8, 8 };
    for (const int per_element : { 1, 2 }) {
        const BoardSurvey survey = board.survey(per_element);
        EXPECT_EQ(survey.next_probes, (6U - per_element) * 64);
        EXPECT_THAT(survey.dead, IsEmpty());
        EXPECT_NE(survey.wiring_verdict, WiringVerdict::other);
        EXPECT_THAT(to_text(survey),
                    HasSubstr(fmt::format("Take {} more", survey.next_probes)));
    }
}

TEST(survey, an_ordinary_fit_points_to_it)
{
    FaultyBoard miswired = { 6, 16 };
    miswired.wiring = snake_of_16;
    EXPECT_THAT(miswired.warnings(), Contains(HasSubstr("another order")));
    FaultyBoard broken = { 6, 16, 2, 1, "blocked" };
    broken.damage = [](Configuration& states) { std::fill_n(states.begin() + 8, 8, 0); };
    EXPECT_THAT(broken.warnings(), Contains(HasSubstr("seem dead")));
    FaultyBoard swapped = { 6, 8, 4, 1, "open", { 1, { 0, 1 }, { 0, -1 }, -1 } };
    EXPECT_THAT(swapped.warnings(), Contains(HasSubstr("states are unlike")));
}

RC_GTEST_PROP(survey, every_known_order_fills_its_grid_and_has_its_mirror_s_form, ())
{
    const int rows = *rc::gen::inRange(1, 10);
    const int columns = *rc::gen::inRange(1, 13);
    for (const Order& order : known_orders(rows, columns, *rc::gen::inRange(1, 5), 2)) {
        std::vector<int> sorted = order.places;
        std::sort(sorted.begin(), sorted.end());
        RC_ASSERT(sorted == (FaultyBoard{ rows, columns }.places()));
        std::vector<int> turned = order.places;
        for (int& place : turned) {
            place = rows * columns - 1 - place;
        }
        RC_ASSERT(canonical_places(turned, columns) ==
                  canonical_places(order.places, columns));
    }
}

} // namespace
} // namespace gr::irs
