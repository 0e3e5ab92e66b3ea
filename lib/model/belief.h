// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/observation.h"
#include "model/waves/wave_fit.h"
#include "surface/channel.h"

namespace gr::irs::model {

//! What the observations say of one channel. It chooses nothing. Powers are in units of
//! scale(), and configurations hold one state for each column of matrix().
class Belief
{
public:
    //! Without a `hint`, the prior is independent elements alone.
    Belief(const LogView& log,
           const FitOptions& options,
           const std::optional<WaveHint>& hint = {});

    double scale() const { return d_scale; }
    //! One for each row of matrix(), which are the log's unless it repeats few probes.
    const std::vector<float>& powers() const { return d_powers; }
    ProbeMatrix& matrix() { return d_matrix; }
    const ProbeMatrix& matrix() const { return d_matrix; }
    const Posterior& posterior() const { return d_posterior; }

    //! The strongest first. None if the elements seem independent.
    const std::vector<FittedWave>& waves() const { return d_waves; }
    //! Candidates::log_factor, if there are waves: evidence of an effect.
    double wave_log_factor() const { return d_wave_log_factor; }

    //! For a fit to other powers with the same prior, valid until this belief changes.
    FitOptions with_this_prior(FitOptions options) const;

    //! Puts another fit to matrix() in the place of posterior().
    void adopt(Posterior posterior);

    //! False if no element ever moved or all powers are equal.
    bool informative() const { return d_informative; }

    //! The posterior mean, with one path per column.
    const Channel& channel() const { return d_channel; }
    //! A surface of the columns, with the fitted states.
    const Surface& surface() const { return d_surface; }

    //! A channel drawn from the posterior.
    Channel draw(Random& random) const;

    //! Noise included, as in the next.
    double expected_power(const Configuration& configuration) const;
    //! The mean over uniformly random probes.
    double expected_random_power() const;

private:
    void average_repeats(const LogView& log);

    double d_scale;
    std::vector<float> d_powers;
    ProbeMatrix d_matrix;
    bool d_informative = false;
    Posterior d_posterior;
    std::vector<FittedWave> d_waves;
    std::vector<Component> d_components;
    double d_wave_log_factor = -INFINITY;
    Surface d_surface;
    Channel d_channel;
};

} // namespace gr::irs::model
