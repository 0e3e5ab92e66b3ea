// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_format.h"

namespace gr::irs {

//! Reads a log or a codebook in constant memory, in two passes: the constructor surveys
//! every row and settles the layout, and read() converts the rows.
class LogReader
{
public:
    enum class Content { log, codebook };

    explicit LogReader(const std::string& path,
                       const ReadOptions& options = {},
                       Content content = Content::log);
    ~LogReader();

    //! `elements`, `levels` and `states` of any file; the rest only if own().
    const LogSettings& settings() const;
    //! Whether gr-irs wrote the file.
    bool own() const;
    std::uint64_t rows() const;
    bool last_line_cut() const;
    //! How the file writes each state; empty if as its index.
    const std::vector<double>& state_values() const;

    //! Gives each row to `take`, with its linear power (0 in a codebook). Returns
    //! Log::notes.
    std::vector<std::string>
    read(const std::function<void(const Configuration&, double)>& take);
    Log read_all();

private:
    class State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::irs
