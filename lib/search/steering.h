// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/aim.h"

namespace gr::irs {

/*!
 * Draws the probes that should add most to the power of the final configuration.
 *
 * A power reading sees the part of each path that lies along the total field, and sees it
 * best when that field is well above the noise. So each element tosses a coin between two
 * states, chosen so that their difference lies along the error of the element's path
 * while their mean adds to the field. With several powers that field is their sum, each
 * weighted by what it does for the objective, so the weakest receiver's errors count
 * most.
 */
class Steering
{
public:
    //! `noise_in_db` says that a reading's error grows with it, as rounding to whole dB
    //! does.
    Steering(const Surface& surface, const Aim& aim, bool noise_in_db, Random random);

    Configuration draw(Random random) const;

    struct Coin {
        std::uint8_t heads;
        std::uint8_t tails;
        float swing; //!< what heads adds across the field, and tails takes away
    };

    //! A coin for each element, for one direction and strength of the field.
    struct CoinSet {
        std::vector<Coin> coins;
        double lean; //!< of the mean field, across that direction
    };

private:
    std::vector<CoinSet> d_coin_sets;
};

} // namespace gr::irs
