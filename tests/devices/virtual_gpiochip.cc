// SPDX-License-Identifier: GPL-3.0-or-later

// Linux gpiochips behind open() and ioctl(), for LD_PRELOAD. It hides the real ones.
// tests/support/virtual_gpio.py sets its variables:
//
//   IRS_GPIO_CHIPS   "NUMBER:LABEL:LINES ..."; the board is wired to the last chip
//   IRS_GPIO_BOARD   "pins DATA...", "index STROBE DATA..." or
//                    "shift CLOCKS CLOCK LATCH DATA...", in line offsets
//   IRS_GPIO_LOG     gets a line "TIME BITS" whenever the board takes a pattern:
//                    CLOCK_MONOTONIC in nanoseconds, and the bits in wire order
//   IRS_GPIO_UNPLUG  the chip vanishes after this many patterns
//
// A data line that moves on the very edge that samples it is read as '?'.

#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS

#include "board.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdarg>
#include <cstring>
#include <map>
#include <mutex>
#include <sstream>
#include <vector>

namespace {

struct Chip {
    std::string name;
    std::string label;
    unsigned lines = 0;
};

//! An open chip, or with `offsets` a request for lines. It is one end of a pipe, so the
//! other end shows when it is closed.
struct Handle {
    std::size_t chip = 0;
    std::vector<unsigned> offsets;
    int other_end = -1;
};

std::string variable(const char* name)
{
    const char* value = std::getenv(name);
    return value ? value : "";
}

int refuse(int error)
{
    errno = error;
    return -1;
}

template <typename T, std::size_t size>
bool zeroed(const T (&padding)[size])
{
    return std::all_of(padding, padding + size, [](T word) { return word == 0; });
}

class Kernel
{
public:
    Kernel()
    {
        std::string chips = variable("IRS_GPIO_CHIPS");
        std::replace(chips.begin(), chips.end(), ':', ' ');
        std::istringstream words(chips);
        for (Chip chip; words >> chip.name >> chip.label >> chip.lines;) {
            chip.name.insert(0, "gpiochip");
            d_chips.push_back(chip);
        }
    }

    int open(const std::string& path)
    {
        const std::lock_guard lock(d_mutex);
        for (std::size_t chip = 0; chip < d_chips.size(); ++chip) {
            if (path == "/dev/" + d_chips[chip].name) {
                return add({ chip, {} });
            }
        }
        return refuse(ENOENT);
    }

    int control(int descriptor, unsigned long request, void* argument)
    {
        const std::lock_guard lock(d_mutex);
        const auto found = d_handles.find(inode(descriptor));
        if (found == d_handles.end()) {
            return refuse(ENOTTY);
        }
        const Handle handle = found->second;
        if (d_unplug_after > 0 && d_board.patterns() >= d_unplug_after) {
            return refuse(ENODEV);
        }
        if (handle.offsets.empty() && request == GPIO_GET_CHIPINFO_IOCTL) {
            auto& info = *static_cast<gpiochip_info*>(argument) = {};
            const Chip& chip = d_chips[handle.chip];
            chip.name.copy(info.name, sizeof info.name - 1);
            chip.label.copy(info.label, sizeof info.label - 1);
            info.lines = chip.lines;
            return 0;
        }
        if (handle.offsets.empty() && request == GPIO_V2_GET_LINE_IOCTL) {
            return claim(handle.chip, *static_cast<gpio_v2_line_request*>(argument));
        }
        if (!handle.offsets.empty() && request == GPIO_V2_LINE_SET_VALUES_IOCTL) {
            const auto& values = *static_cast<gpio_v2_line_values*>(argument);
            return values.mask == 0 ? refuse(EINVAL)
                                    : drive(handle, values.bits, values.mask);
        }
        return refuse(EINVAL);
    }

private:
    static ino_t inode(int descriptor)
    {
        struct stat status = {};
        return fstat(descriptor, &status) == 0 && S_ISFIFO(status.st_mode) ? status.st_ino
                                                                           : 0;
    }

    int add(Handle handle)
    {
        int ends[2] = {};
        if (pipe2(ends, O_CLOEXEC) != 0) {
            return -1;
        }
        handle.other_end = ends[0];
        d_handles[inode(ends[1])] = std::move(handle);
        return ends[1];
    }

    bool busy(std::size_t chip, unsigned offset) const
    {
        return std::any_of(d_handles.begin(), d_handles.end(), [&](const auto& entry) {
            const Handle& held = entry.second;
            pollfd closed = { held.other_end, POLLIN, 0 };
            return held.chip == chip &&
                   std::count(held.offsets.begin(), held.offsets.end(), offset) > 0 &&
                   poll(&closed, 1, 0) == 0;
        });
    }

    int claim(std::size_t chip, gpio_v2_line_request& request)
    {
        const gpio_v2_line_config& config = request.config;
        if (request.num_lines == 0 || request.num_lines > GPIO_V2_LINES_MAX ||
            !zeroed(request.padding) || !zeroed(config.padding) ||
            config.flags != GPIO_V2_LINE_FLAG_OUTPUT ||
            config.num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX) {
            return refuse(EINVAL);
        }
        Handle handle = { chip,
                          { request.offsets, request.offsets + request.num_lines } };
        for (const unsigned offset : handle.offsets) {
            if (offset >= d_chips[chip].lines) {
                return refuse(EINVAL);
            }
            if (busy(chip, offset) ||
                std::count(handle.offsets.begin(), handle.offsets.end(), offset) > 1) {
                return refuse(EBUSY);
            }
        }
        std::uint64_t levels = 0;
        for (unsigned i = 0; i < config.num_attrs; ++i) {
            if (config.attrs[i].attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) {
                levels |= config.attrs[i].attr.values & config.attrs[i].mask;
            }
        }
        request.fd = add(handle);
        return drive(handle, levels, ~std::uint64_t{ 0 });
    }

    int drive(const Handle& handle, std::uint64_t bits, std::uint64_t mask)
    {
        if (handle.chip + 1 == d_chips.size()) {
            d_board.drive(handle.offsets, bits, mask);
        }
        return 0;
    }

    std::mutex d_mutex;
    std::vector<Chip> d_chips;
    std::map<ino_t, Handle> d_handles;
    Board d_board{ variable("IRS_GPIO_BOARD"), variable("IRS_GPIO_LOG") };
    const long d_unplug_after = std::atol(variable("IRS_GPIO_UNPLUG").c_str());
};

Kernel& kernel()
{
    static Kernel instance;
    return instance;
}

int open_file(const char* path, int flags, va_list rest)
{
    if (std::strncmp(path, "/dev/gpiochip", 13) == 0) {
        return kernel().open(path);
    }
    const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
    return openat64(AT_FDCWD, path, flags, creates ? va_arg(rest, mode_t) : 0);
}

} // namespace

#pragma GCC visibility push(default)
extern "C" {

int open(const char* path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    const int descriptor = open_file(path, flags, rest);
    va_end(rest);
    return descriptor;
}

int open64(const char* path, int flags, ...) __attribute__((alias("open")));

int ioctl(int descriptor, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void* argument = va_arg(rest, void*);
    va_end(rest);
    if (_IOC_TYPE(request) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL)) {
        return kernel().control(descriptor, request, argument);
    }
    static const auto real =
        reinterpret_cast<int (*)(int, unsigned long, ...)>(dlsym(RTLD_NEXT, "ioctl"));
    return real(descriptor, request, argument);
}

} // extern "C"
#pragma GCC visibility pop
