// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/trial_flags.h"

#include "base/checks.h"
#include "flags/report_flags.h"
#include "flags/search_flags.h"
#include "sim/given_channel.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::irs::app {

void TrialFlags::declare(Flags& flags)
{
    flags.add("--elements",
              d_elements,
              "Elements of the surface (default: 200, or the codebook's)");
    flags.add("--columns",
              d_columns,
              "The elements lie on a grid, so many to a row (default: no grid; in a "
              "scene, the squarest)");
    flags.add("--no-waves", d_no_waves, "fit and adaptive take no notice of the grid");
    flags.add("--levels", d_levels, "States per element (default: 8, or the codebook's)");
    flags.add(
        "--probes", d_probes, "Probes to measure (default: 2000, or the codebook's)");
    flags.add("--target-loss-db",
              d_trial.search.target_loss_db,
              "fit and adaptive stop once more probes would gain less than this");
    flags.add(
        "--seed", d_trial.search.seed, "Picks the channel, the probes and the noise");
    flags.add("--samples-per-probe",
              d_trial.samples_per_probe,
              "Samples averaged for each probe");
    flags.add("--no-direct", d_no_direct, "Block the direct path");
    flags.add("--transmit-dbm",
              d_transmit_dbm,
              "Transmit power, over noise of -90 dBm (default: 30, or the scene's)");
    flags.add("--scene",
              d_scene,
              fmt::format("A room in place of the paper's scenario: a YAML file, or {}",
                          fmt::join(scenes(), ", ")));
    flags.add("--channel",
              d_channel,
              "Your own in its place: a .npy, .npz or .mat array by trial, receiver, "
              "band and path, the direct path first");
    flags.add("--noise-power",
              d_noise_power,
              "Of --channel, in the unit of its squared magnitude");
    flags.add("--save-channel",
              d_saved_channel,
              "Write the true channel to this .npy file, for a noise power of 1");
    flags.add("--probe-rate",
              d_trial.probes_per_s,
              "Probes a second, against which a scene moves");
    d_objective.declare_receivers(flags);
    d_objective.declare_bands(flags, "Bands that each receiver measures");
    flags.add("--bandwidth", d_trial.bandwidth_hz, "Hz that the bands span in a scene");
    d_objective.declare(flags);
    d_plan.declare(flags);
}

void TrialFlags::declare_tracking(Flags& flags)
{
    app::declare_tracking(flags, d_trial.search);
}

void TrialFlags::declare_modem(Flags& flags)
{
    flags.add("--modem-period",
              d_modem_period_s,
              "Read the powers from a modem that reports whole dB every so many seconds");
    flags.add("--modem-delay", d_modem.delay_s, "Its reports are so many seconds late");
    flags.add("--modem-weight",
              d_modem.weight,
              "Of the newest period in a report; the rest is the level before");
    flags.add("--modem-markers", d_modem.markers, "The share of reports that say 0 dBm");
}

void TrialFlags::load_channel(Trial& trial) const
{
    if (d_no_direct || d_transmit_dbm) {
        refuse(
            "--no-direct and --transmit-dbm do not change a --channel; change its first "
            "path, or --noise-power");
    }
    ChannelArray& channel = trial.channel.emplace(read_channel(*d_channel));
    channel.noise_power = d_noise_power.value_or(0.0);
    // What the flags leave open is taken from the axes, which start with the trials.
    SearchSettings& search = trial.search;
    const std::vector<std::size_t>& shape = channel.shape;
    if (search.elements == 0) {
        search.elements =
            in_range("the channel's last axis, the direct path and one for each element,",
                     shape.back(),
                     2,
                     max_elements + 1) -
            1;
    }
    if (search.receivers == 1 && search.bands == 1 && shape.size() > 2) {
        search.receivers = in_range(
            "the channel's second axis, the receivers,", shape[1], 1, max_receivers);
        search.bands =
            shape.size() > 3
                ? in_range("the channel's third axis, the bands,", shape[2], 1, max_bands)
                : 1;
    }
    print_notes({ fmt::format(
        "{}: trials {}, receivers {}, bands {}; the direct path and {} elements",
        *d_channel,
        trials_in(channel, search.elements, listeners_of(trial)),
        search.receivers,
        search.bands,
        search.elements) });
}

void TrialFlags::save_channel(const Trial& trial, int trials, bool overwrite) const
{
    if (d_saved_channel) {
        irs::save_channel(*d_saved_channel, channel_of(trial, trials), overwrite);
    }
}

Trial TrialFlags::trial() const
{
    Trial trial = d_trial;
    if (d_modem_period_s) {
        trial.modem.emplace(d_modem).period_s = *d_modem_period_s;
    } else if (d_modem.delay_s != 0 || d_modem.weight != 1 || d_modem.markers != 0) {
        refuse("a modem needs its --modem-period");
    }
    trial.scenario.direct = !d_no_direct;
    trial.scenario.transmit_dbm = d_transmit_dbm.value_or(trial.scenario.transmit_dbm);
    if (d_scene) {
        Scene& scene = trial.scene.emplace(read_scene(*d_scene));
        scene.direct = scene.direct && !d_no_direct;
        scene.transmit_dbm = d_transmit_dbm.value_or(scene.transmit_dbm);
    }
    SearchSettings& search = trial.search;
    search.waves = !d_no_waves;
    search.columns =
        d_columns ? in_range("the number of columns", *d_columns, 1, max_elements) : 0;
    search.elements =
        d_elements ? in_range("the number of elements", *d_elements, 1, max_elements) : 0;
    search.levels =
        d_levels ? in_range("the number of levels", *d_levels, 2, max_levels) : 0;
    search.probes =
        d_probes ? in_range("the number of probes", *d_probes, 1, max_probes) : 0;
    d_objective.load(search);
    if (d_channel) {
        load_channel(trial);
    } else if (d_noise_power) {
        refuse("--noise-power is that of a --channel; here, change --transmit-dbm");
    }
    d_plan.load(search);
    search.elements = search.elements > 0 ? search.elements : 200;
    search.levels = search.levels > 0 ? search.levels : 8;
    search.probes = search.probes > 0 ? search.probes : 2000;
    return trial;
}

} // namespace gr::irs::app
