// SPDX-License-Identifier: GPL-3.0-or-later

// Estimation for a log that numbers stored patterns, and its word on unused flags.

#include "files/description.h"
#include "import/estimation.h"

namespace gr::irs {

void Estimation::choose_patterns(const EstimateOptions& options)
{
    SearchSettings& search = d_settings.search;
    // For the states of one element, csm compares their means and assumes no more.
    search.method = search.elements == 1 ? "csm" : "race";
    if (options.method == "race") {
        search.method = options.method;
    } else if ((!options.method.empty() && options.method != search.method) ||
               options.learn_states || options.columns != 0 || !options.group.empty()) {
        refuse("the log numbers stored patterns, so it has no elements for --method, "
               "--learn-states, --columns or --group; give the patterns' --codebook");
    }
    const Column& column = *d_log.layout().notation.columns[0];
    d_patterns.count = std::clamp<double>(column.highest() + 1, 2, max_patterns);
    if (!options.surface.empty()) {
        const Description& board = d_description.emplace(
            read_description(options.surface, { 0, options.reading.levels, "" }));
        d_patterns = board.patterns;
        d_settings.setup.surface = board.name;
        if (column.lowest() < d_patterns.first || column.highest() > d_patterns.last()) {
            refuse("the log numbers patterns from {} to {}, which {} does not store; "
                   "give their --codebook",
                   column.lowest(),
                   column.highest(),
                   board.name);
        }
    }
}

//! As a board takes it: the number itself is the configuration.
void Estimation::answer_by_number(Estimate& estimate) const
{
    Result& result = estimate.result;
    for (Configuration* states :
         { &result.configuration, &result.best_row.configuration }) {
        *states = d_patterns.configuration(d_log.layout().notation.numbers(*states)[0]);
    }
    estimate.levels = std::min(d_patterns.last() + 1, max_levels);
    estimate.as_written = {};
    if (result.verdict == Verdict::undecided && result.next_probes > 0) {
        result.reason = "only more repeats can tell a strong pattern from noise";
    }
}

void Estimation::note_unused(const EstimateOptions& options)
{
    const SearchSettings& search = d_settings.search;
    const bool one_power = search.receivers * search.bands == 1;
    const std::pair<bool, const char*> cases[] = {
        { options.learn_states && search.levels == 2,
          "--learn-states is not used, since a fit covers any two states" },
        { one_power && !options.objective.empty(),
          "--objective is not used, since the log has one power" },
        { one_power && (!options.weights.empty() || !options.offsets_db.empty()),
          "--weights and --offsets-db are not used, since the log has one power" },
        { d_log.layout().notation.coding.learned && search.method == "pe" &&
              search.levels > 2 && search.states.empty(),
          "pe takes the voltages for evenly spaced phases; --method fit learns them" },
    };
    for (const auto& [applies, text] : cases) {
        if (applies) {
            d_warnings.push_back(std::string("warning: ") + text);
        }
    }
}

} // namespace gr::irs
