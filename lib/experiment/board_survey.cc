// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "files/description.h"
#include "import/estimation.h"
#include "model/lag.h"
#include "surface/channel.h"
#include "survey/dead.h"
#include "survey/residuals.h"
#include "survey/states.h"
#include "survey/wiring.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! Beyond this variance, the paths are too much the prior's to be judged.
constexpr double hopeless_variance = 0.3;
//! Probabilities from which an element is listed as dead, or as weak. Where no waves fit,
//! the room may be full of fades, and some would pass the first by chance.
constexpr double likely_dead = 0.5;
constexpr double surely_dead = 0.9;
constexpr double maybe_dead = 0.15;
//! Fewer elements have too few neighbours to show an order.
constexpr int least_for_wiring = 16;

//! A log in memory, and the settings with which to fit it.
struct SurveyedLog {
    SearchSettings search;
    std::vector<Configuration> probes = {};
    std::vector<std::vector<double>> powers = {};

    Result fit() const
    {
        Search fitting(search);
        for (std::size_t t = 0; t < probes.size(); ++t) {
            fitting.tell(probes[t], powers[t]);
        }
        return fitting.best();
    }

    void keep_power(std::size_t power)
    {
        SurveyedLog kept = { search };
        kept.search.receivers = kept.search.bands = 1;
        for (std::size_t t = 0; t < probes.size(); ++t) {
            if (!std::isnan(powers[t][power])) {
                kept.probes.push_back(std::move(probes[t]));
                kept.powers.push_back({ powers[t][power] });
            }
        }
        *this = std::move(kept);
    }

    FittedLog beside(const Model& model, const Lag& lag) const
    {
        FittedLog log;
        model::Aligner aligner(lag, 1);
        for (std::size_t t = 0; t < probes.size(); ++t) {
            const auto aligned = aligner.add(probes[t], powers[t]);
            if (aligned && !std::isnan(aligned->powers[0])) {
                log.probes.push_back(aligned->configuration);
                log.measured.push_back(aligned->powers[0]);
                log.predicted.push_back(predict(model, aligned->configuration));
            }
        }
        return log;
    }
};

//! Every element by itself, so that no wave fills in a dead one or assumes the wiring.
SearchSettings plain_fit(const SearchSettings& logged, bool learns_states)
{
    SearchSettings search = { logged.elements, logged.levels, logged.probes, "fit" };
    search.states = learns_states ? std::vector<Complex>() : logged.states;
    search.learn_states = learns_states;
    search.waves = false;
    search.receivers = logged.receivers;
    search.bands = logged.bands;
    search.lag = logged.lag;
    return search;
}

//! Of several powers, keeps the one that the model explains best.
Result fit_clearest(SurveyedLog& log, std::vector<std::string>& notes)
{
    Result result = log.fit();
    if (result.powers.size() < 2) {
        return result;
    }
    const auto clearest = std::max_element(
        result.powers.begin(), result.powers.end(), [](const auto& a, const auto& b) {
            return std::pair(a.probes > 0, a.explained) <
                   std::pair(b.probes > 0, b.explained);
        });
    notes.push_back(fmt::format(
        "the survey is of receiver {}{}, which the model explains best",
        clearest->receiver,
        log.search.bands > 1 ? fmt::format(", band {}", clearest->band) : ""));
    log.keep_power(clearest - result.powers.begin());
    return log.fit();
}

//! Beyond the 2N probes that fix the paths, their variance falls as the probes grow.
std::uint64_t probes_to_add(const BoardSurvey& survey, double variance)
{
    if (variance <= ScaledPaths::clear_variance) {
        return 0;
    }
    const std::uint64_t usual = probes_for_a_survey(survey.elements);
    if (survey.probes < usual) {
        return usual - survey.probes;
    }
    // It aims at half of what is enough, so that one more log will do.
    const double spare = survey.probes - 2.0 * survey.elements;
    return survey.effect
               ? std::llround(spare * (2 * variance / ScaledPaths::clear_variance - 1))
               : survey.probes;
}

DescribedWiring described_wiring(const SearchSettings& search,
                                 const std::optional<Description>& board)
{
    DescribedWiring wiring = plain_wiring(search);
    if (board && board->elements() == search.elements) {
        const int width = wiring.code_width = board->code_width();
        std::vector<int> senders = wiring.turns;
        std::sort(senders.begin(), senders.end(), [&](int a, int b) {
            return board->positions[a * width] < board->positions[b * width];
        });
        wiring.turns = placed(wiring.turns, senders);
    }
    return wiring;
}

//! Why the log cannot show the wiring, or nothing.
const char* obstacle_to_wiring(const ScaledPaths& paths, bool grouped)
{
    if (grouped || paths.any_joined()) {
        return "elements were switched together; probe each by itself";
    }
    if (static_cast<int>(paths.means.size()) < least_for_wiring) {
        return "the surface has too few elements to show an order";
    }
    return paths.mean_variance > hopeless_variance ? "the log is too short or too noisy"
                                                   : nullptr;
}

//! Returns the likeliest places, even if the survey does not vouch for them.
std::vector<int> survey_wiring(const Model& model,
                               const DescribedWiring& described,
                               bool grouped,
                               BoardSurvey& survey)
{
    const char* const obstacle = obstacle_to_wiring(ScaledPaths(model), grouped);
    const WiringFinding found =
        obstacle != nullptr
            ? WiringFinding{ WiringVerdict::unknown, { obstacle, described.places, 0 } }
            : find_wiring(model, described);
    const bool fits = found.verdict != WiringVerdict::none_fits;
    survey.wiring_verdict = found.verdict;
    survey.wiring = fits ? found.order.places : described.places;
    survey.order = fits ? found.order.name : "";
    survey.order_probability = found.probability;
    survey.wave_share = found.wave_share;
    survey.wiring_cost_db = found.cost_db;
    return found.order.places;
}

//! The paths of a model of the grid, by the elements that lie at those places.
Model by_element(Model model, const std::vector<int>& places)
{
    const Model by_place = model;
    for (std::size_t n = 0; n < places.size(); ++n) {
        model.paths[n] = by_place.paths[places[n]];
        model.variances[n] = by_place.variances[places[n]];
        model.pseudo_variances[n] = by_place.pseudo_variances[places[n]];
    }
    return model;
}

double best_power_of(const Channel& channel, const std::vector<Complex>& states)
{
    const Surface surface(channel.paths.size(), states.size(), states);
    return std::norm(field(channel, surface, optimum(channel, surface)));
}

//! The model's elements are in the order of `places`, and the survey's in the log's.
void survey_elements(const Model& model,
                     const std::vector<int>& places,
                     const std::vector<int>& partly_stuck,
                     BoardSurvey& survey)
{
    const ScaledPaths paths(model);
    std::vector<int> in_order(places.size());
    std::iota(in_order.begin(), in_order.end(), 0);
    const bool has_waves = survey.wiring_verdict == WiringVerdict::as_described ||
                           survey.wiring_verdict == WiringVerdict::other;
    const bool judged = paths.mean_variance <= hopeless_variance;
    const std::vector<double> deaths =
        probabilities_of_death(paths,
                               has_waves ? paths_by_waves(paths, in_order, survey.columns)
                                         : std::vector<Complex>());
    Channel mended = { model.direct, model.paths };
    for (int n = 0; n < survey.elements; ++n) {
        const int place = places[n];
        survey.paths.push_back(paths.means[place]);
        const bool dead =
            judged && deaths[place] > (has_waves ? likely_dead : surely_dead);
        const bool stuck =
            std::binary_search(partly_stuck.begin(), partly_stuck.end(), place);
        if (!paths.probed(place)) {
            survey.unprobed.push_back(n);
        } else if (dead || stuck) {
            (stuck ? survey.partly_stuck : survey.dead).push_back(n);
            mended.paths[place] *=
                std::max(paths.median / std::abs(paths.means[place]), 1.0);
        } else if (judged && (paths.faint(place) || deaths[place] > maybe_dead)) {
            survey.weak.push_back(n);
        }
    }
    survey.dead_cost_db =
        std::max(to_db(best_power_of(mended, model.states) /
                       best_power_of({ model.direct, model.paths }, model.states)),
                 0.0);
}

//! `uncoupled` is the beam of a fit that knew no grid, and so no coupling.
void survey_coupling(const Result& result,
                     const Configuration& uncoupled,
                     BoardSurvey& survey)
{
    const Model& model = result.model.value();
    survey.coupling = model.coupling;
    if (!model.coupling.empty()) {
        survey.coupling_cost_db = std::max(
            to_db(predict(model, result.configuration) / predict(model, uncoupled)), 0.0);
    }
}

//! Finds the wiring and the coupling, given a fit that knew no grid. It puts the log's
//! elements in their places, and returns the fit of that.
Result survey_grid(SurveyedLog& log,
                   const Result& plain,
                   const DescribedWiring& described,
                   bool grouped,
                   BoardSurvey& survey)
{
    const std::vector<Configuration> probes = log.probes;
    log.search.columns = described.columns;
    log.search.lag = plain.lag;
    const auto fit_at = [&](const std::vector<int>& places) {
        for (std::size_t t = 0; t < probes.size(); ++t) {
            log.probes[t] = placed(probes[t], places);
        }
        return log.fit();
    };
    const std::vector<int> likeliest =
        survey_wiring(plain.model.value(), described, grouped, survey);
    Result result = fit_at(likeliest);
    // To the first fit the coupling was noise, so these paths show the order better.
    if (!result.model.value().coupling.empty()) {
        survey_wiring(by_element(*result.model, likeliest), described, grouped, survey);
    }
    if (survey.wiring != likeliest) {
        result = fit_at(survey.wiring);
    }
    survey_coupling(result, placed(plain.configuration, survey.wiring), survey);
    return result;
}

void survey_instrument(const Result& result,
                       const LevelCourse& level,
                       BoardSurvey& survey)
{
    survey.explained = result.explained.value_or(0.0);
    survey.level_db = level.level_db;
    survey.drift_db = level.drift_db;
    survey.lag = result.lag;
    // Of a short log, a fit with waves makes far more than this one has.
    if (ScaledPaths(*result.model).mean_variance > hopeless_variance) {
        return;
    }
    survey.noise_cost_db = result.expected_loss_db;
    for (const std::string& warning : result.warnings) {
        if (warning.find("gr_irs survey") == std::string::npos) {
            survey.warnings.push_back(warning);
        }
    }
}

//! The description that a log of our own names, if it can still be read.
std::optional<Description> logged_description(const LogSettings& logged,
                                              std::vector<std::string>& notes)
{
    try {
        if (!logged.setup.surface.empty()) {
            return read_description(
                logged.setup.surface,
                { logged.search.elements, logged.search.levels, logged.setup.group });
        }
    } catch (const std::invalid_argument& error) {
        notes.push_back(
            fmt::format("the log's description cannot be used: {}", error.what()));
    }
    return std::nullopt;
}

} // namespace

BoardSurvey survey_log(const std::string& path, const SurveyOptions& options)
{
    EstimateOptions reading = { options.reading };
    reading.surface = options.surface;
    reading.group = options.group;
    reading.columns = options.columns;
    reading.lag = options.lag;
    Estimation estimation(path, reading);
    if (estimation.log().layout().notation.stored) {
        refuse("the log numbers stored patterns, so it shows no elements to survey; give "
               "the patterns' states with --codebook");
    }
    const LogSettings& logged = estimation.settings();
    const SearchSettings& search = logged.search;
    const bool continuous = estimation.log().continuous_turn() != 0;
    SurveyedLog log = { plain_fit(search, search.levels > 2 && !continuous) };
    BoardSurvey survey = {
        logged.setup.surface, search.elements, search.columns, search.levels
    };
    survey.notes = estimation.log().read_rows([&](const LogReader::Row& row) {
        log.probes.push_back(row.configuration);
        log.powers.push_back(row.powers);
    });
    const std::optional<Description> board =
        estimation.description() ? estimation.description()
                                 : logged_description(logged, survey.notes);

    Result result = fit_clearest(log, survey.notes);
    survey.probes = log.probes.size();
    survey.effect = result.effect && result.model;
    if (!survey.effect) {
        survey.reason = result.reason;
        survey.warnings = result.warnings;
        survey.next_probes =
            result.verdict == Verdict::no_effect ? 0 : probes_to_add(survey, 1.0);
        return survey;
    }

    std::vector<int> places(search.elements);
    std::iota(places.begin(), places.end(), 0);
    survey.order = "the log has no grid; give --columns or --surface";
    if (search.columns > 0) {
        result = survey_grid(log,
                             result,
                             described_wiring(search, board),
                             board && board->elements() != search.elements,
                             survey);
        places = survey.wiring;
    }

    const Model& model = result.model.value();
    const FittedLog fitted = log.beside(model, result.lag);
    const LevelCourse level = follow_level(fitted);
    survey_elements(model,
                    places,
                    continuous ? std::vector<int>()
                               : find_partly_stuck(model, fitted, level),
                    survey);
    survey.snr_db = signal_to_noise_db(fitted, level, survey.elements);
    survey_instrument(result, level, survey);
    if (!continuous) {
        survey.states = survey.described_states =
            Surface(1, search.levels, search.states).states();
    }
    const double variance = ScaledPaths(model).mean_variance;
    if (!model.state_variances.empty() && variance <= hopeless_variance) {
        compare_states(model, survey);
    }
    survey.next_probes = probes_to_add(survey, variance);
    return survey;
}

} // namespace gr::irs
