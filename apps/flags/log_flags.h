// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/files.h>
#include <gnuradio/irs/status.h>

namespace gr::irs::app {

//! --codebook, and the flags that settle how it is read.
class CodebookFlags
{
public:
    void declare(Flags& flags);

    //! Reads --codebook, if given, into `search` and says what it understood. The file
    //! must fit `search.elements` and `search.levels`, and sets those that are 0. Sets a
    //! `search.probes` of 0 to the number of rows.
    void load(SearchSettings& search) const;

private:
    std::string d_codebook;
    ReadOptions d_codebook_options;
};

//! --log, --resume and --note, for the subcommands that probe.
class LogFlags
{
public:
    void declare(Flags& flags);

    const std::string& path() const { return d_path; } //!< "" without --log
    const std::string& note() const { return d_note; } //!< for Setup::note
    std::string resumed_path() const { return d_resume ? d_path : ""; }

    //! For LogWriter or log_sink. With --resume, `force` does not apply to the log.
    //! Refuses --resume without --log, so call it in any case.
    IfExists if_exists(bool force) const;

    //! Throws the error of a run that is not done, and says what the log has kept.
    [[noreturn]] void fail_run(const Status& status) const;

private:
    std::string d_path;
    bool d_resume = false;
    std::string d_note;
};

//! The flags that settle how a file writes its configurations.
void declare_configuration_flags(Flags& flags, ReadOptions& options);

} // namespace gr::irs::app
