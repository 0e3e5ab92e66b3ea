// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/scene.h>

namespace gr::irs {

//! A scene from its YAML. An error names `file`, the line and the key.
Scene parse_scene(const std::string& text, const std::string& file);

} // namespace gr::irs
