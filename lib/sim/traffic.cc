// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/traffic.h"

#include "base/checks.h"

#include <algorithm>

namespace gr::irs {

Traffic::Traffic(double share, double rate_hz, Random random)
    : d_share(in_range("a link's share of the time", share, 0, 1)),
      d_rate_hz(rate_hz),
      d_random(random)
{
}

bool Traffic::advance(std::size_t least_length)
{
    if (d_sent >= d_period) {
        constexpr double shortest_s = 1e-3;
        constexpr double longest_s = 4e-3;
        const double length_s =
            shortest_s + (longest_s - shortest_s) * d_random.uniform();
        const double gap_s = -std::log(1 - d_random.uniform()) *
                             (shortest_s + longest_s) / 2 * (1 / d_share - 1);
        d_sent = 0;
        d_length = std::max<std::uint64_t>(length_s * d_rate_hz, least_length);
        d_period =
            d_length + static_cast<std::uint64_t>(std::min(gap_s * d_rate_hz, 1e18));
    }
    return d_sent++ < d_length;
}

Traffic::Sample Traffic::send(Sample payload, const std::vector<Sample>& preamble)
{
    if (!advance(preamble.size())) {
        return 0.0F;
    }
    return d_sent <= preamble.size() ? preamble[d_sent - 1] : payload;
}

std::complex<double> Traffic::send_noise()
{
    return advance(0) ? d_random.gaussian() : 0.0;
}

} // namespace gr::irs
