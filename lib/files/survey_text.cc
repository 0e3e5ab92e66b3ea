// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "files/cell.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gnuradio/irs/survey.h>

#include <algorithm>
#include <sstream>

namespace gr::irs {
namespace {

constexpr std::size_t survey_margin = 12;
constexpr std::size_t survey_width = 90;
constexpr std::size_t most_couplings_named = 4;

//! A heading, and its paragraphs beside it. One that starts with a space is a table's
//! row.
std::string topic(const std::string& heading, const std::vector<std::string>& paragraphs)
{
    std::string text;
    std::string line = heading;
    const auto end_line = [&] {
        text += line + '\n';
        line.clear();
    };
    for (const std::string& paragraph : paragraphs) {
        if (paragraph[0] == ' ') {
            line.resize(survey_margin, ' ');
            line += paragraph;
        }
        std::istringstream words(paragraph[0] == ' ' ? "" : paragraph);
        for (std::string word; words >> word;) {
            if (line.size() > survey_margin &&
                line.size() + word.size() >= survey_width) {
                end_line();
            }
            line.resize(std::max(line.size() + 1, survey_margin), ' ');
            line += word;
        }
        end_line();
    }
    return text;
}

std::string advice_on_probes(const BoardSurvey& survey)
{
    return fmt::format(
        "Take {} more random probes{}. `gr_irs codebook` writes a plan, and "
        "`run` and `pipe` take such probes with --method fit.",
        survey.next_probes,
        survey.next_probes > 6U * survey.elements && survey.effect
            ? ", or average each for longer"
            : "");
}

std::vector<std::string> words_on_elements(const BoardSurvey& survey)
{
    std::vector<std::string> words;
    const auto list = [&](const std::vector<int>& elements, const char* what) {
        if (!elements.empty()) {
            words.push_back(fmt::format(
                "{} {}: {}", elements.size(), what, fmt::join(elements, " ")));
        }
    };
    list(survey.dead, "dead or stuck");
    list(survey.partly_stuck, "partly stuck, with states unlike the others'");
    if (!words.empty()) {
        words.push_back(fmt::format("That costs {:.2f} dB.", survey.dead_cost_db));
    } else {
        words.emplace_back(survey.next_probes > 0
                               ? "None is found to be dead, but the log could miss some."
                               : "None is found to be dead or stuck.");
    }
    list(survey.weak, "weak, which a fade can explain; move an antenna and survey again");
    list(survey.unprobed, "never changed state");
    return words;
}

std::vector<std::string> words_on_wiring(const BoardSurvey& survey)
{
    if (survey.wiring_verdict == WiringVerdict::unknown) {
        return { fmt::format("Not known: {}.", survey.order) };
    }
    if (survey.wiring_verdict == WiringVerdict::none_fits) {
        return { fmt::format(
            "No order fits: at best, one wave holds {:.0f} % of the paths' power. Either "
            "the room's scatter is too strong to tell, or the order is an unusual one. "
            "Give both antennas a clear view of the surface, and survey again.",
            100 * survey.wave_share) };
    }
    const bool other = survey.wiring_verdict == WiringVerdict::other;
    std::vector<std::string> words = { fmt::format(
        "{}{}, with a probability of {} % among the known orders. One wave then holds "
        "{:.0f} % of the paths' power.",
        other ? "Not as described: the elements run " : "As described",
        other ? survey.order : "",
        survey.order_probability > 0.999
            ? "over 99.9"
            : fmt::format("{:.1f}", 100 * survey.order_probability),
        100 * survey.wave_share) };
    if (other) {
        words.push_back(fmt::format(
            "That costs {:.1f} dB when steering by direction, and a short search loses "
            "its use of the grid. --save-surface writes a description that mends it.",
            survey.wiring_cost_db));
    }
    if (survey.order_probability < 0.9) {
        words.emplace_back("That is not sure. Move an antenna further off the axis, both "
                           "sideways and up or down, and survey again.");
    }
    words.emplace_back("Powers cannot show a mirrored or transposed grid.");
    return words;
}

double degrees_of(std::complex<double> value)
{
    return std::fmod(std::round(std::arg(value) * 180 / pi) + 360, 360);
}

std::vector<std::string> words_on_states(const BoardSurvey& survey)
{
    if (survey.state_errors.empty()) {
        return { survey.levels == 2 ? "Powers cannot show the states' common offset and "
                                      "factor, and so nothing of two states."
                 : survey.states.empty()
                     ? "The log's phases are continuous, so there are none to measure."
                     : "The log cannot show them." };
    }
    std::vector<std::string> words = {
        survey.states_differ
            ? fmt::format(
                  "Not as described. That costs {:.1f} dB unless a search learns them. "
                  "--save-surface writes a description that holds them.",
                  survey.states_cost_db)
            : "None is clearly unlike its description.",
        "  state   amplitude      phase (deg)   described"
    };
    for (std::size_t k = 0; k < survey.states.size(); ++k) {
        const double amplitude = std::abs(survey.states[k]);
        const double error = survey.state_errors[k] / std::sqrt(2.0); // along one axis
        words.push_back(fmt::format(
            "  {:5}   {:.2f} +- {:.2f}   {:3.0f} +- {:<5.1f}  {:.2f} at {:3.0f}",
            k,
            amplitude,
            error,
            degrees_of(survey.states[k]),
            std::atan2(error, amplitude) * 180 / pi,
            std::abs(survey.described_states[k]),
            degrees_of(survey.described_states[k])));
    }
    words.emplace_back("Powers cannot show the states' common offset and factor, nor the "
                       "sign of all phases.");
    return words;
}

std::vector<std::string> words_on_coupling(const BoardSurvey& survey)
{
    if (survey.coupling.empty()) {
        return { survey.columns == 0      ? "Not known without a grid."
                 : survey.next_probes > 0 ? "None is found, but the log could miss it."
                                          : "None is found." };
    }
    std::vector<Coupling> terms = survey.coupling;
    std::stable_sort(
        terms.begin(), terms.end(), [](const Coupling& a, const Coupling& b) {
            return std::abs(a.coefficient) > std::abs(b.coefficient);
        });
    terms.resize(std::min(terms.size(), most_couplings_named));
    std::vector<std::string> words = {
        fmt::format("The elements couple. That costs a fit that ignores it {:.1f} dB; "
                    "fit and adaptive learn it by themselves. These neighbours throw "
                    "most onto an element:",
                    survey.coupling_cost_db),
        "  rows down   columns right   amplitude        phase (deg)"
    };
    for (const Coupling& term : terms) {
        const double amplitude = std::abs(term.coefficient);
        const double error = std::sqrt(term.variance / 2);
        words.push_back(
            fmt::format("  {:9}   {:13}   {:.3f} +- {:.3f}   {:3.0f} +- {:.0f}",
                        term.rows,
                        term.columns,
                        amplitude,
                        error,
                        degrees_of(term.coefficient),
                        std::atan2(error, amplitude) * 180 / pi));
    }
    words.emplace_back(
        "Each error takes the others as known. The phases hold the incident wave's "
        "direction and the states' common factor, which powers cannot show.");
    return words;
}

std::string words_on_noise(const BoardSurvey& survey)
{
    return fmt::format(
        "The probes vary the amplitude {:.1f} dB more than the noise and all else that "
        "the model lacks. The model explains {:.1f} % of the variance of probes that it "
        "was not fitted to.{}",
        survey.snr_db,
        100 * survey.explained,
        survey.noise_cost_db
            ? fmt::format(" That costs this log's beam {:.2f} dB.", *survey.noise_cost_db)
            : "");
}

std::string words_on_drift(const BoardSurvey& survey)
{
    if (survey.level_db.empty()) {
        return "The log is too short to show any.";
    }
    return survey.drift_db == 0
               ? "The level holds, as far as the noise lets it be seen."
               : fmt::format("The level moves over {:.1f} dB during the log. Two "
                             "readings that are taken far apart can be off by as much.",
                             survey.drift_db);
}

std::vector<std::string> words_on_instrument(const BoardSurvey& survey)
{
    const Lag& lag = survey.lag;
    std::vector<std::string> words = {
        lag.prompt()
            ? "Each reading belongs to its own probe."
            : fmt::format("Readings are {:.1f} probes late and {:.0f} % new, and change "
                          "at every {}. The fit has allowed for that.",
                          lag.delay,
                          100 * lag.weight,
                          lag.renewal == 1 ? "probe"
                                           : fmt::format("{} probes", lag.renewal))
    };
    for (const std::string& warning : survey.warnings) {
        words.push_back("Warning: " + warning + ".");
    }
    return words;
}

} // namespace

std::string to_text(const BoardSurvey& survey)
{
    std::string text = fmt::format(
        "{} elements{}, {} states, {} probes{}\n\n",
        survey.elements,
        survey.columns > 0 ? fmt::format(" in {} columns", survey.columns) : "",
        survey.levels,
        survey.probes,
        survey.surface.empty() ? "" : ", held against " + printable(survey.surface));
    if (!survey.effect) {
        text +=
            topic("No survey",
                  { "The log shows no effect of the surface: " + survey.reason + "." });
    } else {
        text += topic("Elements", words_on_elements(survey)) +
                topic("Wiring", words_on_wiring(survey)) +
                topic("States", words_on_states(survey)) +
                topic("Coupling", words_on_coupling(survey)) +
                topic("Noise", { words_on_noise(survey) }) +
                topic("Drift", { words_on_drift(survey) }) +
                topic("Instrument", words_on_instrument(survey));
    }
    return survey.next_probes > 0
               ? text + topic("Too short", { advice_on_probes(survey) })
               : text;
}

} // namespace gr::irs
