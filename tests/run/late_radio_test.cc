// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/diagnosis.h"
#include "run/joiner.h"
#include "run/run.h"
#include "run/sequencer.h"

#include <gmock/gmock.h>

namespace gr::irs {
namespace {

//! How many probes reach the surface while no measurement comes back.
std::uint64_t sent_unmeasured(bool more)
{
    SearchSettings settings = { 16, 2, 400, "adaptive" };
    settings.lookahead = 8;
    Run run(settings, 0);
    Sequencer sequencer;
    sequencer.begin_run();
    std::uint64_t reported = 0;
    for (std::uint64_t sent = 0;; ++reported) {
        sequencer.pace(0, { 0.0, {}, reported, 5, more });
        run.hurry(sequencer.shortfall());
        sequencer.add(0, run.advance());
        while (sequencer.next()) {
            ++sent;
        }
        EXPECT_LE(sent - reported, 5);
        if (sent == reported) {
            return sent;
        }
    }
}

TEST(late_radio, keeps_the_sink_busy_up_to_the_budget_only_if_asked_to)
{
    EXPECT_EQ(sent_unmeasured(true), 400);
    EXPECT_LT(sent_unmeasured(false), 100);
}

Status diagnosed(bool effect, ReceptionReport reception)
{
    Status status;
    status.result.emplace().effect = effect;
    reception.advice = reception.diagnosis;
    status.reception = std::move(reception);
    add_diagnosis(status);
    return status;
}

TEST(diagnosis, does_not_call_a_surface_dead_whose_steps_were_seen)
{
    const Status status = diagnosed(false, { "measured" });
    EXPECT_TRUE(hides_the_surface(status.reception.value()));
    EXPECT_THAT(status.result.value().warnings.at(0),
                testing::HasSubstr("has an effect"));
}

TEST(diagnosis, claims_no_beam_that_may_be_a_neighbours)
{
    ReceptionReport reception = { "measured" };
    reception.diagnosis = "neighbour";
    const Result result = diagnosed(true, reception).result.value();
    EXPECT_FALSE(result.effect);
    EXPECT_EQ(result.verdict, Verdict::undecided);
}

TEST(diagnosis, warns_of_an_assumed_delay_beside_a_beam_but_not_of_missing_steps)
{
    ReceptionReport reception = { "assumed" };
    reception.assumed = 70;
    reception.diagnosis = "no steps";
    EXPECT_THAT(diagnosed(true, reception).result.value().warnings,
                testing::ElementsAre(testing::HasSubstr("assumed for 70 probes")));
}

TEST(diagnosis, names_a_receiver_without_a_tone_though_the_others_have_a_beam)
{
    Status status = diagnosed(true, {});
    status.result.value().powers.resize(2);
    status.result.value().powers[0].effect = true;
    status.reception.value().diagnosis = "no tone";
    add_diagnosis(status);
    EXPECT_EQ(status.reception.value().diagnosis, "no tone");
}

TEST(sequencer, sends_a_spare_probe_only_if_the_sink_would_run_out)
{
    Sequencer sequencer;
    sequencer.begin_run();
    const auto plan = [&](std::vector<Configuration> configurations) {
        Plan next;
        next.configurations = std::move(configurations);
        sequencer.add(0, next);
    };
    const auto report = [&](std::uint64_t sequence) {
        sequencer.pace(0, { 1e-3, {}, sequence, 8, true });
    };
    report(0);
    plan({ { 0 } });
    const Probe early = sequencer.next().value();
    report(1);
    sequencer.repeat(early, true);
    EXPECT_EQ(sequencer.shortfall(), 9);
    plan({ { 1 }, { 2 } });
    EXPECT_EQ(sequencer.next().value().configuration, Configuration{ 1 });
    EXPECT_EQ(sequencer.next().value().configuration, Configuration{ 2 });
    EXPECT_FALSE(sequencer.next());
    report(2);
    EXPECT_EQ(sequencer.next().value().configuration, Configuration{ 0 });
}

TEST(joiner, repeats_a_probe_that_one_receiver_wants_for_its_steps_and_no_other)
{
    for (const bool on_purpose : { false, true }) {
        Joiner joiner(2, 1);
        const Measurement measurement = { { { 0, 1 } }, 3.0 };
        EXPECT_FALSE(joiner.voided(1, measurement.probe, on_purpose));
        const auto joined = joiner.measured(0, measurement).value().measurement;
        EXPECT_EQ(joined.has_value(), !on_purpose);
        if (joined) {
            EXPECT_THAT(joined->powers, testing::ElementsAre(3.0, testing::IsNan()));
        }
    }
}

} // namespace
} // namespace gr::irs
