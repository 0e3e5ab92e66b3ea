// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/result_file.h"
#include "flags/flags.h"

namespace gr::irs::app {

//! --json, --save and --force, and the one way in which a result is given to the user.
class ReportFlags
{
public:
    void declare(Flags& flags);

    //! Refuses a --save that cannot succeed. Call it before any probing. A result that
    //! came from `resumed_log` may be replaced, since the log still holds its probes.
    void check(const std::string& resumed_log = "") const;

    bool json() const { return d_json; }
    bool force() const { return d_force; } //!< for LogFlags too

    //! Prints the result on stdout, for people or as JSON, and its warnings on stderr;
    //! then saves it. Returns exit_done or exit_no_effect. If `text` is given, it is
    //! printed in place of the result.
    ExitStatus deliver(const Report& report,
                       const std::optional<std::string>& text = {}) const;

    bool saves() const { return !d_save.empty(); }
    void save(const Report& report) const; //!< if --save was given

private:
    bool d_json = false;
    std::string d_save;
    bool d_force = false;
    mutable bool d_replaces = false; //!< check() found the resumed run's earlier result
};

//! Prints each on a line of stderr.
void print_notes(const std::vector<std::string>& notes);

} // namespace gr::irs::app
