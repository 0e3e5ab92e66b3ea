// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

namespace gr::irs {

//! Who waits for the threads on which a Python method is called.
enum class Host {
    call,      //!< a call from Python, which has let go of the interpreter's lock
    flowgraph, //!< perhaps a flowgraph, which Python may destroy while it holds that lock
};

//! Returns the name of `method`: a built-in one's name, a class or function that takes
//! the settings, an object to copy, or a pair of a name and one of those. It adds the
//! user's own to `settings`.
std::string add_method(const py::object& method, SearchSettings& settings, Host host);

//! What add_method() was given, by name.
py::dict own_methods_of(const SearchSettings& settings);

} // namespace gr::irs
