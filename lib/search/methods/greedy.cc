// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/baseline.h"

namespace gr::irs {
namespace {

//! Tries the other states of one element after the other, and keeps each change that
//! raises the power. A pass starts by measuring the configuration so far.
class Greedy : public Baseline
{
public:
    using Baseline::Baseline;

private:
    std::optional<Configuration> candidate(std::uint64_t index) override
    {
        if (!measured_all_before(index)) {
            return std::nullopt;
        }
        const std::uint64_t levels = task().surface.levels();
        const std::uint64_t step = index % (1 + task().surface.elements() * (levels - 1));
        Configuration probe = strongest();
        if (step > 0) {
            const std::uint64_t other = (step - 1) % (levels - 1);
            std::uint8_t& state = probe[(step - 1) / (levels - 1)];
            d_first_state = other == 0 ? state : d_first_state;
            state = (d_first_state + 1 + other) % levels;
        }
        return probe;
    }

    std::uint8_t d_first_state = 0; //!< of the element whose turn it is
};

} // namespace

std::unique_ptr<Method> make_greedy(const Task& task)
{
    return std::make_unique<Greedy>(task);
}

} // namespace gr::irs
