// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/ports/gpiochip.h"

#include "base/checks.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>

#include <cstring>
#include <system_error>

namespace gr::irs {
namespace {

//! The kernel's limit on chip numbers, which need not be consecutive.
constexpr int max_chips = 256;

struct Chip {
    FileHandle descriptor;
    int error = 0;
    std::string label = {};
    int lines = 0;
};

std::string explain(int error)
{
    switch (error) {
    case EACCES:
        return "permission denied; join the chip's group, often gpio";
    case EBUSY:
        return "a line is busy; gpioinfo shows who holds it";
    case ENODEV:
        return "the chip is gone; was it unplugged?";
    case ENOTTY:
        return "not a gpiochip";
    case EINVAL:
        return "the kernel refuses the request; it must be Linux 5.10 or later";
    default:
        return std::generic_category().message(error);
    }
}

Chip open_chip(const std::string& path)
{
    Chip chip = { FileHandle(
        open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK)) };
    gpiochip_info info = {};
    if (!chip.descriptor ||
        ioctl(chip.descriptor.get(), GPIO_GET_CHIPINFO_IOCTL, &info) != 0) {
        chip.error = errno;
    }
    chip.label.assign(info.label, strnlen(info.label, sizeof info.label));
    chip.lines = info.lines;
    return chip;
}

Chip find_chip(const std::string& wanted)
{
    if (wanted[0] == '/') {
        return open_chip(wanted);
    }
    std::vector<std::string> seen;
    std::vector<Chip> labelled;
    for (int number = 0; number < max_chips; ++number) {
        const std::string name = fmt::format("gpiochip{}", number);
        if (wanted == name) {
            if (Chip chip = open_chip("/dev/" + name); chip.error != ENOENT) {
                return chip;
            }
        }
    }
    for (int number = 0; number < max_chips; ++number) {
        Chip chip = open_chip(fmt::format("/dev/gpiochip{}", number));
        if (chip.error != ENOENT) {
            seen.push_back(fmt::format("gpiochip{} ({})",
                                       number,
                                       chip.error ? explain(chip.error) : chip.label));
        }
        if (chip.error == 0 && chip.label == wanted) {
            labelled.push_back(std::move(chip));
        }
    }
    if (labelled.size() > 1) {
        refuse("several chips have the label '{}', so give the name of one: {}",
               wanted,
               fmt::join(seen, ", "));
    }
    if (labelled.empty()) {
        fail("no gpiochip has the name or label '{}'; this machine has {}",
             wanted,
             seen.empty() ? "none" : fmt::format("{}", fmt::join(seen, ", ")));
    }
    return std::move(labelled[0]);
}

} // namespace

GpioLines::GpioLines(const std::string& chip,
                     const std::vector<int>& offsets,
                     std::uint64_t levels)
    : d_chip(chip),
      d_mask(~std::uint64_t{ 0 } >>
             (64 - in_range("the number of pins", offsets.size(), 1, GPIO_V2_LINES_MAX)))
{
    if (chip.empty()) {
        refuse("the gpiochip has no name, expected one such as gpiochip0, or a label");
    }
    const Chip found = find_chip(chip);
    if (found.error != 0) {
        fail("{}: {}", chip, explain(found.error));
    }
    gpio_v2_line_request request = {};
    for (const int offset : offsets) {
        if (offset >= found.lines) {
            refuse("{} has lines 0 to {}, so no pin {}", chip, found.lines - 1, offset);
        }
        request.offsets[request.num_lines++] = offset;
    }
    std::string_view("gr-irs").copy(request.consumer, sizeof request.consumer - 1);
    request.config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
    request.config.num_attrs = 1;
    request.config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
    request.config.attrs[0].attr.values = levels;
    request.config.attrs[0].mask = d_mask;
    if (ioctl(found.descriptor.get(), GPIO_V2_GET_LINE_IOCTL, &request) != 0) {
        fail("{}: {}", chip, explain(errno));
    }
    d_request = FileHandle(request.fd);
}

void GpioLines::set(std::uint64_t levels)
{
    gpio_v2_line_values values = { levels, d_mask };
    if (ioctl(d_request.get(), GPIO_V2_LINE_SET_VALUES_IOCTL, &values) != 0) {
        fail("{}: {}", d_chip, explain(errno));
    }
}

} // namespace gr::irs
