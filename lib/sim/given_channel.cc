// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/given_channel.h"

#include "base/checks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::irs {
namespace {

using Shape = std::vector<std::size_t>;

//! An SNR of 300 dB, whose samples still fit single precision.
constexpr double most_snr = 1e30;

std::string index_text(const Shape& shape, std::size_t offset)
{
    Shape index(shape.size());
    for (std::size_t axis = shape.size(); axis-- > 0; offset /= shape[axis]) {
        index[axis] = offset % shape[axis];
    }
    return fmt::format("[{}]", fmt::join(index, ", "));
}

void check_values(const ChannelArray& array)
{
    if (!(array.noise_power > 0) || std::isinf(array.noise_power)) {
        refuse(
            "a channel needs a noise power above 0 (noise_power, --noise-power), in the "
            "unit of its squared magnitude: for path gains the noise power over the "
            "transmit power, such as 1e-12 for -90 dBm and 30 dBm; 1 if it is scaled to "
            "the noise");
    }
    const std::size_t length = array.shape.back();
    bool silent = true;
    for (std::size_t i = 0; i < array.values.size(); ++i) {
        const Complex value = array.values[i];
        if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
            refuse(
                "the channel is NaN or infinite at {}, counted from 0; a path that does "
                "not exist is 0",
                index_text(array.shape, i));
        }
        if (std::norm(value) > most_snr * array.noise_power) {
            refuse("the channel at {} is more than 300 dB above its noise power of {}",
                   index_text(array.shape, i),
                   array.noise_power);
        }
        silent = (silent || i % length == 0) && value == 0.0;
        if (silent && (i + 1) % length == 0) {
            refuse("the channel is 0 from {} to {}, so nothing arrives there; leave that "
                   "trial, receiver or band out",
                   index_text(array.shape, i + 1 - length),
                   index_text(array.shape, i));
        }
    }
}

} // namespace

std::size_t trials_in(const ChannelArray& array, int elements, const Listeners& listeners)
{
    in_range("the number of elements", elements, 1, max_elements);
    const Shape& shape = array.shape;
    const std::size_t each = listeners.powers() * (elements + std::size_t{ 1 });
    const std::size_t trials = array.values.size() / each;
    const Shape whole = { trials,
                          static_cast<std::size_t>(listeners.receivers),
                          static_cast<std::size_t>(listeners.bands),
                          elements + std::size_t{ 1 } };
    // The shape must be the whole one, less some axes of length 1.
    auto given = shape.begin();
    bool suits = trials > 0;
    for (const std::size_t length : whole) {
        const bool present = given != shape.end() && *given == length;
        suits = suits && (present || length == 1);
        given += present ? 1 : 0;
    }
    if (!suits || given != shape.end() || trials * each != array.values.size()) {
        const bool lacks_direct = !shape.empty() && shape.back() + 1 == whole[3];
        refuse("the channel has shape ({}) and {} values, expected (trials, {}, {}, {}): "
               "receivers, bands, and the direct path before those of the {} elements{}",
               fmt::join(shape, ", "),
               array.values.size(),
               whole[1],
               whole[2],
               whole[3],
               elements,
               lacks_direct ? "; with no direct path, put a 0 first" : "");
    }
    return trials;
}

Air air_of(const ChannelArray& array, int elements, const Listeners& listeners)
{
    trials_in(array, elements, listeners);
    check_values(array);
    const double noise_amplitude = std::sqrt(array.noise_power);
    std::vector<Channel> channels(listeners.powers());
    const Complex* value = array.values.data();
    for (Channel& channel : channels) {
        channel.direct = *value++ / noise_amplitude;
        for (int n = 0; n < elements; ++n) {
            channel.paths.push_back(*value++ / noise_amplitude);
        }
    }
    return { std::move(channels), listeners };
}

} // namespace gr::irs
