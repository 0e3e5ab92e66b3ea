// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/containers/containers.h"

#include "files/cell.h"
#include "import/containers/matlab.h"

#include <filesystem>

namespace gr::irs {
namespace {

//! Complex doubles at the limit, and their headers.
constexpr std::size_t max_numpy_bytes = 8 * max_array_values + (1 << 20);

Container container_in(TextFile& file, const std::string& path)
{
    const std::string head = file.bytes(32);
    const auto starts = [&](const char* mark) { return head.rfind(mark, 0) == 0; };
    if (starts("\x93NUMPY") || starts("PK\3\4")) {
        return Container::numpy;
    }
    // Version 4 has no mark, but a first word that no text starts with.
    const bool oldest =
        lower(std::filesystem::path(path).extension().string()) == ".mat" &&
        head.size() > 4 && head[2] == 0 && head[3] == 0;
    if (starts("MATLAB 5.0 MAT") || starts("MATLAB 7.3 MAT") || oldest) {
        return Container::matlab;
    }
    if (head.size() > 1 && head[0] == '\x80' && head[1] >= 2 && head[1] <= 5) {
        refuse("{} is a pickle, which is never read, since loading one can run any code; "
               "save the arrays with numpy.savez",
               file.name());
    }
    if (starts("# Created by Octave") || starts("Octave-1-")) {
        refuse("{} is in Octave's own format; save it with save -v7", file.name());
    }
    return touchstone_ports(path) ? Container::touchstone
                                  : json_container(file).value_or(Container::text);
}

//! The file and the list of "FILE:A,B". A file whose own name has a colon comes first.
std::pair<std::string, std::string> file_and_variables(const std::string& path)
{
    std::error_code ignored;
    const std::size_t colon = path.rfind(':');
    if (colon == path.npos || std::filesystem::exists(path, ignored) ||
        !std::filesystem::is_regular_file(path.substr(0, colon), ignored)) {
        return { path, "" };
    }
    return { path.substr(0, colon), path.substr(colon + 1) };
}

bool is_folder(const std::string& path)
{
    std::error_code ignored;
    return path != "-" && std::filesystem::is_directory(path, ignored);
}

Arrays read_arrays(TextFile& file,
                   const std::string& path,
                   Container container,
                   const std::string& list)
{
    Unpacking unpacking(list);
    Arrays arrays;
    if (container == Container::touchstone) {
        arrays = read_touchstone(file, touchstone_ports(path).value_or(0));
    } else if (container == Container::numpy) {
        const std::string bytes = file.bytes(max_numpy_bytes + 1);
        if (bytes.size() > max_numpy_bytes) {
            refuse("it is larger than the limit of {} MiB", max_numpy_bytes >> 20);
        }
        arrays = read_numpy(bytes, unpacking);
    } else if (path == "-" || !file.regular()) {
        refuse("a MATLAB file cannot be read from a pipe; give its name");
    } else {
        arrays = read_matlab(path, unpacking);
    }
    unpacking.check_found(arrays);
    return arrays;
}

} // namespace

Container container_of(const std::string& path)
{
    if (is_folder(path)) {
        return Container::folder;
    }
    const std::string own = file_and_variables(path).first;
    TextFile file(own);
    return container_in(file, own);
}

Arrays open_arrays(const std::string& path)
{
    const auto parts = file_and_variables(path);
    TextFile file(parts.first);
    const Container container = container_in(file, parts.first);
    if (container != Container::numpy && container != Container::matlab) {
        refuse("{} is no .npy, .npz or .mat file", file.name());
    }
    return naming(file.name(), [&] {
        return read_arrays(file, parts.first, container, parts.second);
    });
}

std::unique_ptr<Table> open_table(const std::string& path, const Wanted& wanted)
{
    if (is_folder(path)) {
        return folder_table(path, wanted);
    }
    const auto parts = file_and_variables(path);
    TextFile file(parts.first);
    const Container container = container_in(file, parts.first);
    if (!parts.second.empty() && container != Container::numpy &&
        container != Container::matlab) {
        refuse("{} has no variables, so {} names nothing",
               file.name(),
               excerpt(parts.second));
    }
    if (container == Container::text) {
        return text_table(std::move(file));
    }
    if (container == Container::json || container == Container::json_lines) {
        return json_table(std::move(file), container, wanted);
    }
    return naming(file.name(), [&] {
        return array_table(
            file.name(), read_arrays(file, parts.first, container, parts.second), wanted);
    });
}

std::string
some(std::size_t count, const char* noun, const char* where, std::string_view first)
{
    return fmt::format("{}{} ({}{})",
                       counted(count, noun),
                       where,
                       excerpt(first),
                       count > 1 ? " ..." : "");
}

} // namespace gr::irs
