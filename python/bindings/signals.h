// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/irs/interruption.h>

#include <chrono>

namespace gr::irs {

//! An exception of the user's Python code, on its way through ours to their own call.
struct Raised : Interrupted {
    py::error_already_set error;
};

//! Makes `call` while other Python threads run, and ends it if a signal's handler raises.
template <typename Call>
auto heeding_signals(const Call& call)
{
    using Clock = std::chrono::steady_clock;
    // Taking the interpreter's lock can cost milliseconds, so it is taken seldom.
    constexpr auto interval = std::chrono::milliseconds(100);
    const InterruptScope scope([due = Clock::now() + interval, interval]() mutable {
        if (Clock::now() < due) {
            return false;
        }
        due = Clock::now() + interval;
        const py::gil_scoped_acquire held;
        return PyErr_Occurred() != nullptr || PyErr_CheckSignals() != 0;
    });
    try {
        const py::gil_scoped_release released;
        return call();
    } catch (const Raised&) {
        throw;
    } catch (const Interrupted&) {
        throw py::error_already_set();
    }
}

} // namespace gr::irs
