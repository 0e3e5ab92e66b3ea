// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/files.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace gr::irs {

namespace py = pybind11;

//! Any sequence or array of numbers. Doubles, so that a cast cannot wrap or cut a state.
struct Numbers : py::array_t<double, py::array::c_style | py::array::forcecast> {
    using array_t::array_t;

    //! Null if `source` holds no numbers. NumPy would drop an imaginary part.
    static Numbers from(py::handle source)
    {
        const py::array given = py::array::ensure(source);
        if (given && given.dtype().kind() == 'c') {
            throw py::value_error("the numbers are complex, expected real ones: state "
                                  "indices, and abs(x)**2 for a power");
        }
        return py::reinterpret_steal<Numbers>(ensure(source).release());
    }
};

//! One measurement's powers: a number, a row of them, or an array by receiver and band.
inline std::vector<double> to_powers(const Numbers& powers, int receivers, int bands)
{
    const py::ssize_t* const shape = powers.shape();
    const py::ssize_t* const end = shape + powers.ndim();
    const bool one_row = std::count(shape, end, 1) >= powers.ndim() - 1;
    if (!one_row && (powers.ndim() != 2 || shape[0] != receivers || shape[1] != bands)) {
        throw py::value_error(
            py::str("the powers have shape {}, expected {}: a row for each receiver and "
                    "a column for each band")
                .format(powers.attr("shape"), py::make_tuple(receivers, bands)));
    }
    return { powers.data(), powers.data() + powers.size() };
}

inline Configuration to_configuration(const double* states, std::size_t count)
{
    Configuration configuration(count);
    for (std::size_t n = 0; n < count; ++n) {
        if (!(states[n] >= 0 && states[n] <= 255) || states[n] != std::floor(states[n])) {
            throw py::value_error(
                py::str("element {} has state {:g}, expected a state index from 0 up")
                    .format(n, states[n]));
        }
        configuration[n] = states[n];
    }
    return configuration;
}

inline Configuration to_configuration(const Numbers& states)
{
    if (states.ndim() != 1) {
        throw py::value_error("a configuration must be one row of state indices");
    }
    return to_configuration(states.data(), states.size());
}

template <typename T>
py::array_t<T> to_array(const std::vector<T>& values)
{
    return py::array_t<T>(values.size(), values.data());
}

//! Signed and wide, so that arithmetic on states does not wrap.
inline py::array_t<std::int64_t> to_array(const Configuration& configuration)
{
    return to_array(
        std::vector<std::int64_t>(configuration.begin(), configuration.end()));
}

//! Rows of one length, as an array with two axes.
template <typename T>
auto to_array(const std::vector<std::vector<T>>& rows)
{
    decltype(to_array(rows[0])) array({ rows.size(), rows.empty() ? 0 : rows[0].size() });
    auto* to = array.mutable_data();
    for (const std::vector<T>& row : rows) {
        if (row.size() != rows[0].size()) {
            throw py::value_error("the rows differ in length");
        }
        to = std::copy(row.begin(), row.end(), to);
    }
    return array;
}

//! One row of states, or several.
inline std::vector<Configuration> to_configurations(const Numbers& states)
{
    if (states.ndim() == 1) {
        return { to_configuration(states) };
    }
    if (states.ndim() != 2) {
        throw py::value_error(
            py::str("the configurations have shape {}, expected a row of state indices, "
                    "or one for each probe")
                .format(states.attr("shape")));
    }
    std::vector<Configuration> rows;
    for (py::ssize_t row = 0; row < states.shape(0); ++row) {
        try {
            rows.push_back(
                to_configuration(states.data() + row * states.shape(1), states.shape(1)));
        } catch (const py::value_error& error) {
            throw py::value_error(py::str("probe {}: {}").format(row, error.what()));
        }
    }
    return rows;
}

inline IfExists if_exists_from(const std::string& name)
{
    const std::map<std::string, IfExists> choices = { { "refuse", IfExists::refuse },
                                                      { "overwrite",
                                                        IfExists::overwrite },
                                                      { "resume", IfExists::resume } };
    if (choices.count(name) == 0) {
        throw py::value_error("if_exists is '" + name +
                              "', expected refuse, overwrite or resume");
    }
    return choices.at(name);
}

} // namespace gr::irs

template <>
struct pybind11::detail::type_caster<gr::irs::Numbers> {
    PYBIND11_TYPE_CASTER(gr::irs::Numbers, const_name("numpy.typing.ArrayLike"));

    bool load(handle source, bool /*convert*/)
    {
        value = gr::irs::Numbers::from(source);
        return static_cast<bool>(value);
    }
};
