// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>
#include <gnuradio/irs/configuration.h>

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace gr::irs {

//! Where a link's reports come from, and how to read them. See docs/reference/links.md.
struct ReadingsSettings {
    //! Each gives a report a line: the path of a FIFO, a growing file or a serial port
    //! (PATH@BAUD), exec:PROGRAM, or udp:HOST:PORT to listen on. `readings:` may stand
    //! first. An empty one is fed by LinkReadings::add(). `exec:` starts that program, so
    //! never take a source from a file that you do not trust.
    std::vector<std::string> sources = {};
    //! The key of the power in a JSON report; a dot goes into an object or a list. Give
    //! one for all sources, or one for each. With one source, each field is a receiver.
    //! Empty: a report holds just one number.
    std::vector<std::string> fields = {};
    std::string unit = {};   //!< linear, db or dbm. Empty: as the field's name says.
    double window_s = 0.02;  //!< the least time for which each probe is measured
    double settle_s = 0.0;   //!< the wait after a probe is set
    double silence_s = 10.0; //!< fail after so long without a report
};

//! The numbers of one report by name. A bare number has the name "".
using ReportValues = std::vector<std::pair<std::string, double>>;

/*!
 * \brief Measures probes by the reports that a link sends on its own clock.
 *
 * It listens from its construction on, so reports never queue up behind the probes. It
 * undoes no delay or smoothing; Search learns those. Any thread may call add() and
 * warnings(), and one at a time the others.
 */
class IRS_API LinkReadings
{
public:
    //! Opens the sources. Throws std::runtime_error if one will not open.
    explicit LinkReadings(const ReadingsSettings& settings);
    ~LinkReadings();

    int receivers() const;

    //! Returns at the next report, which shows that the sources and fields are right.
    //! Throws as measure() does.
    void wait();

    //! Puts a configuration on the surface, and returns once the surface holds it.
    using Set = std::function<void(const Configuration&)>;

    /*!
     * \brief Sets the configuration and returns its linear powers, for Search::tell().
     *
     * Each is the receiver's next report, or the median of several, or NaN if only the
     * others report. If all fall silent, it sets an earlier configuration to see whether
     * this one was too weak for the link, and if so returns the lowest powers so far.
     * Lasting silence throws std::runtime_error, and a missing field or an unclear unit
     * std::invalid_argument.
     */
    std::vector<double> measure(const Configuration& configuration, const Set& set);

    //! Takes a report as if that source, counted from 0, had just sent it.
    void add(int source, const ReportValues& report);

    //! Of lines that were skipped, receivers that were silent and probes that were lost.
    std::vector<std::string> warnings() const;

private:
    class State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::irs
