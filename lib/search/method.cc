// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/method.h"

#include "base/checks.h"

namespace gr::irs {

// Each is defined in the file of its name; adaptive is a fit that steers.
void pick_by_pe(const Tally&, Result&);
void pick_by_csm(const Tally&, Result&);
void pick_by_rms(const Tally&, Result&);
std::unique_ptr<Method> make_fit(const Surface&, const SearchSettings&);
std::unique_ptr<Method> make_adaptive(const Surface&, const SearchSettings&);

namespace {

class Tallying : public Method
{
public:
    Tallying(const MethodEntry& entry, const Surface& surface)
        : d_entry(entry), d_tally(surface)
    {
    }

    void tell(const Configuration& configuration, double power) override
    {
        d_tally.add(configuration, power);
    }

    Result best() override
    {
        Result result = d_tally.assess();
        d_entry.pick(d_tally, result);
        return result;
    }

    const Tally* tally() const override { return &d_tally; }

private:
    MethodEntry d_entry;
    Tally d_tally;
};

} // namespace

const std::vector<MethodEntry>& methods()
{
    static const std::vector<MethodEntry> table = {
        { "pe", pick_by_pe },
        { "csm", pick_by_csm },
        { "rms", pick_by_rms },
        { "fit", nullptr, make_fit },
        { "adaptive", nullptr, make_adaptive, true },
    };
    return table;
}

std::unique_ptr<Method> make_method(const MethodEntry& entry,
                                    const Surface& surface,
                                    const SearchSettings& settings)
{
    return entry.models() ? entry.make(surface, settings)
                          : std::make_unique<Tallying>(entry, surface);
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
