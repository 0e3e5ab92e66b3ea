// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"
#include "search/method.h"

#include <functional>

namespace gr::irs {

//! What the first so many observations say of each power. Valid until one is added.
struct Beliefs {
    std::vector<model::LogView> logs = {};
    std::vector<model::Belief> each = {};
    std::vector<model::FitOptions> options = {}; //!< with which each was fitted
    //! For each receiver, its likeliest waves. Empty if none are looked for.
    std::vector<model::Candidates> candidates = {};
};

//! Fits a belief to each power, on all cores. A receiver's bands have waves of the same
//! shapes, so only a few bands are scanned, and every band weighs what those have found.
class Believer
{
public:
    explicit Believer(const Task& task);

    //! Null if no waves are looked for.
    const model::Aperture* aperture() const
    {
        return d_scans.empty() ? nullptr : &d_scans[0].aperture();
    }

    using OptionsFor = std::function<model::FitOptions(const model::LogView&)>;

    //! The answer does not depend on earlier calls.
    Beliefs believe(const model::Observations& observations,
                    std::size_t size,
                    const OptionsFor& options_for);

private:
    std::vector<model::Candidates> find_waves(const std::vector<model::LogView>& logs);

    std::size_t d_bands;
    std::size_t d_scanned_bands;
    std::vector<model::WaveSearch> d_scans; //!< by receiver, then scanned band
};

//! The objective of those powers whose fit has found more than noise, by a quick look
//! that is good enough to steer by.
Objective learned_part(const Objective& objective, const Beliefs& beliefs);

} // namespace gr::irs
