// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/description.h"
#include "files/result_file.h"
#include "links/formats/wire_format.h"
#include "search/method.h"

#include <gnuradio/irs/surface_description.h>

#include <utility>

namespace gr::irs {
namespace {

//! Makes the patterns' numbers the codebook, unless that lists some of them already.
void list_patterns(const Description& board, SearchSettings& search)
{
    if (search.own_methods.count(search.method) > 0) {
        refuse("{} selects stored patterns, so it cannot take the probes of {}",
               board.name,
               search.method);
    }
    // An `index` with no count of patterns has one for each state.
    const StoredPatterns stored =
        board.patterns.count > 0 ? board.patterns : StoredPatterns{ 0, board.levels };
    const bool two_bytes = board.patterns.count > 0 && board.elements() == 2;
    if (search.method != "rms" && (search.method != "csm" || two_bytes)) {
        search.method = "race";
    }
    if (board.patterns.count == 0 && search.elements > 1) {
        return;
    }
    if (!search.codebook.empty()) {
        if (static_cast<int>(search.codebook[0].size()) == search.elements) {
            return;
        }
        if (static_cast<int>(search.codebook.size()) != stored.count) {
            refuse("the codebook has {} rows, but {} stores {} patterns; give their "
                   "number as the levels (--levels)",
                   search.codebook.size(),
                   board.name,
                   stored.count);
        }
        search.patterns = std::exchange(search.codebook, {});
        search.states.clear();
    }
    for (int number = stored.first; number <= stored.last(); ++number) {
        search.codebook.push_back(stored.configuration(number));
    }
}

} // namespace

SurfaceDescription::SurfaceDescription(std::shared_ptr<const Description> details)
    : d_details(std::move(details))
{
}

SurfaceDescription
SurfaceDescription::side_by_side(const std::vector<SurfaceDescription>& panels)
{
    std::vector<Description> boards;
    for (const SurfaceDescription& panel : panels) {
        if (panels.size() > 1 && panel.stores_patterns()) {
            refuse("{} selects stored patterns, so it cannot be one of several panels",
                   panel.details().name);
        }
        boards.push_back(panel.details());
    }
    return SurfaceDescription(std::make_shared<const Description>(join_panels(boards)));
}

SurfaceDescription::SurfaceDescription(const std::string& name,
                                       int elements,
                                       int levels,
                                       const std::string& group)
    : d_details(std::make_shared<const Description>(
          read_description(name, { elements, levels, group })))
{
    // Only its format can check the `wire` section.
    make_wire_format(*d_details);
}

int SurfaceDescription::elements() const { return d_details->groups.count(); }
int SurfaceDescription::rows() const { return d_details->groups.rows; }
int SurfaceDescription::columns() const { return d_details->groups.columns; }
int SurfaceDescription::levels() const { return d_details->levels; }
std::vector<Complex> SurfaceDescription::states() const { return d_details->states; }
double SurfaceDescription::settle_s() const { return d_details->timing.settle_s; }

bool SurfaceDescription::stores_patterns() const
{
    const Description& board = *d_details;
    return board.patterns.count > 0 || (board.panels.empty() && has_pins(board) &&
                                        make_pin_format(board)->traits().patterns);
}

SearchSettings SurfaceDescription::complete(SearchSettings search) const
{
    const Description& surface = *d_details;
    search.elements = elements();
    search.levels = levels();
    if (!surface.states.empty()) {
        search.states = surface.states;
    }
    if (stores_patterns()) {
        list_patterns(surface, search);
        return search;
    }
    if (surface.groups.placed) {
        search.columns = columns();
        search.panel_columns.clear();
        for (const Description& panel : surface.panels) {
            search.panel_columns.push_back(panel.groups.columns);
        }
    }
    search.learn_states |=
        surface.states_unknown && search.states.empty() && method_of(search).fits;
    return search;
}

Configuration SurfaceDescription::load(const std::string& result_path) const
{
    const Report report = read_report(result_path);
    return d_details->fit(report.result.configuration, report.levels, result_path);
}

Configuration SurfaceDescription::expand(const Configuration& configuration) const
{
    return d_details->expand(configuration);
}

} // namespace gr::irs
