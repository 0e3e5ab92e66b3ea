// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lanes.h"
#include "model/waves/tilts.h"

namespace gr::irs::model {

/*!
 * Ranks all waves by how much of the powers each explains.
 *
 * If one wave gives a probe the field z, the power is |direct + c·z|² plus noise: a
 * linear function of Re z, Im z and |z|², with or without a direct path. The scan keeps
 * the sums that this regression needs, for every tilt of every bend, so each probe is
 * handled once.
 */
class WaveScan
{
public:
    struct Row {
        //! Each element's response; their squares should add up to about 1.
        std::vector<Tilts::Value> responses;
        float power;  //!< of a mean near 1
        float weight; //!< in the regression
    };

    WaveScan(const Aperture& aperture, bool two_states);

    //! Adds those of `rows` that it has not had yet.
    void catch_up(const std::vector<Row>& rows);

    struct Peak {
        Shape shape;
        double explained; //!< share of the powers' weighted variance, less for an
                          //!< unlikely bend
    };
    //! The best waves, the best first, no two of them at neighbouring tilts.
    std::vector<Peak> peaks(std::size_t most) const;


private:
    //! Weighted sums for eight tilts, with x = Re z, y = Im z, q = |z|² and p the power.
    struct Sums {
        Lanes x, y, xx, xy, yy, xq, yq, qq, xp, yp, qp;
    };

    std::size_t blocks() const { return (d_tilts.size() + lane_count - 1) / lane_count; }
    void add(const Row* rows, std::size_t count, Sums* sums) const;

    Tilts d_tilts;
    std::vector<Shape> d_bends;
    std::vector<double> d_log_priors;
    std::vector<std::vector<Tilts::Value>> d_bend_paths;
    std::vector<Sums> d_sums; //!< by bend, then block of tilts
    std::size_t d_rows = 0;
    double d_weights = 0.0;
    double d_powers = 0.0;
    double d_squares = 0.0;
};

} // namespace gr::irs::model
