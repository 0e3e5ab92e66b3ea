// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "model/posterior.h"
#include "surface/channel.h"

namespace gr::irs::model {

//! Measurements in the order in which they were told. It does not own them.
struct LogView {
    const Surface& surface;
    const std::uint8_t* probes; //!< one configuration after the other
    const double* powers;
    std::size_t size;

    const std::uint8_t* probe(std::size_t t) const
    {
        return probes + t * surface.elements();
    }
};

//! The posterior of a log, and what follows from it. Powers are in units of scale().
class Estimate
{
public:
    Estimate(const LogView& log, const FitOptions& options);

    double scale() const { return d_scale; }
    //! One for each row of matrix(), which are the log's unless it repeats few probes.
    const std::vector<float>& powers() const { return d_powers; }
    ProbeMatrix& matrix() { return d_matrix; }
    const ProbeMatrix& matrix() const { return d_matrix; }
    const Posterior& posterior() const { return d_posterior; }

    //! Puts another fit to matrix() in the place of posterior().
    void adopt(Posterior posterior);

    //! False if no element ever moved or all powers are equal.
    bool informative() const { return d_informative; }

    //! The posterior mean, with one path per column.
    const Channel& channel() const { return d_channel; }
    //! One state per column: the optimum of channel().
    const Configuration& best() const { return d_best; }
    //! A surface of the columns, with the fitted states.
    const Surface& surface() const { return d_surface; }

    //! A channel drawn from the posterior.
    Channel draw(Random& random) const;

    //! Expected power of best() over that of uniformly random probes, noise included.
    double predicted_gain() const;

    //! Expected signal power of the true optimum over that of best().
    double expected_loss() const;

private:
    void average_repeats(const LogView& log);

    double d_scale;
    std::vector<float> d_powers;
    ProbeMatrix d_matrix;
    bool d_informative = false;
    Posterior d_posterior;
    Surface d_surface;
    Channel d_channel;
    Configuration d_best;
};

} // namespace gr::irs::model
