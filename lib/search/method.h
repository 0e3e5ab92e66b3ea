// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/fixed_probes.h"
#include "search/tally.h"

namespace gr::irs {

//! A blind method, as Search drives it. Its input is already checked.
class Method
{
public:
    virtual ~Method() = default;

    //! Probe number `index`, or nothing while it needs more measurements to choose it.
    virtual std::optional<Configuration> ask(std::uint64_t /*index*/, FixedProbes& plan)
    {
        return plan.next();
    }

    virtual void tell(const Configuration& configuration, double power) = 0;

    //! True once more probes would gain less than `target_loss_db`.
    virtual bool satisfied() { return false; }

    //! Everything but `method` and `probes`, with `amplitudes` on any scale. Calling it
    //! changes no later answer.
    virtual Result best() = 0;

    //! Null unless the method keeps one.
    virtual const Tally* tally() const { return nullptr; }
};

//! A method either keeps a tally and has `pick`, or fits a model and has `make`.
struct MethodEntry {
    const char* name;
    //! Adds the configuration, and any per-element estimates, to the tally's assessment.
    void (*pick)(const Tally&, Result&) = nullptr;
    std::unique_ptr<Method> (*make)(const Surface&, const SearchSettings&) = nullptr;
    bool steers = false; //!< chooses its own probes

    //! True if it takes `target_loss_db` and `learn_states`.
    bool models() const { return make != nullptr; }
};

//! Every blind method.
const std::vector<MethodEntry>& methods();

//! Throws if there is none of that name.
const MethodEntry& find_method(const std::string& name);

std::unique_ptr<Method> make_method(const MethodEntry& entry,
                                    const Surface& surface,
                                    const SearchSettings& settings);

//! The configuration that `method` picks from the measurements of `search`. Both must
//! keep a tally. A simulation thus adds each measurement once for all such methods.
Configuration pick_from(const Search& search, const std::string& method);

} // namespace gr::irs
