// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/status.h>

namespace gr::irs {

/*!
 * \brief Drives a Search: plans the probes and finds the best configuration.
 *
 * It answers a sequencer's `request` and each `measurement` with more configurations on
 * `plan`. It has no stream, so a refit holds up no samples. When the best configuration
 * has been applied and measured, it comes out on `result` with the per-element estimates.
 * Any message on `interim` asks for the result so far.
 */
class IRS_API estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<estimator>;

    //! A `lookahead` of 0 in the settings becomes one that keeps a sink busy. Unless
    //! `interim_every` is 0, an interim result follows every so many probes.
    static sptr make(const SearchSettings& settings, std::uint64_t interim_every = 0);

    //! Adds an earlier measurement to the first run, to resume it. Call it before the
    //! start.
    virtual void tell(const Configuration& configuration, double power) = 0;
    //! The same with the powers as Search::tell() takes them.
    virtual void tell_each(const Configuration& configuration,
                           const std::vector<double>& powers) = 0;

    //! What it searches for, with the `lookahead` that it uses.
    virtual const SearchSettings& settings() const = 0;

    //! Without `voided` and `overflows`, which probe_sync counts.
    virtual Status status() const = 0;

    virtual std::uint64_t dropped() const = 0; //!< malformed messages
};

} // namespace gr::irs
