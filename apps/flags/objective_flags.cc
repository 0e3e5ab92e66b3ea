// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/objective_flags.h"

#include "base/checks.h"

#include <charconv>
#include <sstream>

namespace gr::irs::app {

void ObjectiveFlags::declare(Flags& flags)
{
    flags.add(
        "--objective",
        d_objective,
        "For several powers: min raises the weakest, sum their sum, rate the sum of "
        "their logarithms (default: min)");
    flags.add_repeated(
        "--null",
        d_nulls,
        "Keep power away from this receiver, counted from 0; may be repeated");
    flags.add("--offsets-db",
              d_offsets_db,
              "Added to each receiver's powers, or each band's, to make them comparable");
    flags.add("--weights",
              d_weights,
              "How much each receiver counts, or each band; 0 only listens");
}

void ObjectiveFlags::declare_receivers(Flags& flags)
{
    flags.add("--receivers", d_receivers, "Receivers that measure each probe");
}

void ObjectiveFlags::declare_bands(Flags& flags, const char* help)
{
    flags.add("--bands", d_bands, help);
}

void ObjectiveFlags::load(SearchSettings& search) const
{
    search.receivers = d_receivers;
    search.bands = d_bands;
    search.objective = d_objective.value_or(search.objective);
    search.offsets_db = d_offsets_db;
    search.weights = d_weights;
    for (const std::string& given : d_nulls) {
        std::istringstream list(given + ",");
        for (std::string item; std::getline(list, item, ',');) {
            const char* const end = item.data() + item.size();
            const auto read =
                std::from_chars(item.data(), end, search.nulls.emplace_back());
            if (read.ec != std::errc() || read.ptr != end) {
                refuse("--null is '{}', expected a receiver's number from 0", given);
            }
        }
    }
}

} // namespace gr::irs::app
