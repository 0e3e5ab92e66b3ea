// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/log_reader.h"
#include "surface/description.h"

#include <gnuradio/irs/estimate.h>

namespace gr::irs {

//! A log that is open and fits its surface.
class Estimation
{
public:
    Estimation(const std::string& path, const EstimateOptions& options);

    const std::optional<Description>& description() const { return d_description; }
    //! The log's, with what the description and the options add.
    const LogSettings& settings() const { return d_settings; }
    LogReader& log() { return d_log; }

    //! Reads the log, and finds the best configuration of each part.
    Estimates run();

private:
    void choose_method(const EstimateOptions& options);
    void choose_surface(const EstimateOptions& options);
    void choose_patterns(const EstimateOptions& options);
    void answer_by_number(Estimate& estimate) const;
    void note_unused(const EstimateOptions& options);
    Estimate conclude(Result result) const;

    ReadOptions d_reading;
    LogReader d_log;
    std::optional<Description> d_description;
    LogSettings d_settings;
    std::vector<std::string> d_warnings;
    //! For a log that numbers stored patterns: those of the board.
    StoredPatterns d_patterns;
    //! For a log of continuous phases: the states in which the answer is wanted.
    std::optional<Surface> d_answered_in;
};

} // namespace gr::irs
