// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/method.h"

namespace gr::irs {

/*!
 * Finds out how an instrument lags, by holding random probes for a few readings each.
 *
 * A prompt instrument shows itself with the first, which takes two readings. The test
 * begins only once a beam could have been found without it, and its probes are as good as
 * any random ones afterwards.
 */
class LagTest
{
public:
    static constexpr std::uint64_t first = 32;

    explicit LagTest(const Task& task);

    //! Nothing if probe number `index` is not the test's. `told` is how many it has
    //! taken.
    std::optional<Configuration> probe(std::uint64_t index, std::uint64_t told);

    //! Takes the log after each observation, and the method that takes it as prompt.
    //! When it is over, it returns the lags that the repeats leave open, the one to take
    //! by default first.
    std::vector<Lag> take(const model::Observations& log, Method& prompt);

    //! Whether it does not take place, or is over.
    bool is_off() const { return d_off; }

private:
    Configuration held() const;

    const Task& d_task;
    bool d_off;
    bool d_effect = false; //!< the first probes showed one as they were told
    std::uint64_t d_block_start = first;
    std::uint64_t d_block = 0;
    std::uint64_t d_block_end = first;
};

} // namespace gr::irs
