// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/units.h"
#include "search/fixed_probes.h"

#include <gnuradio/irs/search.h>

#include <algorithm>
#include <functional>

namespace gr::irs {

//! A log as labs make them, with the ways of probing that they use.
struct LabLog {
    Surface surface;
    std::function<double(const Configuration&)> instrument;
    std::vector<Configuration> probes = {};
    std::vector<double> powers = {};

    double measure(const Configuration& probe)
    {
        probes.push_back(probe);
        powers.push_back(instrument(probe));
        return powers.back();
    }

    //! Tries each element's other states, and keeps those that raise the power.
    void search_greedily(int passes)
    {
        Configuration best(surface.elements());
        double highest = measure(best);
        for (int step = 0; step < passes * surface.elements(); ++step) {
            Configuration probe = best;
            std::uint8_t& state = probe[step % surface.elements()];
            for (int other = 1; other < surface.levels(); ++other) {
                state = (state + 1) % surface.levels();
                if (const double power = measure(probe); power > highest) {
                    highest = power;
                    best = probe;
                }
            }
        }
    }

    //! Steers to a raster of directions, with `density` of them to a beam's width.
    void sweep(int columns, double density)
    {
        const int rows = surface.elements() / columns;
        const int across = std::lround(columns * density);
        const int down = rows > 1 ? std::lround(rows * density) : 1;
        for (int beam = 0; beam < across * down; ++beam) {
            const int line = beam / across;
            const double tilt_x = (beam % across + 0.3) / across - 0.5;
            const double tilt_y = (line + 0.3) / down - 0.5;
            Configuration probe;
            for (int row = 0; row < rows; ++row) {
                for (int column = 0; column < columns; ++column) {
                    const double turns = tilt_x * column + tilt_y * row;
                    probe.push_back(
                        surface.nearest_state(std::polar(1.0, 2 * pi * turns)));
                }
            }
            measure(probe);
        }
    }

    //! Random patterns, `passes` times through, each `dwell` times in a row.
    void repeat_codebook(int patterns, int passes, int dwell, std::uint64_t seed)
    {
        for (int t = 0; t < patterns * passes * dwell; ++t) {
            measure(random_configuration(
                surface, Random(seed, Purpose::probes, t / dwell % patterns)));
        }
    }

    std::size_t strongest() const
    {
        return std::max_element(powers.begin(), powers.end()) - powers.begin();
    }

    Result evaluate(const std::string& method, int columns = 0) const
    {
        SearchSettings settings = {
            surface.elements(), surface.levels(), probes.size(), method
        };
        settings.columns = columns;
        Search search(settings);
        for (std::size_t t = 0; t < probes.size(); ++t) {
            search.tell(probes[t], powers[t]);
        }
        return search.best();
    }
};

} // namespace gr::irs
