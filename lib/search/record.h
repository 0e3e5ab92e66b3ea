// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/observation.h"

namespace gr::irs {

/*!
 * The measurements that a tally cannot vouch for, up to a bounded number.
 *
 * A tally's sums test an answer only if the probes are random. So this looks at the first
 * few, and if they are, keeps no more until it notices a search or a codebook that starts
 * again. From then on it keeps all that it has room for.
 */
class Record
{
public:
    explicit Record(const Surface& surface);

    //! Returns true if this is the first measurement to be kept after a pause.
    bool add(const Configuration& configuration, double power)
    {
        ++d_told;
        return (!d_paused || d_told % watch_period < 2 || d_told <= d_longest_period) &&
               keep(configuration, power);
    }

    bool paused() const { return d_paused; }
    //! Valid until add().
    model::LogView view() const
    {
        return { d_surface, d_probes.data(), d_powers.data(), d_powers.size() };
    }
    //! How many measurements came before those of view().
    std::uint64_t skipped() const { return d_skipped; }

private:
    //! While it is paused, one pair of neighbours in so many is compared.
    static constexpr std::uint64_t watch_period = 32;

    bool keep(const Configuration& configuration, double power);
    bool ends_pause(const Configuration& configuration);

    const Surface& d_surface;
    std::size_t d_room;
    std::uint64_t d_longest_period; //!< of a codebook whose repeats would mislead a tally
    std::vector<std::uint8_t> d_probes;
    std::vector<double> d_powers;
    Configuration d_watched;
    std::uint64_t d_told = 0;
    std::uint64_t d_skipped = 0;
    bool d_paused = false;
};

} // namespace gr::irs
