// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"
#include "assess/assess.h"
#include "search/fixed_probes.h"

#include "surface/grid.h"

namespace gr::irs {

//! What a method is asked to do. It is checked, and outlives the method.
struct Task {
    SearchSettings settings; //!< without the codebook, which FixedProbes holds
    Surface surface;
    std::optional<Grid> grid;
    std::unique_ptr<Objective> objective;
    bool guesses = true;       //!< as in Grounds
    bool was_whole_db = false; //!< each reading, before its lag was undone

    //! With none of their parts yet.
    Grounds grounds() const
    {
        Grounds grounds = { settings, *objective };
        grounds.guesses = guesses;
        return grounds;
    }
};

//! A blind method, as Search drives it. Its input is already checked.
class Method
{
public:
    virtual ~Method() = default;

    //! Probe number `index`, or nothing while it needs more measurements to choose it.
    virtual std::optional<Configuration> ask(std::uint64_t /*index*/, FixedProbes& fixed)
    {
        return fixed.next();
    }

    //! The same, but from what it knows now, if it can do without those measurements.
    virtual std::optional<Configuration> ask_now(std::uint64_t index, FixedProbes& fixed)
    {
        return ask(index, fixed);
    }

    //! The observation's origin is that of the fixed probe in its place. A method that
    //! steers knows better.
    virtual void tell(const Observation& observation) = 0;

    //! How many it may ask for beyond the settings' `probes`.
    virtual std::uint64_t extra_probes() const { return 0; }

    //! True once more probes would gain less than `target_loss_db`.
    virtual bool satisfied() { return false; }

    //! What assess() makes of its answer, but for `method` and `probes`, and with
    //! `amplitudes` on any scale. Calling it changes no later answer.
    virtual Result best() = 0;

    //! The lag that it allows for at present.
    virtual Lag lag() const { return {}; }

    //! Null unless the method tracks.
    virtual const Track* track() const { return nullptr; }

    //! If it keeps a tally, the same for the answer of another method that does.
    virtual Result best_by(const struct MethodEntry& /*other*/) { return best(); }
};

//! The objectives that a method can serve; each includes those before it.
enum class Reach { one_power, several_powers, nulls };

//! A method either keeps a tally and has `pick`, or keeps its own data and has `make`.
struct MethodEntry {
    const char* name;
    //! Adds the configuration, and any per-element estimates, to a result.
    void (*pick)(const Tally&, Result&) = nullptr;
    std::unique_ptr<Method> (*make)(const Task&) = nullptr;
    bool steers = false; //!< chooses its own probes
    bool fits = false;   //!< takes `target_loss_db` and `learn_states`
    Reach reach = Reach::one_power;

    bool takes(const Objective& objective) const
    {
        return reach >= (objective.nulls_any() ? Reach::nulls
                         : objective.single()  ? Reach::one_power
                                               : Reach::several_powers);
    }
    bool tallies() const { return pick != nullptr; }
};

//! What a run takes where its settings leave the target or the budget open.
constexpr double default_target_loss_db = 0.5;
constexpr std::int64_t least_default_probes = 200;
inline std::uint64_t default_probes(int elements, bool steers)
{
    return std::max(least_default_probes, std::int64_t{ steers ? 5 : 10 } * elements);
}

//! Every blind method.
const std::vector<MethodEntry>& methods();

//! Throws if there is none of that name.
const MethodEntry& find_method(const std::string& name);

//! The settings' `method`, which may be one of their `own_methods`.
const MethodEntry& method_of(const SearchSettings& settings);

bool is_built_in(const std::string& method);

//! For a prompt instrument.
std::unique_ptr<Method> make_method(const MethodEntry& entry, const Task& task);

//! In lagged.cc: the same behind an instrument whose lag is given, or is to be learned.
std::unique_ptr<Method> make_lagged(const MethodEntry& entry, const Task& task);

//! What the rest of the library may do with a Search, and its users may not.
struct SearchInternals {
    //! Search::tell() with the time of the measurement, and its origin if that is known.
    static void tell(Search& search,
                     const Configuration& configuration,
                     const std::vector<double>& powers,
                     double time_s,
                     Origin origin = Origin::unknown);

    //! One of the probes that were asked for will never be told.
    static void give_up_probe(Search& search);

    static Lag lag(const Search& search);

    //! Search::best(), but its `lag` also has any shift that the powers still seem to
    //! have.
    static Result best_with_shift(const Search& search);

    //! From now on, the best row is the answer wherever there is no beam.
    static void forbid_guesses(Search& search);

    //! Its powers are worked out from readings in whole dB.
    static void note_whole_db(Search& search);

    //! What `method` makes of the measurements of `search`. Both must keep a tally. A
    //! simulation thus adds each measurement once for all such methods.
    static Result best_by(const Search& search, const std::string& method);
};

} // namespace gr::irs
