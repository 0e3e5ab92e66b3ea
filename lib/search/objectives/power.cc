// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/objective.h"

namespace gr::irs {
namespace {

//! One power, as strong as it can be.
class Power : public Objective
{
public:
    double score(const std::vector<double>& powers) const override { return powers[0]; }

    Configuration best(const std::vector<Channel>& channels,
                       const Surface& surface) const override
    {
        return optimum(channels[0], surface);
    }
};

} // namespace

std::unique_ptr<Objective> make_power(const SearchSettings& /*settings*/)
{
    return std::make_unique<Power>();
}

} // namespace gr::irs
