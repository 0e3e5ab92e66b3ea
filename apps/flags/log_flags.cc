// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/log_flags.h"

#include "base/checks.h"
#include "flags/report_flags.h"

namespace gr::irs::app {

void LogFlags::declare(Flags& flags)
{
    flags.add("--log", d_path, "Append each measurement to this CSV file");
    flags.add("--resume", d_resume, "Carry on from the measurements in the log");
    flags.add("--note", d_note, "A remark to keep in the log and the result");
}

void CodebookFlags::declare(Flags& flags)
{
    flags.add(
        "--codebook", d_codebook, "Probe the rows of this file in place of random ones");
    declare_configuration_flags(flags, d_codebook_options);
}

IfExists LogFlags::if_exists(bool force) const
{
    if (d_resume && d_path.empty()) {
        refuse("--resume needs the --log to carry on from");
    }
    return d_resume ? IfExists::resume : force ? IfExists::overwrite : IfExists::refuse;
}

void LogFlags::fail_run(const Status& status) const
{
    fail("the run failed after {} probes: {}{}",
         status.measured,
         status.error.empty() ? "the sample stream ended" : status.error,
         !d_path.empty() && status.measured > 0
             ? "; they are in the log, and --resume carries on"
             : "");
}

void CodebookFlags::load(SearchSettings& search) const
{
    if (d_codebook.empty()) {
        return;
    }
    ReadOptions options = d_codebook_options;
    options.elements = search.elements;
    options.levels = search.levels;
    Log codebook = read_codebook(d_codebook, options);
    print_notes(codebook.notes);
    search.elements = codebook.configurations.at(0).size();
    search.levels = codebook.levels;
    search.probes = search.probes == 0 ? codebook.configurations.size() : search.probes;
    search.codebook = std::move(codebook.configurations);
    if (search.states.empty()) {
        search.states = codebook.states;
    }
}

void declare_configuration_flags(Flags& flags, ReadOptions& options)
{
    flags.add("--state-columns",
              options.state_columns,
              "Where a file holds the configuration, if that is unclear: a column's name "
              "or number from 1, a variable, FIRST:LAST, or A,B for panels");
    flags.add("--coding", options.coding, "How it writes the states, if that is unclear")
        .one_of({ "index",
                  "from1",
                  "sign",
                  "degrees",
                  "radians",
                  "volts",
                  "hex",
                  "digits",
                  "number" });
}

} // namespace gr::irs::app
