// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/description.h"
#include "files/description_yaml.h"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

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
               name,
               fmt::join(shipped_surfaces(), ", "));
    }
    std::ifstream file(name, std::ios::binary);
    std::string text(max_description_bytes + 1, 0);
    file.read(text.data(), text.size());
    text.resize(file.gcount());
    return parse_description(text, name, options);
}

} // namespace gr::irs
