// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/readings.h>

namespace gr::irs {

/*!
 * \brief A beamformer that takes a link's reports in place of samples.
 *
 * It has the message ports of a beamformer, and no stream. With no `sources`, reports
 * come as messages on `report`, or for several receivers on `report0`, `report1` and so
 * on. Each is a number, or a dictionary or PDU that holds the field.
 */
class IRS_API readings_beamformer : public beamformer
{
public:
    using sptr = std::shared_ptr<readings_beamformer>;

    //! Opens the sources. The `settings` that concern samples are not used.
    static sptr make(const SearchSettings& search,
                     const ReadingsSettings& readings,
                     const BeamformerSettings& settings = {});

    virtual std::vector<std::string> warnings() const = 0; //!< as LinkReadings gives them
    virtual std::uint64_t dropped() const = 0;             //!< malformed messages
};

} // namespace gr::irs
