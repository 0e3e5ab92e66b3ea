// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/irs/channel_array.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {

using ComplexArray =
    py::array_t<std::complex<double>, py::array::c_style | py::array::forcecast>;

//! From an array, the path of a file, or None.
inline std::optional<ChannelArray> to_channel(const py::object& given,
                                              std::optional<double> noise_power)
{
    if (given.is_none()) {
        return std::nullopt;
    }
    ChannelArray channel;
    if (py::isinstance<py::str>(given) || py::hasattr(given, "__fspath__")) {
        channel = read_channel(given.cast<std::filesystem::path>());
    } else if (py::module::import("numpy.ma").attr("is_masked")(given).cast<bool>()) {
        throw py::value_error(
            "the channel has masked entries; a path that does not exist is 0");
    } else if (const ComplexArray array = ComplexArray::ensure(given)) {
        channel = { { array.shape(), array.shape() + array.ndim() },
                    { array.data(), array.data() + array.size() } };
    } else {
        throw py::type_error("a channel must be an array of numbers, or the path of one");
    }
    channel.noise_power = noise_power.value_or(0.0);
    return channel;
}

inline ComplexArray to_array(const ChannelArray& channel)
{
    return ComplexArray(channel.shape, channel.values.data());
}

} // namespace gr::irs
