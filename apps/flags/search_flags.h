// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/lag_flags.h"
#include "flags/log_flags.h"
#include "flags/objective_flags.h"

#include <gnuradio/irs/surface_description.h>

namespace gr::irs::app {

//! --track and --duration.
void declare_tracking(Flags& flags, SearchSettings& search);

//! How to search a real surface: the flags that `run` and `pipe` share.
class SearchFlags
{
public:
    void declare(Flags& flags);
    //! With neither --probes nor --target-loss-db, stop as the library's defaults do.
    void stop_by_itself() { d_stops_by_itself = true; }
    bool gives_target() const { return d_target_loss_db.has_value(); }
    ObjectiveFlags& objective() { return d_objective; }
    const LogFlags& log() const { return d_log; }

    //! Sizes of 0 are taken from the codebook.
    SearchSettings settings(int elements,
                            int levels,
                            const std::vector<std::complex<double>>& states = {}) const;
    SearchSettings settings(const SurfaceDescription& surface) const;

private:
    //! As the flags and the codebook give them; the method and the probes may be open.
    SearchSettings given(int elements,
                         int levels,
                         const std::vector<std::complex<double>>& states) const;

    SearchSettings with_given_target(SearchSettings search) const;

    bool d_stops_by_itself = false;
    SearchSettings d_search;
    std::optional<double> d_target_loss_db;
    std::optional<std::string> d_method;
    std::optional<std::uint64_t> d_probes;
    bool d_no_waves = false;
    CodebookFlags d_plan;
    ObjectiveFlags d_objective;
    LagFlags d_lag;
    LogFlags d_log;
};

} // namespace gr::irs::app
