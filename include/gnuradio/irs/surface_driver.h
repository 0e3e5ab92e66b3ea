// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_description.h>

namespace gr::irs {

/*!
 * \brief Sets configurations on a physical surface, with no flowgraph.
 *
 * It is for a program that reads the power itself, such as from a spectrum analyser. The
 * ports stay open until it is destroyed. A device that fails throws std::runtime_error,
 * and the next call tries it again. Use one from one thread at a time.
 */
class IRS_API SurfaceDriver
{
public:
    //! `ports` are as port_sink takes them, one for each panel.
    SurfaceDriver(const SurfaceDescription& surface,
                  const std::vector<std::string>& ports);
    ~SurfaceDriver();

    //! Returns once every panel holds `configuration` and has settled. A command that is
    //! refused, or whose reply is lost, is sent again.
    void set(const Configuration& configuration);

    //! As set(), for a configuration that is to stay. A board that never replies gets it
    //! three times, since nothing shows a lost command.
    void leave(const Configuration& configuration);

private:
    struct State;
    std::unique_ptr<State> d_state;
};

//! What check_board() found.
struct BoardCheck {
    //! The bytes each way and their times, a line each.
    std::vector<std::string> transcript = {};
    //! Where the board and its description disagree, and what to change. Empty if
    //! nowhere.
    std::vector<std::string> problems = {};
    std::string summary = {}; //!< what was, and what could not be, confirmed
};

//! Tries a description on its board, with no radio: sends a few patterns, and holds what
//! comes back against the description. It takes a second or two.
IRS_API BoardCheck check_board(const SurfaceDescription& board, const std::string& port);

} // namespace gr::irs
