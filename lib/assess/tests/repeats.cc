// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

#include <utility>

namespace gr::irs {

// Does the power change more from one pattern to the next than between the repeats of
// one? Differences are used in place of variances, so that drift cannot pass for an
// effect where each pattern's repeats follow one another.
PValue test_repeats(const Exhibit& exhibit)
{
    if (!exhibit.modelled() || exhibit.patterns->size() + 3 > exhibit.log->size) {
        return std::nullopt;
    }
    const LogView& log = *exhibit.log;
    const Patterns& patterns = *exhibit.patterns;
    const Series ranks = ranks_of(levels_without_drift(log));
    std::vector<std::size_t> last = patterns.first_row;
    double within = 0.0;
    double repeats = 0.0;
    double between = 0.0;
    double changes = 0.0;
    for (std::size_t t = 1; t < log.size; ++t) {
        const std::size_t before = std::exchange(last[patterns.of_row[t]], t);
        // An instrument that was not ready gives its last reading again.
        const bool stale = before == t - 1 && log.powers[t] == log.powers[before];
        if (before != t && !stale) {
            within += std::pow(ranks[t] - ranks[before], 2);
            repeats += 1;
        }
        if (before != t - 1) {
            between += std::pow(ranks[t] - ranks[t - 1], 2);
            changes += 1;
        }
    }
    if (repeats < 3) {
        return std::nullopt;
    }
    within /= repeats;
    between /= changes;
    // Neighbouring differences share a value, which costs a third of their freedom.
    repeats *= 2.0 / 3;
    changes *= 2.0 / 3;
    return f_test(between, changes, within, repeats);
}

} // namespace gr::irs
