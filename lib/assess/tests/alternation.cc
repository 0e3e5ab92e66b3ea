// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {
namespace {

//! The orders of so many readings in which a random probe beats an answer at most
//! `upsets` times. The strongest reading is either an answer, or beats them all.
double orders(int answers, int randoms, int upsets)
{
    if (upsets < 0 || answers == 0 || randoms == 0) {
        return upsets < 0 ? 0 : 1;
    }
    return orders(answers - 1, randoms, upsets) +
           orders(answers, randoms - 1, upsets - answers);
}

} // namespace

// Does an answer, measured afresh, beat the random probes between its readings? This is
// the exact test of Mann and Whitney. Six of each give 1/924 if all do.
PValue test_alternation(const Exhibit& exhibit)
{
    const Alternation* const turns = exhibit.grounds.alternation;
    if (turns == nullptr) {
        return std::nullopt;
    }
    int upsets = 0;
    for (const double answer : turns->answers) {
        upsets += std::count_if(turns->randoms.begin(),
                                turns->randoms.end(),
                                [&](double random) { return random >= answer; });
    }
    const int answers = turns->answers.size();
    const int randoms = turns->randoms.size();
    return orders(answers, randoms, upsets) / orders(answers, randoms, answers * randoms);
}

} // namespace gr::irs
