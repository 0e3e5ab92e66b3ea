// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/channel.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

constexpr int max_receivers = 64;
constexpr int max_bands = 256;

//! How one power depends on the configuration: |field|² + noise.
struct Reception {
    Channel channel;
    std::vector<Complex> states;
    double noise = 0.0;

    double power(const Configuration& configuration) const;
    //! Over uniformly random configurations.
    double mean_power() const;
};

/*!
 * What "best" means. Powers and channels come in the order of an Observation's powers.
 *
 * Every objective is a weighted power mean (Σ w·p^q)^(1/q) of the served powers: q = 1 is
 * their sum, q → 0 their geometric mean, whose logarithm is the sum rate, and q → −∞ the
 * weakest. With nulls, that is divided by the mean of the nulled powers.
 */
class Objective
{
public:
    //! The exponent q that stands for −∞.
    static constexpr int weakest = -(1 << 30);

    //! Refuses settings that make no objective.
    explicit Objective(const SearchSettings& settings);

    std::size_t powers() const { return d_terms.size(); }
    bool serves(std::size_t power) const { return d_terms[power].share > 0; }
    bool nulls(std::size_t power) const { return d_terms[power].leak > 0; }
    bool counts(std::size_t power) const { return serves(power) || nulls(power); }
    bool serves_any() const { return d_served > 0; }
    bool nulls_any() const { return d_nulled > 0; }
    //! The first power that is served, or with none, the first that is nulled.
    std::size_t first() const;
    //! One power, as strong as it can be.
    bool single() const { return powers() == 1 && !nulls_any(); }

    //! The same for only some of the powers. If none of those counts, it is unchanged.
    Objective only(const std::vector<bool>& kept) const;
    //! The same with an exponent of at least −`sharpness`, which is a power of 2.
    Objective softened(int sharpness) const;

    //! More is better. A ratio of two scores is a gain in power.
    double score(const std::vector<double>& powers) const;

    //! Orders rows that may have missed readings: first by how many of the powers that
    //! count were read, then by the score of those.
    struct Rank {
        std::size_t readings = 0;
        double score = 0.0;

        bool operator>(const Rank& other) const
        {
            return readings != other.readings ? readings > other.readings
                                              : score > other.score;
        }
    };
    Rank rank(const std::vector<double>& powers) const;
    //! Whether a row of that rank missed none of the powers that count.
    bool is_whole(const Rank& rank) const { return rank.readings == d_served + d_nulled; }

    //! The derivative of the score's logarithm by each power. That of the weakest power
    //! jumps, so it is softened first.
    std::vector<double> slopes(const std::vector<double>& powers) const;

    //! The score of a configuration. A null gains little below `null_floor` of its mean
    //! power, so that no served power is spent on a depth that no room would hold.
    double score_on(const std::vector<Reception>& receptions,
                    const Configuration& configuration) const;
    static constexpr double null_floor = 1e-3;

    //! The configuration with the highest score_on(). It is exact if one power counts and
    //! is served; otherwise it is the best of `starts` local searches.
    Configuration best(const std::vector<Reception>& receptions,
                       int starts = enough_starts) const;
    static constexpr int enough_starts = 48;
    //! The same by one local search, from a configuration that is already good.
    Configuration improve(const std::vector<Reception>& receptions,
                          const Configuration& start) const;

    //! The same for true channels, without noise.
    Configuration best(const std::vector<Channel>& channels,
                       const Surface& surface) const;
    double score_on(const std::vector<Channel>& channels,
                    const Surface& surface,
                    const Configuration& configuration) const;

private:
    struct Term {
        double gain;  //!< multiplies the power
        double share; //!< w; those of the served powers add up to 1
        double leak;  //!< the same for the nulled ones
    };

    void normalise();
    double served_mean(const std::vector<double>& powers) const;
    double leakage(const std::vector<double>& powers) const;
    std::optional<Configuration>
    exact_best(const std::vector<Reception>& receptions) const;

    int d_exponent;
    std::vector<Term> d_terms;
    std::size_t d_served = 0;
    std::size_t d_nulled = 0;
};

//! Which powers are not NaN, as Objective::only() takes it.
std::vector<bool> were_read(const std::vector<double>& powers);

struct ObjectiveEntry {
    const char* name;
    int exponent; //!< 1, 0, minus a power of 2, or Objective::weakest
};

//! Every objective. The first is the default.
const std::vector<ObjectiveEntry>& objectives();

} // namespace gr::irs
