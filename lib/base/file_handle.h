// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <utility>

namespace gr::irs {

//! Owns a file descriptor.
class FileHandle
{
public:
    explicit FileHandle(int number = -1) : d_number(number) {}
    FileHandle(FileHandle&& other) noexcept : d_number(std::exchange(other.d_number, -1))
    {
    }
    FileHandle& operator=(FileHandle&& other) noexcept
    {
        std::swap(d_number, other.d_number);
        return *this;
    }
    ~FileHandle();

    int get() const { return d_number; }
    explicit operator bool() const { return d_number >= 0; }

private:
    int d_number;
};

//! Waits for poll()'s `event`, or for an error. False if neither came in time.
bool is_ready(int descriptor, short event, std::int64_t timeout_ns);

} // namespace gr::irs
