// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/warnings.h"

#include "base/units.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gr::irs {
namespace {

constexpr std::size_t most_bands_named = 8;

//! "receiver 2", "band 5" or "band 5 of receiver 2".
std::string name_of_power(const SearchSettings& settings, std::size_t power)
{
    const std::string receiver = fmt::format("receiver {}", power / settings.bands);
    const std::string band = fmt::format("band {}", power % settings.bands);
    return settings.bands == 1       ? receiver
           : settings.receivers == 1 ? band
                                     : band + " of " + receiver;
}

std::string name_silent_ones(const Grounds& grounds,
                             std::size_t receiver,
                             const Objective& heard,
                             const Result& result)
{
    const std::size_t bands = grounds.settings.bands;
    std::vector<std::size_t> silent;
    std::uint64_t readings = 0;
    bool has_say = false;
    for (std::size_t band = 0; band < bands; ++band) {
        const std::size_t power = receiver * bands + band;
        readings += result.powers[power].probes;
        if (!result.powers[power].effect && grounds.objective.counts(power)) {
            silent.push_back(band);
            has_say = has_say || heard.counts(power);
        }
    }
    if (silent.empty()) {
        return "";
    }
    std::string who = fmt::format("receiver {}", receiver);
    if (silent.size() < bands) {
        who = silent.size() > most_bands_named
                  ? fmt::format("{} of the {} bands of {}", silent.size(), bands, who)
                  : fmt::format("band{} {} of {}",
                                silent.size() > 1 ? "s" : "",
                                fmt::join(silent, ", "),
                                who);
    }
    if (readings == 0) {
        return fmt::format("{} gave no reading, so nothing is known of it", who);
    }
    return fmt::format("the data show no effect of the surface on {}, {}",
                       who,
                       has_say
                           ? "which may spoil the configuration for the others; a weight "
                             "of 0 leaves a receiver out"
                           : "so the configuration is for the others alone");
}


std::vector<std::string> warnings_of(const Exhibit& exhibit,
                                     const Evidence& evidence,
                                     const CountedPowers& readings,
                                     std::size_t power)
{
    if (!evidence.shift.empty()) {
        return { evidence.shift };
    }
    std::vector<std::string> warnings;
    const std::size_t rows = readings.powers[power].size();
    if (readings.markers[power] > 0) {
        warnings.push_back(markers_left_out(readings.markers[power], rows));
    }
    if (readings.outliers[power] > 0) {
        warnings.push_back(fmt::format("{} of {} readings are outliers, far from what "
                                       "the others predict, and were left out",
                                       readings.outliers[power],
                                       rows));
    }
    const double level_db = exhibit.grounds.beliefs->instruments[power].level_change_db();
    if (std::abs(level_db) > thresholds.named_level_db) {
        warnings.push_back(fmt::format(
            "the level {} by {:.1f} dB during the probes, as far as the fit can tell, "
            "and it has allowed for that; let the radios warm up and turn off automatic "
            "gain, or else check the surface's description",
            level_db < 0 ? "fell" : "rose",
            std::abs(level_db)));
    }
    // A method that keeps a tally has a model only to be judged by.
    if (exhibit.modelled() && exhibit.grounds.scores == nullptr &&
        exhibit.explained() < thresholds.credible_explained && evidence.absence.empty() &&
        (evidence.effect() || (exhibit.grounds.design.tossed() &&
                               rows >= Thresholds::probes_for_a_model(0)))) {
        warnings.push_back(
            fmt::format("the model explains only {:.0f} % of the power's variance on "
                        "probes it was not fitted to, so a better configuration is "
                        "likely; measure more probes, or average each for longer",
                        100 * exhibit.explained()));
    }
    if (evidence.by_progress_alone) {
        warnings.emplace_back(
            "only the search's steady progress shows the effect, and a drifting gain can "
            "look the same; measure its first and its best row again");
    }
    return warnings;
}

} // namespace

std::string markers_left_out(std::size_t markers, std::size_t readings)
{
    return fmt::format("{} of {} readings lie far outside all others, as an instrument's "
                       "marker for \"no reading\" does, and were left out",
                       markers,
                       readings);
}

void warn_of_fits(const std::vector<Exhibit>& exhibits,
                  const std::vector<Evidence>& evidence,
                  const CountedPowers& readings,
                  Result& result)
{
    const Grounds& grounds = exhibits[0].grounds;
    const std::size_t bands = grounds.settings.bands;
    for (std::size_t i = 0; i < exhibits.size(); ++i) {
        const std::vector<std::string> warnings =
            warnings_of(exhibits[i], evidence[i], readings, i);
        if (grounds.objective.counts(i) && !warnings.empty()) {
            const std::string who =
                exhibits.size() > 1 ? name_of_power(grounds.settings, i) + ": " : "";
            for (const std::string& warning : warnings) {
                result.warnings.push_back(who + warning);
            }
            // Those of one band stand for the receiver's other bands.
            i += bands - 1 - i % bands;
        }
    }
    if (evidence[grounds.objective.first()].effect()) {
        warn_of_board(grounds, result);
    }
}

void warn_of_tally(const Tally& tally, Result& result)
{
    if (tally.markers() > 0) {
        result.warnings.push_back(
            markers_left_out(tally.markers(), tally.markers() + tally.size()));
    }
    int partly_seen = 0;
    int never_moved = 0;
    for (int n = 0; n < tally.surface().elements(); ++n) {
        int seen = 0;
        for (int k = 0; k < tally.surface().levels(); ++k) {
            seen += tally.count(n, k) > 0 ? 1 : 0;
        }
        never_moved += seen == 1 ? 1 : 0;
        partly_seen += seen > 1 && seen < tally.surface().levels() ? 1 : 0;
    }
    if (partly_seen > 0) {
        result.warnings.push_back(
            fmt::format("{} of {} elements never took some of their states; they are "
                        "judged from the states that were seen",
                        partly_seen,
                        tally.surface().elements()));
    }
    if (never_moved > 0) {
        result.warnings.push_back(fmt::format(
            "{} of {} elements never changed state, so the data say nothing about them",
            never_moved,
            tally.surface().elements()));
    }
}

void warn_of_silent_powers(const Grounds& grounds, const Objective& heard, Result& result)
{
    for (int receiver = 0; receiver < grounds.settings.receivers; ++receiver) {
        if (std::string text = name_silent_ones(grounds, receiver, heard, result);
            !text.empty()) {
            result.warnings.push_back(std::move(text));
        }
    }
}

std::pair<std::string, std::uint64_t> shortage_of(const Exhibit& exhibit)
{
    const Grounds& grounds = exhibit.grounds;
    const std::size_t elements = grounds.settings.elements;
    const std::uint64_t wanted = Thresholds::probes_for_a_model(elements);
    const std::string too_few = "too few or too alike probes for a model: ";
    if (grounds.standings != nullptr) {
        return { too_few + "only more repeats can tell a strong pattern from noise",
                 2 * grounds.standings->measurements() };
    }
    if (!exhibit.log && exhibit.tally == nullptr) {
        return { too_few + "the answer was not measured to beat random probes", wanted };
    }
    const std::uint64_t useful = exhibit.tally             ? exhibit.tally->size()
                                 : grounds.design.tossed() ? exhibit.patterns->size()
                                                           : 0;
    const std::uint64_t next = std::max(wanted - std::min(wanted, useful), useful);
    if (exhibit.tally != nullptr) {
        return { too_few +
                     fmt::format("{} cannot tell {} probes of {} elements from noise. It "
                                 "sees no effect without a direct path; --method fit may",
                                 grounds.settings.method,
                                 useful,
                                 elements),
                 next };
    }
    const LogView& log = *exhibit.log;
    const auto [lowest, highest] = std::minmax_element(log.powers, log.powers + log.size);
    const std::string range =
        *lowest > 0 ? fmt::format("{:.1f} dB", to_db(*highest / *lowest)) : "differences";
    if (useful >= Thresholds::plenty_of_probes(elements)) {
        return { fmt::format(
                     "the readings are too noisy: the probes explain nothing of the {} "
                     "between the weakest and the strongest, and that much noise could "
                     "hide a useful gain. Average each for longer, send more power, or "
                     "check that each belongs to its probe",
                     range),
                 next };
    }
    const std::size_t patterns = exhibit.patterns->size();
    return {
        too_few +
            fmt::format(
                "{} {} for {} elements{} cannot show whether the {} between the weakest "
                "and the strongest power come from the surface or from noise and drift",
                patterns,
                patterns == 1 ? "pattern" : "different patterns",
                elements,
                grounds.design.tossed() ? "" : ", not chosen at random,",
                range),
        next
    };
}

} // namespace gr::irs
