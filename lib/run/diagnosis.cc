// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/diagnosis.h"

#include "assess/assess.h"
#include "base/format.h"


#include <algorithm>

namespace gr::irs {

void add_diagnosis(Status& status)
{
    if (!status.reception || !status.result) {
        return;
    }
    ReceptionReport& reception = *status.reception;
    Result& result = *status.result;
    // A beam that failed its check had been found in the probes.
    const bool found = result.effect || status.failed_check;
    const bool one_is_deaf =
        reception.diagnosis == "no tone" &&
        std::any_of(result.powers.begin(),
                    result.powers.end(),
                    [](const PowerResult& power) { return !power.effect; });
    if (found && !one_is_deaf && reception.diagnosis != "automatic gain" &&
        reception.diagnosis != "clipping" && reception.diagnosis != "neighbour") {
        reception.diagnosis = reception.advice = "";
    } else if (!found && reception.diagnosis.empty() && reception.timing == "measured") {
        reception.diagnosis = "no fit";
        reception.advice =
            "the power steps when the surface switches, so it has an effect, but the "
            "probes did not show which configuration is best; measure more probes, use "
            "--method adaptive, and check the surface's description";
    }
    // The surface moves a neighbour's power too, and the fit cannot tell whose it
    // followed.
    if (result.effect && reception.diagnosis == "neighbour") {
        withdraw_beam(result, "the beam may be a neighbour's");
    }
    if (!reception.advice.empty()) {
        result.warnings.insert(result.warnings.begin(), reception.advice);
    }
    if (result.effect && reception.assumed > 0) {
        result.warnings.push_back(fmt::format(
            "the steps in power were too faint to show the radio's delay, so it was "
            "assumed for {} probes; measure for longer (--window), or give a --guard",
            reception.assumed));
    }
}

bool hides_the_surface(const ReceptionReport& reception)
{
    return !reception.diagnosis.empty() && reception.diagnosis != "no steps";
}

} // namespace gr::irs
