// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/probe_plan.h"

namespace gr::irs {

//! A blind method, as Search drives it. Its input is already checked.
class Method
{
public:
    virtual ~Method() = default;

    //! Probe number `index`, or nothing while it needs more measurements to choose it.
    virtual std::optional<Configuration> ask(std::uint64_t /*index*/, ProbePlan& plan)
    {
        return plan.next();
    }

    virtual void tell(const Configuration& configuration, double power) = 0;

    //! True once more probes would gain less than `target_loss_db`.
    virtual bool satisfied() { return false; }

    //! Everything but `method` and `probes`. Calling it changes no later answer.
    virtual Result best() = 0;
};

struct MethodEntry {
    const char* name;
    std::unique_ptr<Method> (*make)(const Surface&, const SearchSettings&);
    bool steers; //!< chooses its own probes
    bool models; //!< fits a model, so takes `target_loss_db` and `learn_states`
};

//! Every blind method.
const std::vector<MethodEntry>& methods();

//! Throws if there is none of that name.
const MethodEntry& find_method(const std::string& name);

} // namespace gr::irs
