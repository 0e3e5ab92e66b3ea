// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/comparison.h"
#include "assess/mean_powers.h"

namespace gr::irs {
namespace {

//! A model that predicts may overrule a reading. Without one, or at a sweep's main lobe,
//! only like probes may: it goes down from the strongest until one is not contradicted.
std::vector<std::size_t> outliers_in(const Exhibit& exhibit)
{
    const LogView& log = *exhibit.log;
    const std::vector<model::Residual>& residuals = exhibit.belief->posterior().residuals;
    const Design& design = exhibit.grounds.design;
    std::vector<std::size_t> rows;
    if (residuals.size() == log.size && !design.sweep &&
        exhibit.explained() >= thresholds.least_explained) {
        for (std::size_t t = 0; t < log.size; ++t) {
            if (residuals[t].outlier) {
                rows.push_back(t);
            }
        }
    } else if (!design.tossed()) {
        rows.resize(log.size);
        std::iota(rows.begin(), rows.end(), 0);
        const auto last = rows.begin() + std::min<std::size_t>(log.size / 10, 50);
        std::partial_sort(
            rows.begin(), last, rows.end(), [&](std::size_t a, std::size_t b) {
                return log.powers[a] > log.powers[b];
            });
        rows.erase(std::find_if_not(rows.begin(),
                                    last,
                                    [&](std::size_t t) { return contradicted(log, t); }),
                   rows.end());
    }
    return rows;
}

} // namespace

CountedPowers::CountedPowers(const std::vector<Exhibit>& exhibits)
{
    for (const Exhibit& exhibit : exhibits) {

        const LogView all = exhibit.grounds.log(powers.size());
        model::Instrument instrument =
            exhibit.grounds.beliefs->instruments[powers.size()];
        if (all.size > exhibit.grounds.beliefs->size) {
            instrument.find_markers(all);
        }
        Series& read = powers.emplace_back(instrument.powers(all));
        counts.push_back(
            std::count_if(all.powers, all.powers + all.size, [](double reading) {
                return !std::isnan(reading);
            }));
        markers.push_back(
            std::count_if(all.powers, all.powers + all.size, [&](double reading) {
                return instrument.is_marker(reading);
            }));
        const std::vector<std::size_t> rows = outliers_in(exhibit);
        outliers.push_back(rows.size());
        for (const std::size_t t : rows) {
            read[exhibit.log->observation(t)] = NAN;
        }
    }
}

Series CountedPowers::of(std::size_t observation) const
{
    Series row;
    row.reserve(powers.size());
    for (const Series& read : powers) {
        row.push_back(read[observation]);
    }
    return row;
}

Series CountedPowers::mean_of(const std::vector<std::size_t>& observations) const
{
    MeanPowers sums(powers.size());
    for (const std::size_t t : observations) {
        sums.add(of(t));
    }
    return sums.means();
}

Series CountedPowers::reference(const std::vector<Origin>& origins) const
{
    MeanPowers all(powers.size());
    MeanPowers unsteered = all;
    for (std::size_t t = 0; t < powers[0].size(); ++t) {
        const Series row = of(t);
        all.add(row);
        if (origins[t] != Origin::steered && origins[t] != Origin::repeat) {
            unsteered.add(row);
        }
    }
    return unsteered.means_or(all);
}

} // namespace gr::irs
