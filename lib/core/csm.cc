// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/method.h"
#include "core/tally.h"

namespace gr::irs {
namespace {

//! Each element takes the state under which the mean power was largest.
class ConditionalSampleMean : public Method
{
public:
    explicit ConditionalSampleMean(const Surface& surface) : d_tally(surface) {}

    void tell(const Configuration& configuration, double power) override
    {
        d_tally.add(configuration, power);
    }

    Result best() override
    {
        Result result = d_tally.assess();
        for (int n = 0; n < d_tally.surface().elements(); ++n) {
            result.configuration.push_back(d_tally.strongest_state(n));
        }
        return result;
    }

private:
    Tally d_tally;
};

} // namespace

std::unique_ptr<Method> make_csm(const Surface& surface,
                                 const SearchSettings& /*settings*/)
{
    return std::make_unique<ConditionalSampleMean>(surface);
}

} // namespace gr::irs
