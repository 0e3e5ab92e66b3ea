// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

#include <array>

namespace gr::irs {

//! Settles what a file leaves open. Each field is the `gr_irs estimate` flag of the same
//! name; 0 and "" leave the matter to the file. A column is a name, or a number from 1.
struct ReadOptions {
    int elements = 0;
    int levels = 0;
    std::string codebook = {};         //!< the file whose rows a log's numbers refer to
    std::optional<int> first_row = {}; //!< the number of that file's first row
    std::string state_columns = {};    //!< a column, or "FIRST:LAST"
    std::string coding = {}; //!< index, from1, sign, degrees, radians, hex or digits
    std::string power_column = {};
    std::string unit = {};                //!< linear, db, dbm or amplitude
    std::vector<std::string> where = {};  //!< "COLUMN=VALUE": the rows to use
    std::vector<std::string> ignore = {}; //!< columns to take no notice of
};

//! A log or a codebook, in memory.
struct Log {
    std::vector<Configuration> configurations = {};
    std::vector<double> powers = {}; //!< linear; empty for a codebook
    int levels = 0;
    //! Measured response of each state, if the file gives them.
    std::vector<std::complex<double>> states = {};
    //! What the file was understood to hold, then a line for whatever was left out.
    std::vector<std::string> notes = {};
};

//! Reads any of the layouts in docs/files.md; "-" is standard input. A file that is wrong
//! or can be read two ways throws std::invalid_argument with the line and the remedy.
IRS_API Log read_log(const std::string& path, const ReadOptions& options = {});
IRS_API Log read_codebook(const std::string& path, const ReadOptions& options = {});

//! What a log or a result records about the set-up. 0 and "" mean unknown.
struct Setup {
    std::string surface = {}; //!< the description's name
    std::string group = {};
    int rows = 0; //!< of the grid that a configuration fills, row by row
    int columns = 0;
    double frequency_hz = 0.0;
    std::string note = {};
    std::array<double, 2> pitch_m = {}; //!< of that grid, across and down; not in a log
};

//! What to do with a log that is already there.
enum class IfExists { refuse, overwrite, resume };

} // namespace gr::irs
