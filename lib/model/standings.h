// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/configuration.h>

#include <map>
#include <optional>

namespace gr::irs {

//! A configuration and its measurements. They are amplitudes, √power, whose noise hardly
//! depends on their size.
struct Runner {
    Configuration configuration;
    std::uint64_t index = 0; //!< of its first measurement, among all
    std::vector<double> amplitudes = {};
    //! From three on, without the highest and the lowest tenth, or at least one of each.
    double mean = 0.0;

    double count() const { return static_cast<double>(amplitudes.size()); }
};

//! What repeated measurements say of configurations, with no model of how they are
//! related.
class Standings
{
public:
    void add(const Configuration& configuration, double amplitude);

    std::uint64_t measurements() const { return d_measurements; }
    const std::vector<Runner>& runners() const { return d_runners; }
    //! Null if it was never measured.
    const Runner* find(const Configuration& configuration) const;

    //! By its mean less one standard error, so that one lucky reading does not lead.
    const Runner& leader() const;
    const Runner& weakest() const;
    double mean_power() const;

    //! Standard deviation of one measurement; 0 before the first repeat.
    double noise() const { return d_noise; }

    //! Two repeats in a row are a duel if earlier measurements made one the favourite.
    double wins() const { return d_wins; } //!< of the favourite
    double losses() const { return d_losses; }
    //! Whether the favourites have lost so many duels that their order does not hold.
    bool upset() const { return d_losses >= 3 && 3 * d_losses >= d_wins; }

private:
    //! A repeat, and on which side of all runners' mean it was expected.
    struct Duellist {
        bool favourite;
        double amplitude;
    };

    void duel(const Duellist& second);
    void estimate_noise(double change);

    std::vector<Runner> d_runners;
    std::map<Configuration, std::size_t> d_places;
    std::uint64_t d_measurements = 0;
    double d_sum_of_means = 0.0;

    std::vector<double> d_changes; //!< from one measurement of a runner to its next
    double d_noise = 0.0;

    std::optional<Duellist> d_waiting;
    double d_wins = 0.0; //!< of the favourite
    double d_losses = 0.0;
};

} // namespace gr::irs
