// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/method.h"
#include "core/tally.h"

namespace gr::irs {
namespace {

//! Keeps the probe with the largest power. The tally only judges whether there is an
//! effect.
class RandomMaxSampling : public Method
{
public:
    explicit RandomMaxSampling(const Surface& surface) : d_tally(surface) {}

    void tell(const Configuration& configuration, double power) override
    {
        d_tally.add(configuration, power);
        if (power > d_power) {
            d_power = power;
            d_strongest = configuration;
        }
    }

    Result best() override
    {
        Result result = d_tally.assess();
        result.configuration = d_strongest;
        return result;
    }

private:
    Tally d_tally;
    Configuration d_strongest;
    double d_power = -1.0;
};

} // namespace

std::unique_ptr<Method> make_rms(const Surface& surface,
                                 const SearchSettings& /*settings*/)
{
    return std::make_unique<RandomMaxSampling>(surface);
}

} // namespace gr::irs
