// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_format.h"
#include "import/parts.h"

namespace gr::irs {

//! Whose power each row of a long log holds.
class PowerOwners
{
public:
    PowerOwners(Scan& scan, const ReadOptions& options);

    Columns columns() const;
    std::size_t size() const { return d_receivers.size() * d_bands.size(); }
    //! Of the scan's current row, in the order of an Observation's powers.
    std::size_t of_row(const Scan& scan) const
    {
        return d_receivers.of_row(scan) * d_bands.size() + d_bands.of_row(scan);
    }

    //! Sets the numbers of receivers and bands, and the bands' frequencies. Several
    //! `power_columns` stand for the receivers or the bands, whichever no column names.
    void describe(std::size_t power_columns, int bands, LogSettings& settings) const;
    //! Where the power in one of those columns goes, for a row of that `owner`.
    std::size_t
    place(std::size_t owner, std::size_t column, std::size_t power_columns) const;

    //! Which number each value got; empty unless the log is long.
    std::string understood() const;

private:
    Parts d_receivers;
    Parts d_bands;
};

} // namespace gr::irs
