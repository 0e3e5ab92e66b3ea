// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/containers/containers.h"

#include "files/cell.h"

#include <algorithm>
#include <filesystem>
#include <sstream>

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

//! Whether `name` is `outer` or one of its fields.
bool lies_in(const std::string& name, const std::string& outer)
{
    return (name + ".").rfind(outer + ".", 0) == 0;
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

Unpacking::Unpacking(const std::string& list)
{
    std::istringstream names(list);
    for (std::string name; std::getline(names, name, ',');) {
        d_names.emplace_back(trim(name));
    }
}

bool Unpacking::wants(const std::string& variable) const
{
    return d_names.empty() ||
           std::any_of(d_names.begin(), d_names.end(), [&](const auto& name) {
               return lies_in(variable, name) || lies_in(name, variable);
           });
}

std::size_t Unpacking::admit(const std::string& variable,
                             const std::vector<std::size_t>& shape,
                             double weight)
{
    double values = 1;
    for (const std::size_t length : shape) {
        values = std::min(values * length, 1e30);
    }
    d_values += values * std::max(weight, 1.0);
    if (d_values > max_array_values || ++d_arrays > max_variables) {
        refuse(
            "with {}, the file would unpack to more than the limit of {} numbers or {} "
            "variables; name the variables to read, as FILE:A,B",
            variable.empty() ? "its array" : excerpt(variable),
            max_array_values,
            max_variables);
    }
    return values;
}

void Unpacking::check_found(const Arrays& arrays) const
{
    for (const std::string& name : d_names) {
        if (std::none_of(arrays.begin(), arrays.end(), [&](const Array& array) {
                return lies_in(array.name, name);
            })) {
            refuse("there is no variable {}", excerpt(name));
        }
    }
}

Walk::Walk(std::vector<std::size_t> shape, std::vector<std::size_t> strides)
    : d_shape(std::move(shape)), d_strides(std::move(strides)), d_index(d_shape.size())
{
}

std::size_t Walk::next()
{
    const std::size_t offset = d_offset;
    for (std::size_t axis = d_shape.size(); axis-- > 0;) {
        d_offset += d_strides[axis];
        if (++d_index[axis] < d_shape[axis]) {
            break;
        }
        d_offset -= d_shape[axis] * d_strides[axis];
        d_index[axis] = 0;
    }
    return offset;
}

std::vector<std::size_t>
strides_of(const std::vector<std::size_t>& shape, bool first_fastest, std::size_t step)
{
    std::vector<std::size_t> strides(shape.size());
    for (std::size_t i = 0; i < shape.size(); ++i) {
        const std::size_t axis = first_fastest ? i : shape.size() - 1 - i;
        strides[axis] = step;
        step *= shape[axis];
    }
    return strides;
}

} // namespace gr::irs
