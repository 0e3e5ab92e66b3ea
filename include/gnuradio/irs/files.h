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
    //! A column or a variable, "A,B" or "FIRST:LAST". Several columns of hex, of digits
    //! or of a codebook's row numbers are one for each panel.
    std::string state_columns = {};
    //! index, from1, sign, degrees, radians, volts, hex, digits or number
    std::string coding = {};
    //! Several, as "A,B,C" or "FIRST:LAST", are one for each receiver, or each of its
    //! `bands`.
    std::string power_column = {};
    std::string unit = {};                //!< linear, db, dbm, amplitude or iq
    std::vector<std::string> where = {};  //!< "COLUMN=VALUE": the rows to use
    std::vector<std::string> ignore = {}; //!< columns to take no notice of
    int bands = 0; //!< of each receiver, among several power columns
    //! In a long log, with one power to a row: the columns that say whose power it is.
    //! Receivers and bands are numbered by rising value, or texts as they first occur.
    std::string receiver_column = {};
    std::string band_column = {};
};

//! A log or a codebook, in memory.
struct Log {
    std::vector<Configuration> configurations = {};
    //! Linear; empty for a codebook. Each configuration has receivers · bands, as
    //! Search::tell() takes them.
    std::vector<double> powers = {};
    int levels = 0;
    //! Measured response of each state, if the file gives them.
    std::vector<std::complex<double>> states = {};
    //! What the file was understood to hold, then a line for whatever was left out.
    std::vector<std::string> notes = {};
    int receivers = 1;
    int bands = 1;
    //! How the file writes each state, such as in volts. Empty if as its index.
    std::vector<double> state_values = {};
    //! The states are control voltages, so a search must learn their responses.
    bool learn_states = false;
    //! The rows number stored patterns. A configuration is then one index into
    //! `state_values`, or if those are empty, the number's high and low byte.
    bool stored_patterns = false;

    std::vector<double> powers_of(std::size_t row) const
    {
        const std::size_t count = static_cast<std::size_t>(receivers) * bands;
        return { &powers.at(row * count), &powers.at(row * count + count - 1) + 1 };
    }
};

//! Reads a file or a folder in any of the layouts in docs/reference/logs.md; "-" is
//! standard input. One that is wrong or can be read two ways throws std::invalid_argument
//! with the line and the remedy.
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
    //! With several bands, the middle of each; from the carrier, if that is not known.
    std::vector<double> bands_hz = {};
    //! If that grid is several panels, which a configuration fills in turn: their widths.
    std::vector<int> panel_columns = {};
};

//! What to do with a log that is already there.
enum class IfExists { refuse, overwrite, resume };

} // namespace gr::irs
