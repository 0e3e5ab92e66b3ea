// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/containers/arrays.h"

#include "base/checks.h"
#include "files/cell.h"

#include <algorithm>
#include <sstream>

namespace gr::irs {
namespace {

//! Whether `name` is `outer` or one of its fields.
bool lies_in(const std::string& name, const std::string& outer)
{
    return (name + ".").rfind(outer + ".", 0) == 0;
}

} // namespace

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
