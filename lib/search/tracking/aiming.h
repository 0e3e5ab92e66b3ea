// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

namespace gr::irs {

/*!
 * Searches for a beam that is good enough to follow, for as long as that takes, in
 * bounded memory.
 *
 * A weak signal or rich scatter needs a long log, and a room that moves fits none. So two
 * searches share the surface, in stretches of 48 probes:
 *
 * - A long one has a run's default budget, hears every probe, and starts again if it
 *   fails. It chooses the probes of the first stretch.
 * - A short one starts afresh for one stretch, and counts only if it finds a clear wave.
 *   It gets every other stretch, or three of four if the lost beam came from waves.
 *   Without a grid there is none.
 */
class Aiming
{
public:
    //! `settings` are those of the search that tracks. Each `loss` has its own probes.
    //! `had_waves` says that the beam that was lost came from waves.
    Aiming(SearchSettings settings, std::uint64_t loss, bool had_waves);

    //! If `now`, it never waits for measurements.
    std::optional<Configuration> ask(bool now);

    //! Returns the result once there is one with an effect.
    std::optional<Result> tell(const Configuration& configuration,
                               const std::vector<double>& powers);

    //! Nothing before the first measurement.
    std::optional<Result> best() const;

private:
    Search fresh_search(std::uint64_t probes);
    //! Whether the stretch of probes that begins now is a short search's.
    bool lends() const;

    SearchSettings d_settings;
    bool d_had_waves;
    Search d_long;
    std::uint64_t d_told = 0; //!< to that
    std::optional<Search> d_short;
    std::optional<Result> d_failed; //!< of the long search before
};

} // namespace gr::irs
