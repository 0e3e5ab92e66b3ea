// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "support/expect.h"
#include "support/link_bench.h"

#include <future>

namespace gr::irs {
namespace {

//! The sequence numbers of all that wait.
std::vector<std::uint64_t> drained(Mailbox& mailbox)
{
    std::vector<std::uint64_t> numbers;
    while (const auto probe = mailbox.take_by(0)) {
        numbers.push_back(probe->sequence);
    }
    return numbers;
}

TEST(mailbox, forgets_what_a_newer_run_or_a_withdrawal_replaces_but_never_a_best)
{
    Mailbox mailbox({}, {});
    mailbox.push({ {}, Kind::probe, 0, 1 });
    mailbox.push({ {}, Kind::best, 0, 2 });
    mailbox.push({ {}, Kind::probe, 1, 3 });
    mailbox.push({ {}, Kind::probe, 2, 4 });
    mailbox.push({ {}, Kind::check, 2, 5 });
    EXPECT_THAT(drained(mailbox), testing::ElementsAre(2, 4, 5));
    Probe withdrawing = { {}, Kind::probe, 2, 7 };
    withdrawing.withdraws = true;
    mailbox.push({ {}, Kind::probe, 2, 6 });
    mailbox.push(withdrawing);
    EXPECT_THAT(drained(mailbox), testing::ElementsAre(7));
}

TEST(mailbox, is_bounded_and_drops_the_run_that_a_link_abandons)
{
    Mailbox mailbox({}, {});
    for (std::size_t i = 0; i < Mailbox::capacity; ++i) {
        mailbox.push({ {}, Kind::probe, 4, i });
    }
    EXPECT_REFUSED(mailbox.push({ {}, Kind::probe, 4 }), "waiting already");
    EXPECT_FALSE(mailbox.take_ahead(5));
    EXPECT_FALSE(mailbox.take_of_run(5));
    EXPECT_TRUE(mailbox.take_of_run(4));
    EXPECT_EQ(mailbox.take().sequence, 1U);
    EXPECT_EQ(mailbox.abandon(), 4U);
    EXPECT_THAT(drained(mailbox), testing::IsEmpty());
}

TEST(mailbox, wakes_a_link_that_waits_on_another_thread)
{
    Mailbox mailbox({}, {});
    std::promise<std::uint64_t> taken;
    auto link = std::async(std::launch::async, [&] {
        mailbox.hold_until(host_now_ns() + to_ns(3600));
        taken.set_value(mailbox.take().sequence);
        mailbox.sleep_until(host_now_ns() + to_ns(3600));
    });
    mailbox.hurry();
    mailbox.push({ {}, Kind::probe, 0, 9 });
    EXPECT_EQ(taken.get_future().get(), 9U);
    mailbox.close();
    EXPECT_THROW(link.get(), Stopped);
}

} // namespace
} // namespace gr::irs
