// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"

#include <vector>

namespace gr::irs {

//! A link that sends packets of 1 to 4 ms at random moments. Each call is one sample.
class Traffic
{
public:
    using Sample = std::complex<float>;

    //! Its packets are on the air for `share` of the time.
    Traffic(double share, double rate_hz, Random random);

    //! The preamble at the start of a packet, `payload` after that, and 0 between
    //! packets.
    Sample send(Sample payload, const std::vector<Sample>& preamble);
    //! The same for symbols that are like noise of power 1, as OFDM's are.
    std::complex<double> send_noise();

private:
    //! False between packets.
    bool advance(std::size_t least_length);

    double d_share;
    double d_rate_hz;
    Random d_random;
    // Samples of the current packet and the gap after it.
    std::uint64_t d_sent = 0;
    std::uint64_t d_length = 0;
    std::uint64_t d_period = 0;
};

} // namespace gr::irs
