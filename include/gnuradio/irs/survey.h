// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/files.h>

namespace gr::irs {

//! Each field is the `gr_irs survey` flag of the same name.
struct SurveyOptions {
    ReadOptions reading = {};
    //! The description with which the log was taken. "": the one that the log names.
    std::string surface = {};
    std::string group = {};
    int columns = 0; //!< of the grid, if neither a description nor the log gives it
    std::optional<Lag> lag = {}; //!< empty: it is learned
};

enum class WiringVerdict {
    unknown,      //!< there is no grid, or the log cannot show its order
    as_described, //!< no other order is clearly better
    other,        //!< another order is clearly better
    none_fits,    //!< in no order that was tried do the paths form a wave
};

inline const char* to_words(WiringVerdict verdict)
{
    return verdict == WiringVerdict::as_described ? "as described"
           : verdict == WiringVerdict::other      ? "other"
           : verdict == WiringVerdict::none_fits  ? "none fits"
                                                  : "unknown";
}

//! What a log shows of a board; docs/reference/survey.md says how. Elements are numbered
//! as in the log. Each cost is of the beam in the log's own room.
struct BoardSurvey {
    std::string surface = {}; //!< the description that it was held against, or ""
    int elements = 0;
    int columns = 0; //!< 0 if there is no grid
    int levels = 0;
    std::uint64_t probes = 0;
    //! False if the log shows no effect of the surface. There are then no findings.
    bool effect = false;
    std::string reason = {}; //!< why not
    //! If the log is too short to show every fault: how many more random probes to take.
    std::uint64_t next_probes = 0;
    std::vector<std::complex<double>> paths = {}; //!< over their root mean square

    std::vector<int> dead = {};         //!< or stuck: switching them changes nothing
    std::vector<int> partly_stuck = {}; //!< their states act unlike the other elements'
    std::vector<int> weak = {};         //!< dead or in a fade; the log cannot tell which
    std::vector<int> unprobed = {};     //!< they never changed state
    double dead_cost_db = 0.0;          //!< of the dead and the partly stuck

    WiringVerdict wiring_verdict = WiringVerdict::unknown;
    //! Each element's place on the grid, counted along its rows. Empty without a grid.
    std::vector<int> wiring = {};
    std::string order = {};         //!< in words; if it is unknown, the reason
    double order_probability = 0.0; //!< among the orders that were tried
    double wave_share = 0.0;        //!< of the paths' power, in their strongest wave
    double wiring_cost_db = 0.0;    //!< to a beam that is steered by direction

    //! Each state's response, up to a common offset, factor and conjugation.
    std::vector<std::complex<double>> states = {};
    //! Their standard errors. Empty if they are only the description's.
    std::vector<double> state_errors = {};
    std::vector<std::complex<double>> described_states = {};
    bool states_differ = false;
    double states_cost_db = 0.0; //!< to a beam that takes the description's

    //! As in Model, on the grid of `wiring`. Empty unless the powers show it.
    std::vector<Coupling> coupling = {};
    double coupling_cost_db = 0.0; //!< to a beam that ignores it

    //! The variance that the probes give the amplitude, over that of the noise.
    double snr_db = 0.0;
    double explained = 0.0; //!< as in Result
    //! By how much the best beam is expected to beat that of this log.
    std::optional<double> noise_cost_db = {};
    //! The readings over the model, in equal parts of the log, about their mean.
    std::vector<double> level_db = {};
    double drift_db = 0.0; //!< the range of those, or 0 if noise explains it
    Lag lag = {};
    std::vector<std::string> warnings = {}; //!< of the fit, such as on outliers
    std::vector<std::string> notes = {};    //!< as in Log
};

//! All that `gr_irs survey` finds. It throws as read_log() does.
IRS_API BoardSurvey survey_log(const std::string& path,
                               const SurveyOptions& options = {});

//! The findings in words, and as one line of JSON.
IRS_API std::string to_text(const BoardSurvey& survey);
IRS_API std::string to_json(const BoardSurvey& survey);

//! The YAML of the survey's description, or of `text` if it has none, with the wiring and
//! the states that were found. Throws std::invalid_argument if those are in doubt.
IRS_API std::string corrected_description(const BoardSurvey& survey);

} // namespace gr::irs
