// SPDX-License-Identifier: GPL-3.0-or-later

// The variables of a binary file as a table. It finds the number of probes, and gives
// each variable that has an axis of that length a column for each of its other indices.
// What the columns mean is then found as for any table.

#include "base/units.h"
#include "import/containers/array_choice.h"
#include "import/names.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! A complex matrix whose values all have the magnitude 1 holds weights, not readings.
void weights_to_degrees(Array& array)
{
    for (std::size_t i = 0; i < array.imaginary.size(); ++i) {
        if (!(std::abs(std::hypot(array.real[i], array.imaginary[i]) - 1) < 1e-3)) {
            return;
        }
    }
    for (std::size_t i = 0; i < array.imaginary.size(); ++i) {
        const double degrees = std::atan2(array.imaginary[i], array.real[i]) * 180 / pi;
        array.real[i] = std::fmod(std::round((degrees + 360) * 100), 36000) / 100;
    }
    array.imaginary = {};
}

//! Drops the axes of length 1, and the structs' names where a field's own is enough.
void tidy(Arrays& arrays)
{
    const auto leaf = [](const Array& a) { return a.name.substr(a.name.rfind('.') + 1); };
    std::map<std::string, int> leaves;
    for (const Array& array : arrays) {
        ++leaves[leaf(array)];
    }
    for (Array& array : arrays) {
        array.name = leaves[leaf(array)] == 1 && array.unreadable.empty() ? leaf(array)
                                                                          : array.name;
        array.shape.erase(std::remove(array.shape.begin(), array.shape.end(), 1),
                          array.shape.end());
        if (array.shape.size() > 1) {
            weights_to_degrees(array);
        }
    }
}

class ArrayTable : public Table
{
public:
    ArrayTable(const std::string& file, Arrays arrays, const Wanted& wanted)
        : Table(file, "row"), d_arrays(std::move(arrays))
    {
        tidy(d_arrays);
        const ArrayList all = list_of(d_arrays);
        const ArrayList usable =
            those(all, [](const Array& a) { return size_of(a) > 0; });
        if (usable.empty()) {
            refuse("it holds no array that can be read{}{}",
                   all.empty() ? "" : ": ",
                   described(all));
        }
        const Array* const book =
            wanted.codebook ? &codebook_among(usable, wanted.options) : nullptr;
        d_probes = book != nullptr ? rows_in_codebook(*book, wanted)
                                   : probes_in_log(usable, wanted.options);
        ArrayList taken =
            book != nullptr
                ? ArrayList{ book }
                : those(usable, [&](const Array& a) { return has_axis(a, d_probes); });
        find_sweep(usable, taken, wanted.options);
        for (const Array* array : taken) {
            // The columns of a lone matrix are those of a table with no header.
            const bool bare = book == nullptr && taken.size() == 1 &&
                              array->shape.size() == 2 &&
                              role_of(array->name) == Role::unknown;
            add_columns(*array,
                        bare ? ""
                        : book != nullptr && array->name.empty() && array->texts.empty()
                            ? "element"
                            : array->name);
        }
        if (d_scale != nullptr) {
            add_column(d_scale->name, { d_scale, 0, 0, 1 });
            taken.push_back(d_scale);
        }
        const ArrayList others = those(all, [&](const Array& a) {
            return std::count(taken.begin(), taken.end(), &a) == 0;
        });
        left_out = others.empty() ? ""
                                  : fmt::format("the variable{} {}",
                                                others.size() > 1 ? "s" : "",
                                                described(others));
        arrangement =
            fmt::format("{} in {}",
                        counted(d_probes, book != nullptr ? "pattern" : "probe"),
                        described(taken));
        cells.resize(names.size());
        d_texts.resize(names.size());
    }

    void rewind() override { d_row = 0; }

    bool next() override
    {
        const std::size_t points = d_scale != nullptr ? size_of(*d_scale) : 1;
        if (d_row == d_probes * points) {
            return false;
        }
        const std::size_t probe = d_row / points;
        const std::size_t point = d_row++ % points;
        line = probe + 1;
        for (std::size_t i = 0; i < d_sources.size(); ++i) {
            if (const Source& from = d_sources[i]; point == 0 || from.per_point != 0) {
                cells[i] =
                    spell(*from.array,
                          from.first + probe * from.per_probe + point * from.per_point,
                          d_texts[i]);
            }
        }
        return true;
    }

private:
    //! Where a column's values lie in an array.
    struct Source {
        const Array* array;
        std::size_t first, per_probe, per_point;
    };

    //! Readings by probe and frequency, or angle, become a row for each pair.
    void find_sweep(const ArrayList& usable, ArrayList& taken, const ReadOptions& options)
    {
        const ArrayList readings = named_or(taken, options.power_column, holds_readings);
        for (const Array* scale : those(usable, is_scale)) {
            const ArrayList swept = those(readings, [&](const Array& a) {
                return a.shape.size() > 1 && size_of(*scale) != d_probes &&
                       has_axis(a, size_of(*scale));
            });
            if (d_scale == nullptr && !swept.empty()) {
                d_scale = scale;
            }
        }
    }

    void add_column(const std::string& column, const Source& source)
    {
        if (names.size() == max_columns) {
            refuse("with {}, a probe has more than the limit of {} values; name the "
                   "variables to read, as FILE:A,B",
                   described({ source.array }),
                   max_columns);
        }
        names.push_back(column);
        d_sources.push_back(source);
    }

    void add_columns(const Array& array, const std::string& stem)
    {
        std::vector<std::size_t> shape = array.shape;
        std::vector<std::size_t> strides = strides_of(shape, false);
        // Takes an axis of that length out, if there is one: the first, or else the last.
        const auto take_axis = [&](std::size_t length) -> std::size_t {
            const auto last = std::find(shape.rbegin(), shape.rend(), length);
            if (last == shape.rend()) {
                return 0;
            }
            const std::size_t axis = shape[0] == length ? 0 : shape.rend() - last - 1;
            const std::size_t stride = strides[axis];
            shape.erase(shape.begin() + axis);
            strides.erase(strides.begin() + axis);
            return stride;
        };
        const std::size_t per_probe = take_axis(d_probes);
        // States keep their columns, even if they are as many as the frequencies.
        const auto whole = [](double x) { return x == std::floor(x) && x >= -1; };
        const bool swept = d_scale != nullptr &&
                           role_of(array.name) != Role::configuration &&
                           (holds_readings(array) ||
                            !std::all_of(array.real.begin(), array.real.end(), whole));
        const std::size_t per_point = swept ? take_axis(size_of(*d_scale)) : 0;
        const std::size_t count =
            size_of(array) / d_probes / (per_point != 0 ? size_of(*d_scale) : 1);
        if (shape.size() == 2) {
            grid_columns[names.size()] = shape[1];
        }
        Walk walk(shape, strides);
        for (std::size_t i = 0; i < count; ++i) {
            add_column(count == 1 || stem.empty() ? stem : fmt::format("{}[{}]", stem, i),
                       { &array, walk.next(), per_probe, per_point });
        }
    }

    //! With the fewest digits that give the number back.
    static std::string_view spell(const Array& array, std::size_t at, std::string& text)
    {
        if (!array.texts.empty()) {
            return array.texts[at];
        }
        const double x = array.real[at];
        if (array.imaginary.empty() && x >= 0 && x <= 9 && x == static_cast<int>(x)) {
            return std::string_view("0123456789").substr(x, 1);
        }
        const auto digits = [&](double y) {
            return array.single ? fmt::to_string(static_cast<float>(y))
                                : fmt::to_string(y);
        };
        text = digits(x);
        // A complex table has its states as complex numbers too.
        const bool state = array.shape.size() > 1 && x == std::floor(x);
        if (!array.imaginary.empty() && !(state && array.imaginary[at] == 0)) {
            const double y = array.imaginary[at];
            text = std::isfinite(x + y)
                       ? text + (std::signbit(y) ? "" : "+") + digits(y) + "j"
                       : "nan";
        }
        return text;
    }

    Arrays d_arrays;
    std::size_t d_probes = 0;
    const Array* d_scale = nullptr;
    std::vector<Source> d_sources;
    std::vector<std::string> d_texts;
    std::size_t d_row = 0;
};

} // namespace

std::unique_ptr<Table>
array_table(const std::string& name, Arrays arrays, const Wanted& wanted)
{
    return std::make_unique<ArrayTable>(name, std::move(arrays), wanted);
}

} // namespace gr::irs
