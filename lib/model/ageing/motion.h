// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/ageing/learned_rate.h"
#include "model/waves/aperture.h"

#include <array>
#include <optional>

namespace gr::irs::model {

/*!
 * What a moving antenna does to all paths together: it turns them by a phase that is
 * smooth over the grid. That phase has six terms, each with a velocity: one common to all
 * paths, and the five of a wave's Shape. A Kalman filter follows them; equation (1) of
 * docs/theory/tracking.md.
 */
class Motion
{
public:
    static constexpr int terms = 1 + term_count;
    static constexpr int size = 2 * terms;
    //! Radians, root mean square over the grid.
    using Terms = std::array<double, terms>;
    //! The terms, then their velocities per probe.
    using State = std::array<double, size>;

    //! Without a grid there is only the common term.
    Motion(int elements, const std::optional<Grid>& grid);

    const Aperture& aperture() const { return d_aperture; }

    //! exp(j·phase) of each path, `ahead` probes from now and with `shift` added.
    std::vector<Complex> turns(double ahead, const Terms& shift = {}) const;

    //! The derivatives of a reading by the state, from those by each path's phase.
    State derivatives(const std::vector<double>& by_phase) const;
    //! Makes derivatives by the state before advance() those by the state after it.
    static void carry(State& derivatives);

    //! One probe's time passes.
    void advance();

    //! Of a reading with these derivatives, from the uncertainty of the state.
    double variance(const State& derivatives) const;
    //! Takes in a reading that is `error` above its forecast, whose whole variance is
    //! `variance`. Returns the change of the state.
    State correct(const State& derivatives, double error, double variance);

    void turn_by(const Shape& shape);

    //! Something has begun to move, at a speed that is not known.
    void expect_movement();

    //! One standard deviation of each term, with a random sign.
    Terms draw_errors(Random& random) const;

private:
    //! The common term, and the others. The first turns some 30 times as fast.
    static int group_of(int index) { return index % terms == 0 ? 0 : 1; }
    State times_covariance(const State& x) const;

    Aperture d_aperture;
    Shape
        d_per_rad = {}; //!< a Shape's factor for one radian; 0 if the grid cannot show it
    Terms d_agility = { 1.0 }; //!< each term's variance of acceleration, over its rate
    State d_mean = {};
    std::array<State, size> d_covariance = {};
    std::array<LearnedRate, 2> d_rates;
    std::array<State, 2> d_sensitivities = {}; //!< of the mean to each rate's logarithm
};

} // namespace gr::irs::model
