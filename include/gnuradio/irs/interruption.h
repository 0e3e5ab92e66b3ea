// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>

#include <functional>

namespace gr::irs {

//! Thrown by a call that an InterruptScope has ended. It is not a failure, so it is no
//! std::exception.
struct IRS_API Interrupted {
};

/*!
 * \brief Lets a long call be ended from outside, as by Ctrl-C.
 *
 * While it exists, fits and simulations that this thread calls ask `wanted` many times a
 * second, on this thread only, and throw Interrupted once it returns true. A Search that
 * was interrupted still gives its best(), but should not be asked for more probes.
 */
class IRS_API InterruptScope
{
public:
    explicit InterruptScope(std::function<bool()> wanted);
    InterruptScope(const InterruptScope&) = delete;
    InterruptScope& operator=(const InterruptScope&) = delete;
    ~InterruptScope();

private:
    std::function<bool()> d_wanted;
    const std::function<bool()>* d_outer;
};

} // namespace gr::irs
