// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/lag_test.h"
#include "assess/lag_verdict.h"


#include <array>

namespace gr::irs {
namespace {

//! Unequal lengths tell each delay from every other.
constexpr std::array<std::uint64_t, 8> block_lengths = { 2, 3, 2, 4, 3, 5, 2, 4 };

} // namespace

// A caller that plans ahead has paired probes and readings by its own clock.
LagTest::LagTest(const Task& task)
    : d_task(task),
      d_off(task.settings.lag || task.settings.method != "adaptive" ||
            task.settings.lookahead > 0 || task.settings.probes < 2 * first)
{
}

Configuration LagTest::held() const
{
    return random_configuration(d_task.surface,
                                Random(d_task.settings.seed, Purpose::trial, d_block));
}

std::optional<Configuration> LagTest::probe(std::uint64_t index, std::uint64_t told)
{
    d_off = d_off || (index >= first && index > told);
    return d_off || index < first ? std::nullopt : std::optional(held());
}

std::vector<Lag> LagTest::take(const model::Observations& log, Method& prompt)
{
    const std::uint64_t size = log.size();
    if (!d_off && size > first) {
        d_off = held() != log.with_gaps(0, size).configuration(size - 1);
    }
    if (d_off || size < d_block_end) {
        return {};
    }
    if (size == first) {
        d_effect = prompt.best().effect;
    }
    const bool ends = size - first >=
                      std::min<std::uint64_t>(d_task.settings.probes, most_lag_rows) / 4;
    const LagVerdict verdict = assess_lag(
        log, *d_task.objective, { first, d_block_start, d_block, d_effect, ends });
    d_off = !verdict.open.empty();

    // A slow filter shows its weight only once it has had time to settle. Seldom renewals
    // show the delay only if they fall at different places in a block.
    const Lag& lag = verdict.likeliest;
    const double stretch = verdict.suspected ? std::max(0.55 / lag.weight, 1.0) : 1.0;
    d_block_start = size;
    d_block_end +=
        std::lround(block_lengths[d_block++ % block_lengths.size()] * stretch) *
            lag.renewal +
        (lag.renewal > 1 ? 1 : 0);
    return verdict.open;
}

} // namespace gr::irs
