// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "assess/assess.h"
#include "assess/thresholds.h"

namespace gr::irs {

//! The grounds as they bear on one power.
struct Exhibit {
    Exhibit(const Grounds& all, std::size_t which);

    const Grounds& grounds;
    std::size_t power;
    const Tally* tally = nullptr;
    // All three or none.
    const model::Belief* belief = nullptr;
    std::optional<LogView> log;
    std::optional<Patterns> patterns;
    double misfit = 0.0; //!< what misfit_of() gives

    bool modelled() const { return belief != nullptr && belief->informative(); }
    double explained() const { return belief ? belief->forecast().explained : 0.0; }
    //! Whether the log is that of a search, whose `parents` number its rows.
    bool searched() const
    {
        return log && !grounds.design.parents.empty() &&
               grounds.design.parents.size() <= log->size;
    }
};

//! How often a surface with no effect would look this much like one that has. Nothing if
//! the test does not apply.
using PValue = std::optional<double>;

// Each is in tests/, in the file of its name.
PValue test_held_out(const Exhibit& exhibit);
PValue test_in_order(const Exhibit& exhibit);
PValue test_waves(const Exhibit& exhibit);
PValue test_regression(const Exhibit& exhibit);
PValue test_repeats(const Exhibit& exhibit);
PValue test_passes(const Exhibit& exhibit);
PValue test_climb(const Exhibit& exhibit);
PValue test_progress(const Exhibit& exhibit);
PValue test_lobe(const Exhibit& exhibit);
PValue test_duels(const Exhibit& exhibit);
PValue test_alternation(const Exhibit& exhibit);

//! What all tests together say of one power.
struct Evidence {
    double p_value = 1.0;
    bool by_progress_alone = false; //!< which steady drift can imitate
    std::string shift = {};         //!< set if the powers belong to other rows
    int rows_late = 0;              //!< then by how many
    std::string absence = {};       //!< set if a useful gain is ruled out, to say how

    bool effect() const { return shift.empty() && p_value < thresholds.effect_p; }
};

//! Runs every test. The p-value is the least of theirs times the number of those that
//! apply: Bonferroni's correction, which holds however the tests depend on each other.
Evidence weigh(const Exhibit& exhibit);

//! In alignment.cc: notes it if the powers fit clearly better some rows away.
void find_shift(const Exhibit& exhibit, Evidence& evidence);

//! In absence.cc: why there is no effect, given that no test has found one. Empty if the
//! data leave room for a useful gain.
std::string find_absence(const Exhibit& exhibit, double p_value);

} // namespace gr::irs
