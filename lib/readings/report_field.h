// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/readings.h>

#include <optional>
#include <set>

namespace gr::irs {

//! Takes one receiver's power out of reports.
class ReportField
{
public:
    //! As in ReadingsSettings.
    ReportField(std::string name, const std::string& unit);

    //! The linear power; nothing if the report has none. Throws std::range_error for a
    //! value that no power has, and std::invalid_argument if the unit is unclear or
    //! wrong.
    std::optional<double> power_in(const ReportValues& report);

    //! Whether there have been reports, and none of them had the field.
    bool missing() const { return d_lacking && !d_found; }
    //! Says so, and names the fields that they had.
    std::string complaint() const;

private:
    void note_others(const ReportValues& report);
    std::optional<double> to_power(double value);

    std::optional<std::string> d_name; //!< if none is given, the first lone number's
    std::optional<bool> d_in_db;
    bool d_found = false;
    bool d_lacking = false;
    //! Those that could be a power come first.
    std::set<std::pair<bool, std::string>> d_others;
    bool d_more_others = false;
};

} // namespace gr::irs
