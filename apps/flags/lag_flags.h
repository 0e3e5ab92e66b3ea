// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/search.h>

namespace gr::irs::app {

//! How the instrument lags, for users who know. With none of them it is learned.
class LagFlags
{
public:
    void declare(Flags& flags);
    std::optional<Lag> lag() const;

private:
    std::optional<double> d_delay;
    std::optional<double> d_weight;
    std::optional<int> d_renewal;
    bool d_linear = false;
};

} // namespace gr::irs::app
