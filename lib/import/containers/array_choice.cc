// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/containers/array_choice.h"

#include "import/names.h"

#include <fmt/ranges.h>

#include <cmath>

namespace gr::irs {
namespace {

//! Whether a bare matrix has a column per probe: its powers then lie in one row.
bool lies_sideways(const Array& matrix)
{
    std::vector<bool> rows(matrix.shape[0]);
    std::vector<bool> columns(matrix.shape[1]);
    for (std::size_t i = 0; i < matrix.real.size(); ++i) {
        if (const double x = matrix.real[i]; x != std::floor(x) || x < -1) {
            rows[i / columns.size()] = columns[i % columns.size()] = true;
        }
    }
    return std::count(rows.begin(), rows.end(), true) == 1 &&
           std::count(columns.begin(), columns.end(), true) > 1;
}

} // namespace

ArrayList list_of(const Arrays& arrays)
{
    ArrayList all;
    for (const Array& array : arrays) {
        all.push_back(&array);
    }
    return all;
}

std::size_t size_of(const Array& array) { return array.real.size() + array.texts.size(); }

bool has_axis(const Array& array, std::size_t length)
{
    return array.shape.empty()
               ? length == 1
               : std::count(array.shape.begin(), array.shape.end(), length) > 0;
}

std::string described(const ArrayList& arrays)
{
    constexpr std::size_t most = 12;
    std::string text;
    for (std::size_t i = 0; i < std::min(arrays.size(), most); ++i) {
        const Array& array = *arrays[i];
        text += fmt::format("{}{} ({})",
                            i == 0 ? "" : ", ",
                            array.name.empty() ? "the array" : excerpt(array.name),
                            !array.unreadable.empty() ? array.unreadable
                            : array.shape.empty()
                                ? "1"
                                : fmt::format("{}", fmt::join(array.shape, " x ")));
    }
    return arrays.size() > most ? text + ", ..." : text;
}

bool holds_readings(const Array& array)
{
    return array.texts.empty() && role_of(array.name) != Role::configuration &&
           (!array.imaginary.empty() || role_of(array.name) == Role::power ||
            scattering_ports(array.name));
}

bool is_scale(const Array& array)
{
    const Role role = role_of(array.name);
    return array.shape.size() == 1 &&
           (role == Role::frequency || role == Role::position ||
            lower(array.name) == "f");
}

std::size_t probes_in_log(const ArrayList& arrays, const ReadOptions& options)
{
    if (arrays.size() == 1) {
        const std::vector<std::size_t>& shape = arrays[0]->shape;
        return shape.empty()
                   ? 1
                   : shape[shape.size() == 2 && lies_sideways(*arrays[0]) ? 1 : 0];
    }
    const ArrayList readings = named_or(arrays, options.power_column, holds_readings);
    const ArrayList states = named_or(arrays, options.state_columns, [](const Array& a) {
        return !holds_readings(a) &&
               (a.shape.size() > 1 || role_of(a.name) == Role::configuration);
    });
    const ArrayList scales = those(arrays, is_scale);
    // In the order of their weight: readings, states, a second variable, and no scale.
    std::map<std::array<bool, 4>, std::vector<std::size_t>> ranks;
    std::set<std::size_t> seen;
    for (const Array* array : arrays) {
        for (const std::size_t length :
             array->shape.empty() ? std::vector<std::size_t>{ 1 } : array->shape) {
            const auto having = [&](const ArrayList& some) {
                return those(some, [&](const Array& a) { return has_axis(a, length); })
                    .size();
            };
            if (seen.insert(length).second) {
                ranks[{ having(readings) > 0,
                        having(states) > 0,
                        length > 1 && having(arrays) > 1,
                        having(scales) == 0 }]
                    .push_back(length);
            }
        }
    }
    const auto& [rank, lengths] = *ranks.rbegin();
    const auto sharing = [&](std::size_t length) {
        return those(arrays, [&](const Array& a) { return has_axis(a, length); });
    };
    if (rank[0] && rank[1] && lengths.size() > 1 &&
        sharing(lengths[0]) != sharing(lengths[1])) {
        refuse("it could hold {} or {} probes, in the variables {}; name two with "
               "--state-columns and --power-column",
               lengths[0],
               lengths[1],
               described(arrays));
    }
    return rank[0] ? lengths[0] : *std::max_element(lengths.begin(), lengths.end());
}

const Array& codebook_among(const ArrayList& arrays, const ReadOptions& options)
{
    ArrayList found = named_or(arrays, options.state_columns, [&](const Array& a) {
        return arrays.size() == 1 || a.shape.size() > 1 || a.texts.size() > 1;
    });
    const ArrayList named = those(found, [](const Array& a) {
        return role_of(a.name) == Role::configuration || names_elements(a.name);
    });
    found = named.empty() ? found : named;
    if (found.size() != 1) {
        refuse("which of the variables {} is the codebook? Name it, as FILE:NAME",
               described(found.empty() ? arrays : found));
    }
    return *found[0];
}

std::size_t rows_in_codebook(const Array& book, const Wanted& wanted)
{
    if (book.shape.size() < 2) {
        return book.texts.empty() ? 1 : book.texts.size();
    }
    const std::size_t first = book.shape.front();
    const std::size_t last = book.shape.back();
    if (const std::size_t elements = wanted.options.elements;
        first * elements == size_of(book) || last * elements == size_of(book)) {
        return size_of(book) / elements;
    }
    const auto likely =
        wanted.likely_rows ? wanted.likely_rows() : std::set<std::size_t>();
    if (likely.count(first) != likely.count(last)) {
        return likely.count(first) > 0 ? first : last;
    }
    return book.shape.size() == 3 && first == book.shape[1] ? last : first;
}

} // namespace gr::irs
