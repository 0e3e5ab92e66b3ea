// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_format.h"
#include "import/parts.h"

namespace gr::irs {

//! Reads a log or a codebook in constant memory, in two passes: the constructor surveys
//! every row and settles the layout, and read() converts the rows.
class LogReader
{
public:
    enum class Content { log, codebook };

    //! The rows that share a value in each column of `each` form a part.
    explicit LogReader(const std::string& path,
                       const ReadOptions& options = {},
                       Content content = Content::log,
                       const std::vector<std::string>& each = {});
    ~LogReader();

    //! `elements`, `levels` and `states` of any file; the rest only if own().
    const LogSettings& settings() const;
    //! Whether gr-irs wrote the file.
    bool own() const;
    std::uint64_t rows() const; //!< that read() gives, so without those that lack a
                                //!< power; at most, for several
    bool last_line_cut() const;
    //! How the file writes each state; empty if as its index.
    const std::vector<double>& state_values() const;

    //! 360 or 2π if the file holds phases of any value, and otherwise 0. They are read as
    //! `continuous_levels` states, whatever options.levels says.
    double continuous_turn() const;

    //! Without `each` there is one, which holds every row.
    const Parts& parts() const;

    struct Row {
        const Configuration& configuration;
        double power; //!< the first of `powers`
        std::size_t part;
        std::uint64_t line; //!< of the file, from 1
        //! Linear; 0 in a codebook. In a long log, a Row gathers several of the file's.
        const std::vector<double>& powers;
        std::optional<double> time_s = {}; //!< in the log of a run that tracked
    };

    //! Gives each row to `take`. Returns Log::notes. Only after the last row can it tell
    //! that a column sets the power, and it then throws.
    std::vector<std::string> read_rows(const std::function<void(const Row&)>& take);
    //! The same with the first power alone, and without the rows that missed it.
    std::vector<std::string>
    read(const std::function<void(const Configuration&, double)>& take);
    Log read_all();

private:
    class State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::irs
