// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/log_flags.h"
#include "flags/objective_flags.h"
#include "sim/trial.h"

namespace gr::irs::app {

//! The flags that `simulate` and `sweep` share. The defaults are the reference scenario.
class TrialFlags
{
public:
    void declare(Flags& flags);
    void declare_tracking(Flags& flags);
    void declare_modem(Flags& flags);
    Trial trial() const;
    bool in_a_room() const { return d_scene || d_channel; }
    //! Writes the channels of so many trials, if --save-channel asks for that.
    void save_channel(const Trial& trial, int trials, bool overwrite) const;
    bool saves_channel() const { return d_saved_channel.has_value(); }
    bool has_modem() const { return d_modem_period_s.has_value(); }

private:
    void load_channel(Trial& trial) const;

    Trial d_trial;
    CodebookFlags d_plan;
    ObjectiveFlags d_objective;
    std::optional<int> d_elements;
    std::optional<int> d_columns;
    std::optional<int> d_levels;
    std::optional<std::uint64_t> d_probes;
    std::optional<double> d_transmit_dbm;
    std::optional<std::string> d_scene;
    std::optional<std::string> d_channel;
    std::optional<double> d_noise_power;
    std::optional<std::string> d_saved_channel;
    std::optional<double> d_modem_period_s;
    ModemSettings d_modem;
    bool d_no_waves = false;
    bool d_no_direct = false;
};

} // namespace gr::irs::app
