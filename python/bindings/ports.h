// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

namespace gr::irs {

inline std::string to_path(const py::object& name)
{
    return py::bytes(py::module::import("os").attr("fsencode")(name));
}

//! One port, or a sequence with one for each panel.
inline std::vector<std::string> to_ports(const py::object& ports)
{
    if (!py::isinstance<py::list>(ports) && !py::isinstance<py::tuple>(ports)) {
        return { to_path(ports) };
    }
    std::vector<std::string> names;
    for (const py::handle port : ports) {
        names.push_back(to_path(py::reinterpret_borrow<py::object>(port)));
    }
    return names;
}

} // namespace gr::irs
