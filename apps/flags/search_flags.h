// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/log_flags.h"

#include <gnuradio/irs/surface_description.h>

namespace gr::irs::app {

//! How to search a real surface: the flags that `run` and `pipe` share.
class SearchFlags
{
public:
    void declare(Flags& flags);
    const LogFlags& log() const { return d_log; }

    //! Sizes of 0 are taken from the codebook.
    SearchSettings settings(int elements,
                            int levels,
                            const std::vector<std::complex<double>>& states = {}) const;
    SearchSettings settings(const SurfaceDescription& surface) const;

private:
    //! As the flags and the codebook give them; the number of probes may still be 0.
    SearchSettings given(int elements,
                         int levels,
                         const std::vector<std::complex<double>>& states) const;

    SearchSettings d_search;
    std::optional<std::string> d_method;
    std::optional<std::uint64_t> d_probes;
    bool d_no_waves = false;
    CodebookFlags d_plan;
    LogFlags d_log;
};

} // namespace gr::irs::app
