// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/entry.h"
#include "surface/surface.h"

#include <array>
#include <optional>

namespace gr::irs {

//! One value, 0 or 1, per position on the wire. Position 0 is sent first.
using Bits = std::vector<std::uint8_t>;

//! Elements that are probed as one. The groups form a grid, numbered along its rows.
struct Groups {
    int rows = 1;
    int columns = 1;
    std::vector<int> of_element = {};
    bool placed =
        true; //!< false if the grid only counts them, and says nothing of places

    int count() const { return rows * columns; }
};

//! The numbers of the patterns that a board stores. As a configuration, a number is one
//! state if all are below 256, and else two: its high byte and its low byte.
struct StoredPatterns {
    int first = 0;
    int count = 0; //!< 0 if the board is told each element's state

    int last() const { return first + count - 1; }
    Configuration configuration(int number) const;
};

constexpr int max_patterns = 65536;

//! The number that one state or two stand for.
int pattern_number(const Configuration& configuration);

struct BoardTiming {
    double settle_s = 1e-4; //!< from taking effect to a steady reflection
    //! The longest delay between the host and the board that nothing reports. Each link
    //! has its own default.
    std::optional<double> margin_s = {};
    double reply_timeout_s = 0.04; //!< counted from the command's end on the wire
    double startup_s = 0.0;        //!< how long the board may be deaf once it is opened
    double step_s = 1e-6;          //!< the least time between two pin steps
    bool acts_early = false;       //!< the board may act before a command's end
    bool buffered = false; //!< the board takes a command while it works on the last
};

//! A physical surface, as docs/reference/surfaces.md defines it.
struct Description {
    std::string name = {};
    int rows = 1;
    int columns = 1;
    int levels = 2;
    std::vector<Complex> states = {}; //!< empty unless measured
    Groups groups = {};
    std::vector<Bits> codes = {}; //!< one per state, all of one width
    //! Bit b of element n's code goes to positions[n * code_width() + b].
    std::vector<int> positions = {};
    int length = 0;  //!< positions on the wire; those of no element are 0
    Entry wire = {}; //!< read by the wire format that it names
    BoardTiming timing = {};
    bool states_unknown = false; //!< not even their order; a search must learn them
    StoredPatterns patterns = {};
    //! From left to right, if this is several boards. Each has its own wire and timing.
    std::vector<Description> panels = {};
    std::array<double, 2>
        pitch_m = {}; //!< between elements, across and down; 0 if unknown

    int elements() const { return rows * columns; }
    int code_width() const
    {
        return patterns.count > 0 ? length : static_cast<int>(codes.at(0).size());
    }

    //! `pitch_m` between the groups, or 0.
    std::array<double, 2> group_pitch_m() const;

    //! One state per element, from one per group or one per element. Refuses any other.
    Configuration expand(const Configuration& configuration) const;

    //! What goes on the wire for a configuration that expand() takes.
    Bits bits(const Configuration& configuration) const;

    //! Refuses a saved configuration that expand() does not take, or that was found with
    //! other `saved_levels`; 0 if those are unknown. Else returns it.
    Configuration
    fit(const Configuration& saved, int saved_levels, const std::string& file) const;

    //! Each panel's part of a configuration that expand() takes.
    std::vector<Configuration> split(const Configuration& configuration) const;
};

//! Boards that stand side by side, as one surface. Each one's elements follow the last's.
Description join_panels(const std::vector<Description>& boards);

//! `rule` is none, rows, columns, or RxC for blocks of R rows and C columns.
Groups make_groups(int rows, int columns, const std::string& rule);

} // namespace gr::irs
