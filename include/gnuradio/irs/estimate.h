// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/files.h>

namespace gr::irs {

//! What to make of a log. Each field is the `gr_irs estimate` flag of the same name.
struct EstimateOptions {
    ReadOptions reading = {};
    //! Columns such as an angle. Each value, or combination of values, gets its own
    //! result.
    std::vector<std::string> each = {};
    std::string method = {}; //!< "" is fit, or the method in gr-irs's own log
    bool learn_states = false;
    std::string surface = {}; //!< a description's name or path, for its states and grid
    std::string group = {};
    int columns = 0; //!< of the grid, if neither a description nor the log gives it
    bool waves = true;
    //! As in SearchSettings. Those that are empty are taken from gr-irs's own log.
    std::string objective = {};
    std::vector<int> nulls = {};
    std::vector<double> offsets_db = {};
    std::vector<double> weights = {};
    std::optional<Lag> lag = {}; //!< empty: fit learns it
};

//! The result for a log, or for the part of it that shares the values of `each`.
struct Estimate {
    Result result = {};
    int levels = 2;
    Setup setup = {};
    //! Each column of `each` with its value, as `where` takes them.
    std::vector<std::pair<std::string, std::string>> where = {};
    //! The configuration as the log writes its states, such as in degrees. Empty if that
    //! is by their indices.
    std::vector<double> as_written = {};
    std::uint64_t best_line = 0; //!< of the file, from 1, that holds `result.best_row`
    //! The same in words that suit the container: "line 17", "row 17" or "file 5.csv".
    std::string best_place = {};
    //! If the configuration is a stored pattern or is in the codebook: its number as the
    //! log gives it, for each panel. Otherwise empty.
    std::vector<std::int64_t> pattern_numbers = {};
};

struct Estimates {
    std::vector<Estimate> parts = {};    //!< one, unless `each` was given
    std::vector<std::string> notes = {}; //!< as in Log
};

//! All that `gr_irs estimate` does. It throws as read_log() does.
IRS_API Estimates estimate_log(const std::string& path,
                               const EstimateOptions& options = {});

} // namespace gr::irs
