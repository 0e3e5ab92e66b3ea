// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"
#include "base/units.h"

namespace gr::irs {

// Does a search climb further than a gain that wanders would? Where neighbouring elements
// have like paths, only that shows the effect. A gain that drifts steadily looks the
// same, so the climb must also be a useful gain, at a pace that the search's steps
// explain, and it gets a warning.
PValue test_progress(const Exhibit& exhibit)
{
    if (!exhibit.searched()) {
        return std::nullopt;
    }
    // Student's test on the rise from each block of rows to the next. Their medians hold
    // little noise, and their steps are as good as independent.
    const std::size_t rows = exhibit.grounds.design.parents.size();
    const std::size_t blocks = std::sqrt(2 * rows);
    const double* const powers = exhibit.log->powers;
    Series lengths;
    for (std::size_t i = 0; i < blocks; ++i) {

        lengths.push_back(std::sqrt(model::median(
            { powers + i * rows / blocks, powers + (i + 1) * rows / blocks })));
    }
    const double steps = blocks - 1;
    const double mean = (lengths.back() - lengths.front()) / steps;
    double squares = 0.0;
    for (std::size_t i = 1; i < blocks; ++i) {
        squares += std::pow(lengths[i] - lengths[i - 1] - mean, 2);
    }
    double row_squares = 0.0;
    for (std::size_t t = 1; t < rows; ++t) {
        row_squares += std::pow(std::sqrt(powers[t]) - std::sqrt(powers[t - 1]), 2);
    }
    const double least_climb =
        thresholds.least_climb_per_step * std::sqrt(row_squares * rows);
    if (!(lengths.back() > lengths.front() * from_db(thresholds.useful_gain_db / 2) &&
          mean * blocks > least_climb)) {
        return 1.0;
    }
    return 0.5 * f_test(steps * mean * mean, 1, squares / (steps - 1), steps - 1);
}

} // namespace gr::irs
