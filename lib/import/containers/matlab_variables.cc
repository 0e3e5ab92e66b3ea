// SPDX-License-Identifier: GPL-3.0-or-later

// The variables of a MATLAB file as arrays, by matio.

#include "base/checks.h"
#include "files/cell.h"
#include "import/containers/matlab.h"

#include <matio.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

namespace gr::irs {
namespace {

//! matio tells of most faults only in its log. This is set in the child alone.
bool matio_complained = false;

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;
//! The same member of each element of a struct or cell array. Any may be null.
using Items = std::vector<const matvar_t*>;

std::vector<std::size_t> dimensions(const matvar_t& variable)
{
    return { variable.dims,
             variable.dims + (variable.dims != nullptr ? variable.rank : 0) };
}

bool holds_nothing(const matvar_t* variable)
{
    const auto shape =
        variable != nullptr ? dimensions(*variable) : std::vector<std::size_t>();
    return shape.empty() || std::count(shape.begin(), shape.end(), 0) > 0;
}

template <typename T>
double value_at(const void* data, std::size_t index)
{
    return static_cast<const T*>(data)[index];
}

//! Null if the type is not that of numbers or of characters.
auto getter(matio_types type) -> double (*)(const void*, std::size_t)
{
    static const std::map<matio_types, double (*)(const void*, std::size_t)> getters = {
        { MAT_T_DOUBLE, value_at<double> },
        { MAT_T_SINGLE, value_at<float> },
        { MAT_T_INT8, value_at<std::int8_t> },
        { MAT_T_UINT8, value_at<std::uint8_t> },
        { MAT_T_INT16, value_at<std::int16_t> },
        { MAT_T_UINT16, value_at<std::uint16_t> },
        { MAT_T_INT32, value_at<std::int32_t> },
        { MAT_T_UINT32, value_at<std::uint32_t> },
        { MAT_T_INT64, value_at<std::int64_t> },
        { MAT_T_UINT64, value_at<std::uint64_t> },
        { MAT_T_UTF8, value_at<std::uint8_t> },
        { MAT_T_UTF16, value_at<std::uint16_t> },
    };
    const auto found = getters.find(type);
    return found == getters.end() ? nullptr : found->second;
}

bool is_numeric(const matvar_t& variable)
{
    return variable.class_type >= MAT_C_DOUBLE && variable.class_type <= MAT_C_UINT64;
}

//! Turns variables into arrays. A struct gives one for each field. The elements of a
//! struct array or a cell array are stacked along a new first axis.
class Flattener
{
public:
    explicit Flattener(Unpacking unpacking) : d_unpacking(std::move(unpacking)) {}

    void add(const std::string& name,
             const Items& items,
             std::vector<std::size_t> outer,
             int depth)
    {
        if (depth > max_nesting) {
            refuse("{} nests deeper than the limit of {} levels",
                   excerpt(name),
                   max_nesting);
        }
        const auto filled = std::find_if_not(items.begin(), items.end(), holds_nothing);
        if (!d_unpacking.wants(name) || filled == items.end()) {
            return;
        }
        const matvar_t& first = **filled;
        const bool text = first.class_type == MAT_C_CHAR;
        // A text may have any length, and [] stands for a reading that was missed.
        const auto alike = [&](const matvar_t* item) {
            return holds_nothing(item) ||
                   (item->data != nullptr &&
                    (item->class_type == first.class_type ||
                     (is_numeric(*item) && is_numeric(first))) &&
                    (text ? item->dims[0] == first.dims[0]
                          : dimensions(*item) == dimensions(first)));
        };
        const bool nested =
            first.class_type == MAT_C_CELL || first.class_type == MAT_C_STRUCT;
        if (!nested && !text && !is_numeric(first)) {
            leave(name,
                  "a table, string, object or sparse matrix, or written by h5py; save "
                  "plain arrays with -v7");
        } else if (!std::all_of(items.begin(), items.end(), alike)) {
            leave(name, "made of parts that differ in size or type");
        } else {
            const auto own = text ? std::vector{ first.dims[0] } : dimensions(first);
            outer.insert(outer.end(), own.begin(), own.end());
            if (nested) {
                add_members(name, items, first, outer, depth);
            } else {
                add_values({ name, outer }, items, first);
            }
        }
    }

    Arrays arrays;

private:
    void leave(const std::string& name, const char* what)
    {
        d_unpacking.admit(name, {});
        arrays.emplace_back(Array{ name }).unreadable = what;
    }

    void add_members(const std::string& name,
                     const Items& items,
                     const matvar_t& first,
                     const std::vector<std::size_t>& shape,
                     int depth)
    {
        const bool cells = first.class_type == MAT_C_CELL;
        const std::size_t fields =
            cells ? 1 : Mat_VarGetNumberOfFields(const_cast<matvar_t*>(&first));
        const std::size_t count = Unpacking().admit(name, shape) / items.size();
        for (std::size_t field = 0; field < fields; ++field) {
            const char* const key =
                cells ? "" : Mat_VarGetStructFieldnames(&first)[field];
            Items members;
            for (const matvar_t* item : items) {
                auto* const own = const_cast<matvar_t*>(item);
                Walk walk(dimensions(first), strides_of(dimensions(first), true));
                for (std::size_t i = 0; i < count; ++i) {
                    members.push_back(
                        holds_nothing(item) ? nullptr
                        : cells             ? Mat_VarGetCell(own, walk.next())
                                : Mat_VarGetStructFieldByName(own, key, walk.next()));
                }
            }
            add(cells ? name : name + "." + printable(key), members, shape, depth + 1);
        }
    }

    void add_values(Array array, const Items& items, const matvar_t& first)
    {
        const bool text = first.class_type == MAT_C_CHAR;
        const bool complex =
            std::any_of(items.begin(), items.end(), [](const matvar_t* item) {
                return !holds_nothing(item) && item->isComplex != 0;
            });
        const int numbers = complex ? 2 : 1;
        const std::size_t total =
            d_unpacking.admit(array.name, array.shape, text ? 4 : numbers);
        const std::size_t count = total / items.size();
        array.single = first.class_type == MAT_C_SINGLE;
        array.texts.resize(text ? total : 0);
        array.real.assign(text ? 0 : total, NAN);
        array.imaginary.resize(complex && !text ? total : 0);
        for (std::size_t n = 0; n < items.size(); ++n) {
            if (holds_nothing(items[n])) {
                continue;
            }
            const matvar_t& item = *items[n];
            const auto get = getter(item.data_type);
            const std::size_t values = Unpacking().admit(array.name, dimensions(item));
            if (get == nullptr || item.nbytes < values * Mat_SizeOf(item.data_type)) {
                leave(array.name, "damaged");
                return;
            }
            const auto* const split =
                item.isComplex != 0 ? static_cast<const mat_complex_split_t*>(item.data)
                                    : nullptr;
            Walk walk(dimensions(item), strides_of(dimensions(item), true));
            for (std::size_t i = 0; i < values; ++i) {
                const std::size_t at = walk.next();
                const double value = get(split != nullptr ? split->Re : item.data, at);
                if (text) {
                    array.texts[n * count + at % count] +=
                        value >= 0 && value < 128 ? static_cast<char>(value) : '?';
                    continue;
                }
                array.real[n * count + i] = value;
                if (split != nullptr) {
                    array.imaginary[n * count + i] = get(split->Im, at);
                }
            }
        }
        for (std::string& line : array.texts) {
            line = printable(trim(line));
        }
        arrays.push_back(std::move(array));
    }

    Unpacking d_unpacking;
};

} // namespace

void refuse_damage(const char* more)
{
    refuse("it is damaged or cut short, or passes the limits of {} levels of nesting, {} "
           "numbers or {} s to unpack{}",
           max_nesting,
           max_array_values,
           max_matlab_s,
           more);
}

Arrays read_with_matio(const std::string& path, const Unpacking& unpacking)
{
    Mat_LogInitFunc("gr-irs", [](int level, auto*) {
        matio_complained = matio_complained || level <= (MATIO_LOG_LEVEL_CRITICAL);
    });
    mat_t* const file = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
    if (file == nullptr) {
        refuse_damage();
    }
    if (Mat_GetVersion(file) == MAT_FT_MAT5 &&
        !packing_is_sound(path, max_matlab_bytes / 2)) {
        refuse_damage();
    }
    Flattener flattener(unpacking);
    Unpacking budget;
    while (const Variable variable = { Mat_VarReadNextInfo(file), Mat_VarFree }) {
        const std::string name =
            printable(variable->name != nullptr ? variable->name : "");
        // Objects keep their data in a variable with no name, or in groups of HDF5's.
        if (name.empty() || name[0] == '#' || !unpacking.wants(name)) {
            continue;
        }
        const matio_classes type = variable->class_type;
        if (is_numeric(*variable) || type == MAT_C_CHAR || type == MAT_C_CELL ||
            type == MAT_C_STRUCT) {
            budget.admit(name, dimensions(*variable), variable->isComplex != 0 ? 2 : 1);
            if (!holds_nothing(variable.get()) &&
                Mat_VarReadDataAll(file, variable.get()) != 0) {
                refuse_damage();
            }
        }
        flattener.add(name, { variable.get() }, {}, 0);
    }
    if (matio_complained) {
        const bool hdf5 = Mat_GetVersion(file) == MAT_FT_MAT73;
        refuse_damage(hdf5 ? ". Before 1.5.25, matio also fails on what h5py writes"
                           : "");
    }
    return std::move(flattener.arrays);
}

} // namespace gr::irs
