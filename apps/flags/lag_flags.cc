// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/lag_flags.h"

#include "base/checks.h"

namespace gr::irs::app {

void LagFlags::declare(Flags& flags)
{
    flags.add("--report-delay",
              d_delay,
              "Each reading is so many readings late; 0 says that they are prompt "
              "(default: learn this and the next three)");
    flags.add("--report-weight",
              d_weight,
              "The share of a reading that is new; the rest is the last reading");
    flags.add("--report-linear", d_linear, "That mean is of linear powers, not of dB");
    flags.add("--report-renewal",
              d_renewal,
              "The value changes only at every so many readings");
}

std::optional<Lag> LagFlags::lag() const
{
    if (d_linear && !d_weight) {
        refuse("--report-linear needs --report-weight");
    }
    if (!d_delay && !d_weight && !d_renewal) {
        return std::nullopt;
    }
    return Lag{
        d_delay.value_or(0), d_weight.value_or(1), !d_linear, d_renewal.value_or(1)
    };
}

} // namespace gr::irs::app
