// SPDX-License-Identifier: GPL-3.0-or-later

#include "trial_flags.h"

namespace gr::irs::app {

void TrialFlags::declare(Flags& flags)
{
    flags.add("--elements", d_trial.search.elements, "Elements of the surface");
    flags.add("--levels", d_trial.search.levels, "States per element");
    flags.add("--probes", d_trial.search.probes, "Probes to measure");
    flags.add(
        "--seed", d_trial.search.seed, "Picks the channel, the probes and the noise");
    flags.add("--samples-per-probe",
              d_trial.samples_per_probe,
              "Samples averaged for each probe");
    flags.add("--no-direct", d_no_direct, "Block the direct path");
    flags.add("--transmit-dbm",
              d_trial.scenario.transmit_dbm,
              "Transmit power, over noise of -90 dBm");
}

Trial TrialFlags::trial() const
{
    Trial trial = d_trial;
    trial.scenario.direct = !d_no_direct;
    return trial;
}

} // namespace gr::irs::app
