// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_format.h"
#include "import/layout.h"
#include "import/power_owners.h"

namespace gr::irs {

//! Reads a log or a codebook by the steps of docs/reference/logs.md, in two passes over
//! its table: the constructor scans every row and settles the layout, and read() converts
//! the rows.
class LogReader
{
public:
    enum class Content { log, codebook };

    //! The rows that share a value in each column of `each` form a part.
    explicit LogReader(const std::string& path,
                       const ReadOptions& options = {},
                       Content content = Content::log,
                       const std::vector<std::string>& each = {},
                       const std::function<std::set<std::size_t>()>& likely_rows = {});

    //! `elements`, `levels` and the states of any file; the rest only if own().
    const LogSettings& settings() const { return d_settings; }
    //! Whether gr-irs wrote the file.
    bool own() const { return d_own; }
    //! The most that read() gives: those that lack a power do not count.
    std::uint64_t rows() const;
    bool last_line_cut() const { return d_scan.last_line_cut(); }
    //! How the file writes each state; empty if as its index.
    const std::vector<double>& state_values() const
    {
        return d_layout.notation.coding.values;
    }
    //! 360 or 2π if the file holds phases of any value, and otherwise 0. They are read as
    //! `continuous_levels` states, whatever options.levels says.
    double continuous_turn() const { return d_layout.notation.coding.turn; }

    const Scan& scan() const { return d_scan; }
    const Layout& layout() const { return d_layout; }
    //! Without `each` there is one, which holds every row.
    const Parts& parts() const { return d_parts; }

    struct Row {
        const Configuration& configuration;
        double power; //!< the first of `powers`
        std::size_t part;
        std::uint64_t line; //!< of the table, from 1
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
    std::unique_ptr<Table> open_rows(const std::string& path, const Wanted& wanted);
    void read_own_settings();
    void check_skipped(std::uint64_t powerless, std::uint64_t usable) const;
    //! Refuses a row with too few or too many cells, unless it lacks only its power.
    void check_ragged(Configuration& configuration) const;
    std::string understood(std::uint64_t rows, std::size_t groups) const;

    ReadOptions d_options; //!< with what the file itself has settled
    std::optional<NumberedRows> d_codebook;
    bool d_unfolded = false;
    Scan d_scan;
    Parts d_parts;
    PowerOwners d_owners;
    Layout d_layout;
    LogSettings d_settings;
    bool d_own = false;
    const Column* d_time = nullptr;
};

} // namespace gr::irs
