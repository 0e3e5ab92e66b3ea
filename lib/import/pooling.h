// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/survey.h"

namespace gr::irs {

//! Refuses columns that are named as frequencies, or hold them, and hold several.
void check_one_frequency(const Columns& unused);

//! Watches the rows go by, to tell whether an unused column is a condition: rows that
//! were measured through different channels must not be fitted as one. It keeps a sample
//! of bounded size, and nothing if no column could be one.
class PoolingCheck
{
public:
    PoolingCheck(const Survey& survey, const Columns& unused);

    //! The survey's current row. `part` tells apart rows that are not pooled anyway.
    void add(const Configuration& configuration, double power, std::size_t part)
    {
        if (!d_suspects.empty()) {
            sample(configuration, power, part);
        }
    }

    //! Refuses the log if a column sets the power. Otherwise one warning, or "".
    std::string finish() const;

    struct Row {
        std::uint64_t pattern; //!< a hash of the configuration and the part
        std::uint64_t number;
        std::size_t part;
        double power_db;
        std::string cells; //!< of the suspects, each ended by a line feed
    };

private:
    void sample(const Configuration& configuration, double power, std::size_t part);
    bool sampled(std::uint64_t pattern, std::uint64_t number) const;
    void thin();

    const Survey& d_survey;
    Columns d_suspects;
    std::vector<Row> d_rows;
    std::uint64_t d_seen = 0;
    std::uint64_t d_pattern_mask = 0;
    std::uint64_t d_row_mask = 0;
    Configuration d_previous;
    std::uint64_t d_small_steps = 0;
};

} // namespace gr::irs
