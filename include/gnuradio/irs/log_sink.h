// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/files.h>

namespace gr::irs {

/*!
 * \brief Appends each `measurement` to a CSV log (docs/reference/files.md) as it comes.
 *
 * One file holds one run. When the messages' `run` changes, the channel may have changed
 * too, so the next run goes to the next free name: log.csv, log-2.csv, log-3.csv. A write
 * that fails is logged once and ends that file, but does not stop the flowgraph.
 *
 * An estimator's probes name its method, size and levels. If those differ from `search`,
 * a new log records the estimator's, with a warning.
 */
class IRS_API log_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<log_sink>;

    //! Opens the file. Throws if it cannot, or if it holds something that `if_exists`
    //! does not allow. `search` is what the estimator was given.
    static sptr make(const std::string& path,
                     const SearchSettings& search,
                     const Setup& setup = {},
                     IfExists if_exists = IfExists::refuse);

    //! What a resumed log held. tell() it to the estimator before the start.
    virtual const Log& earlier() const = 0;

    virtual std::string path() const = 0;      //!< of the current run's file
    virtual std::string error() const = 0;     //!< why a log is incomplete, or ""
    virtual std::uint64_t dropped() const = 0; //!< malformed messages
};

} // namespace gr::irs
