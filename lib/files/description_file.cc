// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/cell.h"
#include "files/description.h"
#include "files/description_yaml.h"
#include "files/text_file.h"

#include <fmt/format.h>

#include <filesystem>

namespace gr::irs {
namespace {

struct Shipped {
    const char* name;
    const char* text;
};

constexpr Shipped shipped[] = {
#include "shipped_surfaces.inc"
};

} // namespace

std::vector<std::string> shipped_surfaces()
{
    std::vector<std::string> names;
    for (const Shipped& surface : shipped) {
        names.emplace_back(surface.name);
    }
    return names;
}

Description read_description(const std::string& name, const DescriptionOptions& options)
{
    for (const Shipped& surface : shipped) {
        if (name == surface.name) {
            return parse_description(surface.text, name, options);
        }
    }
    std::error_code error;
    if (!std::filesystem::exists(name, error) && !error) {
        refuse("unknown surface '{}', expected the path of a description or one of {}",
               printable(name),
               fmt::join(shipped_surfaces(), ", "));
    }
    TextFile file(name);
    return parse_description(read_yaml_text(file), file.name(), options);
}

} // namespace gr::irs
