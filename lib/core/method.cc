// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/method.h"

#include "core/checks.h"

namespace gr::irs {

// Each is defined in the file of its name; adaptive is a fit that steers.
std::unique_ptr<Method> make_pe(const Surface&, const SearchSettings&);
std::unique_ptr<Method> make_csm(const Surface&, const SearchSettings&);
std::unique_ptr<Method> make_rms(const Surface&, const SearchSettings&);
std::unique_ptr<Method> make_fit(const Surface&, const SearchSettings&);
std::unique_ptr<Method> make_adaptive(const Surface&, const SearchSettings&);

const std::vector<MethodEntry>& methods()
{
    static const std::vector<MethodEntry> table = {
        { "pe", make_pe, false, false },
        { "csm", make_csm, false, false },
        { "rms", make_rms, false, false },
        { "fit", make_fit, false, true },
        { "adaptive", make_adaptive, true, true },
    };
    return table;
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

} // namespace gr::irs
