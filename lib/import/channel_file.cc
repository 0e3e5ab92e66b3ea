// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "files/output.h"
#include "import/containers/array_choice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gnuradio/irs/channel_array.h>

namespace gr::irs {

ChannelArray read_channel(const std::string& path)
{
    const Arrays arrays = open_arrays(path);
    // A frequency or a noise power beside it is one number.
    const ArrayList found =
        those(list_of(arrays), [](const Array& array) { return array.real.size() > 1; });
    if (found.empty()) {
        refuse("{} holds no array of numbers", path);
    }
    if (found.size() > 1) {
        refuse("{} holds {}; name the channel, as FILE:VARIABLE", path, described(found));
    }
    const Array& array = *found[0];
    ChannelArray channel = { array.shape };
    for (std::size_t i = 0; i < array.real.size(); ++i) {
        channel.values.emplace_back(array.real[i],
                                    array.imaginary.empty() ? 0.0 : array.imaginary[i]);
    }
    return channel;
}

void save_channel(const std::string& path, const ChannelArray& channel, bool overwrite)
{
    double size = channel.shape.empty() || channel.shape.size() > 4 ? -1 : 1;
    for (const std::size_t length : channel.shape) {
        size *= length;
    }
    if (size != static_cast<double>(channel.values.size())) {
        refuse("the channel has shape ({}), but {} values",
               fmt::join(channel.shape, ", "),
               channel.values.size());
    }
    // Version 1.0 of the format: 10 bytes, then a header that ends at a multiple of 64.
    constexpr char header_bytes = 118;
    std::string bytes = fmt::format(
        "\x93NUMPY\1{0}{1}{0}{2:<{3}}\n",
        '\0',
        header_bytes,
        fmt::format("{{'descr': '{}c16', 'fortran_order': False, 'shape': ({},)}}",
                    __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<',
                    fmt::join(channel.shape, ", ")),
        header_bytes - 1);
    bytes.append(reinterpret_cast<const char*>(channel.values.data()),
                 channel.values.size() * sizeof(channel.values[0]));
    save_file(path, bytes, overwrite);
}

} // namespace gr::irs
