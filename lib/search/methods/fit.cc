// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "search/method.h"

#include "model/judge.h"
#include "search/steering.h"


#include <unistd.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! Enough for their mean to serve as the reference of the gain.
constexpr std::uint64_t least_unsteered = 32;

void check_memory(const Surface& surface, std::uint64_t probes)
{
    // The log, which may hold twice its size while it grows, and its packed copy; the
    // solver's values for each probe; its tables for each state.
    const double elements = surface.elements();
    const double needed =
        probes * (4 * elements + 256) + 128 * elements * surface.levels();
    const double present =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
    if (present > 0 && needed > present) {
        refuse("a model of {} elements and {} probes needs {:.1f} GB of memory, and this "
               "machine has {:.1f}; use fewer probes, or pe, which needs none for them",
               surface.elements(),
               probes,
               needed / 1e9,
               present / 1e9);
    }
}

//! `fit`, and `adaptive` if it steers. Every fit starts afresh from the first so many
//! measurements, so no answer depends on which were asked for before.
class ModelFit : public Method
{
public:
    ModelFit(const Surface& surface, const SearchSettings& settings, bool steers)
        : d_surface(surface),
          d_steers(steers),
          d_seed(settings.seed),
          d_budget(settings.probes),
          d_lookahead(settings.lookahead),
          d_target_loss_db(settings.target_loss_db),
          d_first_checkpoint(least_unsteered - std::min(d_lookahead, least_unsteered / 2))
    {
        check_memory(surface, settings.probes);
        if (settings.learn_states && !settings.states.empty()) {
            refuse("the states are both given and to be learned; choose one");
        }
        const std::vector<Complex>& states = surface.states();
        if (std::all_of(states.begin(), states.end(), [&](Complex state) {
                return std::abs(state - states[0]) < 1e-6;
            })) {
            refuse(
                "the states' responses differ by less than 1e-6; scale them to about 1");
        }
        d_options.learn_states = settings.learn_states && surface.levels() > 2;
    }

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& plan) override
    {
        if (index < unsteered()) {
            return plan.next();
        }
        const std::uint64_t size = checkpoint_within(index - d_lookahead);
        if (size > d_powers.size()) {
            return std::nullopt;
        }
        refit(size);
        const Random random(d_seed, Purpose::probes, index);
        return d_steering ? d_steering->draw(random)
                          : random_configuration(d_surface, random);
    }

    void tell(const Configuration& configuration, double power) override
    {
        if (d_powers.size() >= d_budget) {
            check_memory(d_surface, d_powers.size() + 1);
        }
        d_probes.insert(d_probes.end(), configuration.begin(), configuration.end());
        d_powers.push_back(power);
    }

    bool satisfied() override
    {
        const std::uint64_t size = checkpoint_within(d_powers.size());
        if (d_target_loss_db > 0 && size > d_judged) {
            refit(size);
        }
        return d_satisfied;
    }

    Result best() override
    {
        Result result = model::judge(log(d_powers.size()), d_options);
        const std::size_t count = std::min<std::uint64_t>(d_powers.size(), unsteered());
        result.mean_power =
            std::accumulate(d_powers.begin(), d_powers.begin() + count, 0.0) / count;
        return result;
    }

private:
    model::LogView log(std::size_t size) const
    {
        return { d_surface, d_probes.data(), d_powers.data(), size };
    }

    std::uint64_t unsteered() const
    {
        return d_steers ? d_first_checkpoint + d_lookahead : UINT64_MAX;
    }

    //! The largest checkpoint up to `size`, or 0.
    std::uint64_t checkpoint_within(std::uint64_t size) const
    {
        std::uint64_t checkpoint = 0;
        for (std::uint64_t next = d_first_checkpoint; next <= size;
             next += std::max<std::uint64_t>(8, next / 8)) {
            checkpoint = next;
        }
        return checkpoint;
    }

    void refit(std::uint64_t size)
    {
        if (size == d_fitted) {
            return;
        }
        model::FitOptions options = d_options;
        options.tolerance *= 10;
        options.hopeful = true;
        model::Estimate estimate(log(size), options);
        d_fitted = size;
        d_steering.reset();
        if (d_steers && estimate.informative()) {
            d_steering.emplace(
                d_surface, estimate, Random(d_seed, Purpose::method, size));
        }
        if (d_target_loss_db > 0 && size > d_judged) {
            d_judged = size;
            d_satisfied =
                model::is_within(d_target_loss_db, log(size), estimate, options);
        }
    }

    Surface d_surface;
    bool d_steers;
    std::uint64_t d_seed;
    std::uint64_t d_budget;
    std::uint64_t d_lookahead;
    double d_target_loss_db;
    std::uint64_t d_first_checkpoint;
    model::FitOptions d_options;

    std::vector<std::uint8_t> d_probes;
    std::vector<double> d_powers;

    std::uint64_t d_fitted = 0; //!< the checkpoint of `d_steering`
    std::optional<model::Steering> d_steering;
    std::uint64_t d_judged = 0; //!< the checkpoint of `d_satisfied`
    bool d_satisfied = false;
};

} // namespace

std::unique_ptr<Method> make_fit(const Surface& surface, const SearchSettings& settings)
{
    return std::make_unique<ModelFit>(surface, settings, false);
}

std::unique_ptr<Method> make_adaptive(const Surface& surface,
                                      const SearchSettings& settings)
{
    return std::make_unique<ModelFit>(surface, settings, true);
}

} // namespace gr::irs
