// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/parallel.h"
#include "support/hidden_channel.h"

#include <gnuradio/irs/interruption.h>
#include <gnuradio/irs/simulation.h>
#include <gtest/gtest.h>

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

namespace gr::irs {
namespace {

TEST(parallel, calls_within_jobs_share_the_limit_of_threads)
{
    for (const auto& [jobs, threads] :
         { std::pair(1, 1), { 5, 1 }, { 2, 2 }, { 2, 5 } }) {
        std::mutex mutex;
        std::set<std::thread::id> seen;
        std::atomic<int> calls = 0;
        const auto inner = [&](std::size_t) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            const std::lock_guard lock(mutex);
            seen.insert(std::this_thread::get_id());
            ++calls;
        };
        for_each_in_parallel(
            jobs, [&](std::size_t) { for_each_in_parallel(20, inner); }, threads);
        EXPECT_EQ(calls, 20 * jobs);
        EXPECT_LE(seen.size(), threads);
    }
}

TEST(parallel, a_sweep_on_one_thread_starts_no_other_for_several_powers)
{
    Trial trial = { { 8, 2, 40 } };
    trial.search.receivers = 4;
    // The progress is told from within a trial's job, as a fit is called.
    int others = 0;
    const auto caller = std::this_thread::get_id();
    sweep(trial, { "levels", { 2 }, { "fit" }, 2, 1 }, [&](std::uint64_t) {
        for_each_in_parallel(20, [&](std::size_t) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            others += std::this_thread::get_id() != caller ? 1 : 0;
        });
    });
    EXPECT_EQ(others, 0);
}

TEST(parallel, an_error_or_an_interrupt_ends_the_jobs_on_other_threads)
{
    const auto caller = std::this_thread::get_id();
    for (const bool interrupt : { false, true }) {
        std::atomic<bool> begun = false;
        const InterruptScope scope([&] { return interrupt && begun; });
        const auto job = [&](std::size_t) {
            while (std::this_thread::get_id() != caller) {
                begun = true;
                interruption_point();
            }
            while (!begun) {
                std::this_thread::yield();
            }
            if (!interrupt) {
                throw std::length_error("the cause");
            }
        };
        if (interrupt) {
            EXPECT_THROW(for_each_in_parallel(2, job, 2), Interrupted);
        } else {
            EXPECT_THROW(for_each_in_parallel(2, job, 2), std::length_error);
        }
    }
}

TEST(parallel, a_search_that_is_interrupted_within_a_fit_gives_the_same_best)
{
    HiddenChannel channel(Surface(36, 2), 1.0, 1e-2);
    SearchSettings settings = channel.settings("fit", 100);
    settings.columns = 6;
    const auto told = [&] {
        HiddenChannel own = channel;
        Search search(settings);
        while (const auto probe = search.ask()) {
            search.tell(*probe, own.measure(*probe));
        }
        return search;
    };
    const Result whole = told().best();
    for (int points : { 1, 2, 5, 30, 200 }) {
        const Search search = told();
        {
            const InterruptScope scope([&] { return --points == 0; });
            EXPECT_THROW(search.best(), Interrupted);
        }
        EXPECT_EQ(search.best().model.value().paths, whole.model.value().paths);
    }
}

} // namespace
} // namespace gr::irs
