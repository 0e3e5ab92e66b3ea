// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"
#include "model/instrument.h"

#include <functional>

namespace gr::irs::model {

//! What the first `size` observations say of each power, and of its instrument.
struct Beliefs {
    std::size_t size = 0;
    std::vector<Belief> each = {};
    std::vector<Instrument> instruments = {};
    const Aperture* aperture = nullptr; //!< null if no waves are looked for
    std::vector<Candidates>
        candidates = {}; //!< then for each receiver, its likeliest waves

    //! What the belief about that power was fitted to. Valid until an observation is
    //! added.
    LogView log(const Observations& observations, std::size_t power) const
    {
        return instruments[power].read(observations.with_gaps(power, size));
    }

    void cross_validate();
};

//! Fits a belief to each power, on all cores. A receiver's bands have waves of the same
//! shapes, so only a few bands are scanned, and every band weighs what those have found.
class Believer
{
public:
    //! Without a `grid` it looks for no waves.
    Believer(const std::optional<Grid>& grid, int receivers, int bands);

    std::size_t scans() const { return d_scans.size(); }

    using OptionsFor = std::function<FitOptions(const LogView&)>;

    //! The answer does not depend on earlier calls. It must not outlive the believer.
    //! `earlier` is as for Belief: one for each power, or none.
    Beliefs believe(const Observations& observations,
                    std::size_t size,
                    const OptionsFor& options_for,
                    const std::vector<Belief>& earlier = {});

private:
    std::vector<Candidates> find_waves(const std::vector<LogView>& logs);

    std::size_t d_bands;
    std::size_t d_scanned_bands;
    std::vector<WaveSearch> d_scans; //!< by receiver, then scanned band
};

} // namespace gr::irs::model
