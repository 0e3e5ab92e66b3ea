// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "live/radio_run.h"

namespace gr::irs::app {
namespace {

[[noreturn]] void refuse_without_gnuradio(const char* what, const char* instead = "")
{
    refuse("{} needs GNU Radio, and this gr_irs was built without it. Install the whole "
           "module from the gr-irs source: on Debian with scripts/run.sh and `sudo cmake "
           "--build build --target install`, elsewhere with scripts/conda.sh.{}",
           what,
           instead);
}

} // namespace

ExitStatus run_on_samples(const RunFlags& /*flags*/)
{
    refuse_without_gnuradio("a --source of samples",
                            " `run --source readings:...` and `pipe` work without it.");
}

CalibratorStatus run_calibrator(const CalibrateFlags& /*flags*/)
{
    refuse_without_gnuradio("calibrating a radio");
}

void set_usrp_pins(const RadioSettings& /*radio*/,
                   const SurfaceFlags& /*flags*/,
                   const SurfaceDescription& /*surface*/,
                   const Configuration& /*configuration*/,
                   const std::function<bool(bool applied)>& /*go_on*/)
{
    refuse_without_gnuradio("a surface on a USRP's pins");
}

} // namespace gr::irs::app
