// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/ageing/motion.h"
#include "model/ageing/whitener.h"
#include "model/posterior.h"
#include "surface/channel.h"

#include <gnuradio/irs/search.h>

#include <deque>

namespace gr::irs::model {

/*!
 * A belief about a channel that changes. It starts from a fitted one, and takes one
 * reading at a time, in constant time and memory. The paths turn together by a Motion,
 * and each forgets its own value; both rates are learned. See docs/theory/tracking.md.
 *
 * Its clock is the count of probes. It chooses nothing.
 */
class AgeingBelief
{
public:
    //! `fitted` must have its variances, and paths that are not all 0.
    AgeingBelief(const Model& fitted, const std::optional<Grid>& grid);

    //! Moves on by one probe, and takes in its power. The configuration must keep most of
    //! the beam's field, since the model is made linear around that.
    void update(const Configuration& configuration, double power);
    //! Moves on by one probe that tells nothing.
    void pass();
    //! The room may have moved unseen, and may be moving still.
    void expect_movement();

    //! It was found elsewhere than it was thought to be.
    void turn_by(const Shape& shape);

    //! The mean, `ahead` probes after the last one, in the units of the powers.
    Channel channel(std::uint64_t ahead) const;
    //! The mean, moved by as much of its uncertainty as is worth testing. The same
    //! `random` with the other `sign` gives the opposite move.
    Channel perturbed(std::uint64_t ahead, Random random, double sign) const;

    const Aperture& aperture() const { return d_motion.aperture(); }

private:
    //! A reading, made linear: equation (2).
    struct Row {
        double residual = 0.0; //!< the logarithm of the amplitude over its forecast
        std::vector<Complex> by_path = {}; //!< the derivative is Re(by_path·change)
        Motion::State by_motion = {};
    };

    std::size_t elements() const { return d_paths.size() - 1; }
    void forget();
    void rescale(double factor);
    Row linearise(const Configuration& configuration, double power) const;
    Row whitened() const;
    void correct(const Row& row);
    //! Returns the noise's variance, given that of the forecast.
    double learn_noise(double error, double of_paths, double of_motion);

    std::vector<Complex> d_states;
    //! The direct path last. They leave out the motion, and have a mean power near 1.
    std::vector<PathBelief> d_paths;
    double d_direct_power = 0.0;
    double d_direct_share = 0.0; //!< of the last reading's amplitude
    double d_log_unit = 0.0;     //!< of the amplitude that a field of 1 is measured as
    LearnedRate d_forgetting;
    std::vector<Complex> d_sensitivity; //!< of the paths to that rate's logarithm
    Motion d_motion;

    std::deque<Row> d_rows; //!< the last few, the newest first
    Whitener d_whitener;
    // Running means of the squared error, and of the parts of it that the variances of
    // the paths and of the motion explain.
    double d_square = 1e-3;
    double d_usual_square = 1e-3;
    double d_square_of_paths = 0.0;
    double d_square_of_motion = 0.0;
};

} // namespace gr::irs::model
