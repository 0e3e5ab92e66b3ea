// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/search.h>

namespace gr::irs::app {

//! How many powers a measurement holds, and what is best for them.
class ObjectiveFlags
{
public:
    void declare(Flags& flags);
    //! For a command that cannot tell the counts from its input.
    void declare_receivers(Flags& flags);
    void declare_bands(Flags& flags, const char* help);

    //! Empty unless it was given.
    std::string objective() const { return d_objective.value_or(""); }
    void load(SearchSettings& search) const;

private:
    int d_receivers = 1;
    int d_bands = 1;
    std::optional<std::string> d_objective;
    std::vector<std::string> d_nulls;
    std::vector<double> d_offsets_db;
    std::vector<double> d_weights;
};

} // namespace gr::irs::app
