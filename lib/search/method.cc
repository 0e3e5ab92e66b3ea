// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/method.h"

#include "base/checks.h"
#include "search/tallying.h"

#include <algorithm>

namespace gr::irs {

// Each is defined in methods/, in the file of its name; adaptive is a fit that steers.
void pick_by_pe(const Tally&, Result&);
void pick_by_csm(const Tally&, Result&);
void pick_by_rms(const Tally&, Result&);
std::unique_ptr<Method> make_fit(const Task&);
std::unique_ptr<Method> make_adaptive(const Task&);
std::unique_ptr<Method> make_greedy(const Task&);
std::unique_ptr<Method> make_beams(const Task&);
std::unique_ptr<Method> make_mv_csm(const Task&);
std::unique_ptr<Method> make_race(const Task&);
std::unique_ptr<Method> make_own(const Task&);

const std::vector<MethodEntry>& methods()
{
    static const std::vector<MethodEntry> table = {
        { "pe", pick_by_pe, nullptr, false, false, Reach::several_powers },
        { "csm", pick_by_csm, nullptr, false, false, Reach::several_powers },
        { "rms", pick_by_rms, nullptr, false, false, Reach::nulls },
        { "fit", nullptr, make_fit, false, true, Reach::nulls },
        { "adaptive", nullptr, make_adaptive, true, true, Reach::nulls },
        { "greedy", nullptr, make_greedy, true },
        { "beams", nullptr, make_beams, true },
        { "mv-csm", nullptr, make_mv_csm, false, false, Reach::several_powers },
        { "race", nullptr, make_race },
    };
    return table;
}

//! In tracking/. It aims by the method of the settings.
std::unique_ptr<Method> make_tracking(const Task&);

std::unique_ptr<Method> make_method(const MethodEntry& entry, const Task& task)
{
    if (task.settings.track) {
        return make_tracking(task);
    }
    return entry.tallies() ? make_tallying(entry, task) : entry.make(task);
}

const MethodEntry& find_method(const std::string& name)
{
    std::string known;
    for (const MethodEntry& entry : methods()) {
        if (name == entry.name) {
            return entry;
        }
        known += fmt::format("{}{}", known.empty() ? "" : ", ", entry.name);
    }
    refuse("unknown method '{}', expected one of {}", name, known);
}

bool is_built_in(const std::string& method)
{
    return std::any_of(methods().begin(), methods().end(), [&](const MethodEntry& entry) {
        return method == entry.name;
    });
}

const MethodEntry& method_of(const SearchSettings& settings)
{
    static const MethodEntry own = { "your own method", nullptr, make_own, true, false,
                                     Reach::nulls };
    if (settings.own_methods.count(settings.method) == 0) {
        return find_method(settings.method);
    }
    // A log or a result must not pass for one of ours.
    if (settings.method.empty() || is_built_in(settings.method)) {
        refuse("your own method cannot be named '{}'", settings.method);
    }
    return own;
}

} // namespace gr::irs
