// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/forecast.h"
#include "model/observation.h"
#include "model/waves/wave_fit.h"
#include "surface/channel.h"

namespace gr::irs::model {

//! What the observations say of one channel. It chooses nothing. Powers are in units of
//! scale(), and configurations hold one state for each column of matrix().
class Belief
{
public:
    //! Without a `hint`, the prior is independent elements alone. `earlier` is the belief
    //! of a part of the log; it serves as a further start if it has found a response.
    Belief(const LogView& log,
           const FitOptions& options,
           const std::optional<WaveHint>& hint = {},
           const Belief* earlier = nullptr);

    double scale() const { return d_scale; }
    //! One for each row of matrix(), which are the log's unless it repeats few probes.
    const std::vector<float>& powers() const { return d_powers; }

    const ProbeMatrix& matrix() const { return d_matrix; }
    const Posterior& posterior() const { return d_posterior; }

    //! The strongest first. None if the elements seem independent.
    const std::vector<FittedWave>& waves() const { return d_waves; }
    //! Candidates::log_factor, if there are waves: evidence of an effect.
    double wave_log_factor() const { return d_wave_log_factor; }

    //! Predicts each fifth of the powers from the rest. Those fits are further starts for
    //! the solver too, so the posterior may improve.
    void cross_validate();
    //! Empty before cross_validate().
    const Forecast& forecast() const { return d_forecast; }
    //! Whether the forecast used the waves, which were chosen with all of the powers.
    bool forecast_by_waves() const { return d_wave_log_factor > convincing_log_factor; }
    //! The same forecast of other powers, without waves.
    Forecast forecast_of(const std::vector<float>& powers) const;

    //! False if no element ever moved or all powers are equal.
    bool informative() const { return d_informative; }

    //! Whether the evidence made it learn more of the response than it was told to.
    bool found_response() const { return d_found_response; }
    const Response& response() const { return d_posterior.response; }

    //! The posterior mean, with one path per column.
    const Channel& channel() const { return d_channel; }
    //! A surface of the columns, with the fitted states.
    const Surface& surface() const { return d_surface; }

    //! u for each column: the mean of its elements'.
    std::vector<Complex> responses(const Configuration& configuration) const;
    Complex field(const Configuration& configuration) const;

    //! The channel without coupling that has the same field at that configuration, and
    //! the same slope in each column's state. It is channel() if there is no coupling.
    Channel tangent(const Configuration& configuration) const;
    //! The same of a channel drawn from the posterior.
    Channel draw(const Configuration& configuration, Random& random) const;

    //! Noise included, as in the next.
    double expected_power(const Configuration& configuration) const;
    //! The mean over uniformly random probes.
    double expected_random_power() const { return bare_random_power() + d_coupled_power; }
    //! The same without what coupling adds.
    double bare_random_power() const;

private:
    void average_repeats(const LogView& log);
    WaveFit best_fit(const std::optional<WaveHint>& hint, const Belief* earlier);
    WaveFit carried_over(const Belief& earlier);
    void adopt(Posterior posterior);
    Channel tangent_of(const Channel& channel,
                       const Response& response,
                       const Configuration& configuration) const;
    double power_of_coupling() const;

    FitOptions d_options;
    std::vector<Complex> d_given_states;
    double d_scale;
    std::vector<float> d_powers;
    ProbeMatrix d_matrix;
    bool d_informative = false;
    bool d_found_response = false;
    Posterior d_posterior;
    Forecast d_forecast;
    std::vector<FittedWave> d_waves;
    std::vector<Component> d_components;
    double d_wave_log_factor = -INFINITY;
    Surface d_surface;
    Channel d_channel;
    double d_coupled_power = 0.0; //!< that coupling adds to random probes
};

} // namespace gr::irs::model
