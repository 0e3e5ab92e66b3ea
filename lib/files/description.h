// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/description_yaml.h"
#include "surface/description.h"

namespace gr::irs {

//! What the caller adds to a description. 0 and "" leave it as it is.
struct DescriptionOptions {
    int elements = 0; //!< sizes a description that has no size; must fit any other
    int levels = 0;   //!< likewise
    std::string group = {};
};

//! `name` is a path, or that of a description in surfaces/, which are built into the
//! library. The wire format checks the `wire` section later.
Description read_description(const std::string& name,
                             const DescriptionOptions& options = {});

//! The text that read_description() reads.
YamlText find_description(const std::string& name);

//! From the UTF-8 text of a file called `name`.
Description parse_description(const std::string& text,
                              const std::string& name,
                              const DescriptionOptions& options = {});

} // namespace gr::irs
