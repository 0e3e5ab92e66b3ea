// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/trial.h"

#include "base/checks.h"
#include "base/parallel.h"
#include "base/random.h"
#include "search/method.h"
#include "sim/given_channel.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! A moving scene's channels at the first probes, traced once for all methods of a trial.
using Traces = std::vector<std::vector<Channel>>;
constexpr std::size_t most_traced_paths = 1 << 21; // 32 MiB
//! Looking for an interrupt takes as long as summing some fifty samples or paths.
constexpr std::size_t terms_per_check = 10'000;

constexpr std::array<const char*, 4> yardsticks = { "optimum", "cpp", "random", "none" };

//! Averages each power of a constant signal in noise.
class Receiver
{
public:
    Receiver(const Air& air,
             const Surface& surface,
             const Trial& trial,
             Traces* traces = nullptr)
        : d_air(air),
          d_traces(traces),
          d_surface(surface),
          d_samples(trial.samples_per_probe),
          d_probes_per_s(trial.probes_per_s),
          d_noise(trial.search.seed, Purpose::noise),
          d_powers(air.channels().size())
    {
        for (const Channel& channel : air.channels()) {
            for (const Complex path : channel.paths) {
                for (const Complex state : surface.states()) {
                    const Complex term = path * state;
                    d_terms.push_back(Term{ term.real(), term.imag() });
                }
            }
        }
    }

    bool operator()(Measurement& measurement)
    {
        const Configuration& configuration = measurement.probe.configuration;
        measurement.samples = d_samples;
        measurement.time_s = d_measured / d_probes_per_s;
        const std::vector<Channel>& channels =
            channels_at(d_measured++, measurement.time_s);
        std::vector<Complex> coupled;
        if (d_air.couples()) {
            interruption_point();
            d_air.advance_to(measurement.time_s);
            coupled = d_air.fields(d_surface, configuration);
        }
        for (std::size_t power = 0; power < d_powers.size(); ++power) {
            if ((d_terms_unchecked += d_samples + configuration.size()) >
                terms_per_check) {
                d_terms_unchecked = 0;
                interruption_point();
            }
            const Complex signal = d_air.couples() ? coupled[power]
                                   : d_air.moves()
                                       ? field(channels[power], d_surface, configuration)
                                       : field_of(power, configuration);
            double sum = 0.0;
            for (int i = 0; i < d_samples; ++i) {
                sum += std::norm(signal + d_noise.gaussian());
            }
            d_powers[power] = sum / d_samples;
        }
        if (d_powers.size() == 1) {
            measurement.power = d_powers[0];
        } else {
            measurement.set_powers(d_powers);
        }
        return true;
    }

    const std::vector<double>& powers() const { return d_powers; }

private:
    using Term = double __attribute__((vector_size(16)));

    const std::vector<Channel>& channels_at(std::size_t probe, double time_s)
    {
        if (!d_air.moves()) {
            return d_air.channels();
        }
        if (d_traces != nullptr && probe < d_traces->size()) {
            return (*d_traces)[probe];
        }
        d_air.advance_to(time_s);
        if (d_traces != nullptr &&
            probe * d_powers.size() * d_surface.elements() < most_traced_paths) {
            d_traces->push_back(d_air.channels());
        }
        return d_air.channels();
    }

    //! field(), from a table and in four sums that do not wait for each other.
    Complex field_of(std::size_t power, const Configuration& configuration) const
    {
        std::array<Term, 4> sums = {};
        const std::size_t levels = d_surface.levels();
        const Term* row = d_terms.data() + power * levels * configuration.size();
        std::size_t n = 0;
        for (; n + sums.size() <= configuration.size(); n += sums.size()) {
            for (std::size_t i = 0; i < sums.size(); ++i, row += levels) {
                sums[i] += row[configuration[n + i]];
            }
        }
        for (; n < configuration.size(); ++n, row += levels) {
            sums[0] += row[configuration[n]];
        }
        const Term sum = sums[0] + sums[1] + sums[2] + sums[3];
        return d_air.channels()[power].direct + Complex(sum[0], sum[1]);
    }

    Air d_air;
    Traces* d_traces;
    Surface d_surface;
    int d_samples;
    double d_probes_per_s;
    std::uint64_t d_measured = 0;
    std::size_t d_terms_unchecked = 0;
    Random d_noise;
    std::vector<Term> d_terms;
    std::vector<double> d_powers;
};

//! Probes as a Search does that is asked and told in turn.
Result probed(const SearchSettings& settings, const Receiver& receiver)
{
    Run run(settings, 0, row_of(make_probing(1)));
    drive(run, receiver); // a copy, which starts at time 0
    if (!run.status().done) {
        const bool named = !is_built_in(settings.method);
        fail("{}{}", named ? "" : settings.method + ": ", run.status().error);
    }
    return run.interim();
}

//! A tally's probes are fixed, and each takes so little time that a Run would add a
//! quarter to the paper's sweeps.
Search tallied(const SearchSettings& settings, Receiver receiver)
{
    Search search(settings);
    Measurement measurement;
    while (std::optional<Configuration> probe = search.ask()) {
        measurement.probe.configuration = std::move(*probe);
        receiver(measurement);
        search.tell(measurement.probe.configuration, receiver.powers());
    }
    return search;
}

//! One random configuration's SNR scatters by as much as its mean, which would leave a
//! curve of 1000 trials rough by 0.14 dB.
double mean_random_score(const Truth& truth, const Surface& surface, std::uint64_t seed)
{
    constexpr int draws = 16;
    double total = 0.0;
    for (int i = 0; i < draws; ++i) {
        total +=
            truth.score(random_configuration(surface, Random(seed, Purpose::guess, i)));
    }
    return total / draws;
}

} // namespace

Surface true_surface(const Trial& trial)
{
    return { trial.search.elements, trial.search.levels, trial.search.states };
}

Listeners listeners_of(const Trial& trial)
{
    return { trial.search.receivers, trial.search.bands, trial.bandwidth_hz };
}

Air draw_air(const Trial& trial)
{
    const SearchSettings& search = trial.search;
    const Listeners listeners = listeners_of(trial);
    if (trial.channel) {
        if (trial.scene) {
            refuse("both a scene and a channel are given; choose one");
        }
        return air_of(*trial.channel, search.elements, listeners);
    }
    return trial.scene ? Air(*trial.scene,
                             search.elements,
                             search.columns,
                             search.seed,
                             listeners)
                       : Air(trial.scenario, search.elements, search.seed, listeners);
}

Measure receiver_in(const Air& air, const Trial& trial)
{
    return Receiver(air, true_surface(trial), trial);
}

int columns_of(const Trial& trial)
{
    return trial.scene && trial.search.columns == 0
               ? squarest_columns(trial.search.elements)
               : trial.search.columns;
}

SearchSettings settings_for(const Trial& trial, const std::string& method)
{
    SearchSettings settings = trial.search;
    settings.method = method;
    settings.columns = columns_of(trial);
    // As in a run on samples, where the timing rule pairs probes and powers.
    settings.lag = settings.lag.value_or(Lag());
    if (settings.track && settings.duration_s > 0) {
        settings.probes = std::clamp<double>(
            std::exchange(settings.duration_s, 0.0) * trial.probes_per_s, 1, max_probes);
    }
    if (!method_of(settings).fits) {
        settings.target_loss_db = 0.0;
        settings.learn_states = false;
    }
    return settings;
}

std::vector<std::string> methods_for(const Trial& trial)
{
    const Objective objective(trial.search);
    std::vector<std::string> names;
    for (const MethodEntry& entry : methods()) {
        // The baselines are there to be held against the methods that use a grid.
        const bool suits =
            entry.fits || entry.tallies() ||
            (entry.steers ? columns_of(trial) > 0
                          : entry.reach != Reach::one_power && !objective.single());
        if (suits && entry.takes(objective) && (entry.fits || !trial.search.track) &&
            (!entry.steers || trial.search.codebook.empty())) {
            names.emplace_back(entry.name);
        }
    }
    for (const auto& [name, make] : trial.search.own_methods) {
        names.push_back(name);
    }
    names.insert(names.end(), yardsticks.begin(), yardsticks.end());
    return names;
}

bool is_blind(const Trial& trial, const std::string& method)
{
    return is_built_in(method) || trial.search.own_methods.count(method) > 0;
}

Truth::Truth(const Trial& trial, const Air& air)
    : d_surface(true_surface(trial)), d_seed(trial.search.seed), d_objective(trial.search)
{
    const double noise =
        d_objective.nulls_any() || trial.search.objective == "rate" ? 1 : 0;
    for (const Channel& channel : air.channels()) {
        d_receptions.push_back({ channel, d_surface.states(), noise });
    }
    if (air.couples()) {
        d_coupled = air;
    }
}

CoupledSurface::Merit Truth::merit() const
{
    std::vector<double> floors;
    for (const Reception& reception : d_receptions) {
        const bool nulled = d_objective.nulls(floors.size());
        floors.push_back(reception.noise +
                         (nulled ? Objective::null_floor * reception.mean_power() : 0));
    }
    return [this, floors, powers = floors](const std::vector<Complex>& fields) mutable {
        for (std::size_t i = 0; i < fields.size(); ++i) {
            powers[i] = std::norm(fields[i]) + floors[i];
        }
        return d_objective.score(powers);
    };
}

double Truth::score(const Configuration& configuration) const
{
    return d_coupled ? merit()(d_coupled->fields(d_surface, configuration))
                     : d_objective.score_on(d_receptions, configuration);
}

Configuration Truth::yardstick(const std::string& method) const
{
    if (method == "optimum") {
        return d_coupled ? d_coupled->best_found(d_surface, merit())
                         : d_objective.best(d_receptions, 4 * Objective::enough_starts);
    }
    if (method == "cpp") {
        return closest_point(d_receptions[d_objective.first()].channel, d_surface);
    }
    if (method == "random") {
        return random_configuration(d_surface, Random(d_seed, Purpose::guess));
    }
    if (method != "none") {
        std::string known;
        for (const MethodEntry& entry : methods()) {
            known += fmt::format("{}, ", entry.name);
        }
        refuse("unknown method '{}', expected one of {}optimum, cpp, random, none",
               method,
               known);
    }
    return {};
}

void check_trial(const Trial& trial, const std::vector<std::string>& methods)
{
    in_range("the number of samples per probe", trial.samples_per_probe, 1, 1e6);
    in_range("the number of probes", trial.search.probes, 1, max_probes);
    in_range("the number of probes a second", trial.probes_per_s, 0.125, 1e7);
    const Surface surface = true_surface(trial);
    const Truth truth(trial, draw_air(trial));
    if (columns_of(trial) != 0) {
        const Grid checked(surface.elements(), columns_of(trial));
    }
    for (const char* const name : yardsticks) {
        if (trial.search.own_methods.count(name) > 0) {
            refuse("your own method cannot be named '{}'", name);
        }
    }
    for (const std::string& method : methods) {
        if (is_blind(trial, method)) {
            const Search checked(settings_for(trial, method));
        } else if (method != "optimum") {
            truth.yardstick(method);
        }
    }
}

std::vector<double> run_trial(const Trial& trial, const std::vector<std::string>& methods)
{
    const Surface surface = true_surface(trial);
    Air air = draw_air(trial);
    Traces traces;
    const Receiver receiver(air, surface, trial, &traces);
    air.advance_to(trial.search.probes / trial.probes_per_s);
    const Truth truth(trial, air);

    std::optional<Search> tallying; // one search serves all methods that keep a tally
    std::vector<double> snr;
    for (const std::string& method : methods) {
        if (!is_blind(trial, method)) {
            snr.push_back(method == "random"
                              ? mean_random_score(truth, surface, trial.search.seed)
                              : truth.score(truth.yardstick(method)));
        } else if (is_built_in(method) && find_method(method).tallies()) {
            if (!tallying) {
                tallying = tallied(settings_for(trial, method), receiver);
            }
            snr.push_back(
                truth.score(SearchInternals::best_by(*tallying, method).configuration));
        } else {
            snr.push_back(
                truth.score(probed(settings_for(trial, method), receiver).configuration));
        }
    }
    return snr;
}

} // namespace gr::irs
