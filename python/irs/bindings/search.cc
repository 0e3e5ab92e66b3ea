// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <mutex>

namespace gr::irs {
namespace {

//! A Search that lets other Python threads run while it fits, and keeps them out of
//! itself.
class SharedSearch
{
public:
    explicit SharedSearch(SearchSettings settings)
        : d_receivers(settings.receivers),
          d_bands(settings.bands),
          d_search(std::move(settings))
    {
    }

    template <typename Call>
    auto with(const Call& call)
    {
        const py::gil_scoped_release released;
        const std::lock_guard lock(d_mutex);
        return call(d_search);
    }

    void tell(const Numbers& states, const py::object& power)
    {
        // NumPy would read None as NaN and a text as its number.
        const Numbers given = Numbers::from(power);
        if (!given || power.is_none() || py::isinstance<py::str>(power)) {
            throw py::type_error(
                "a power must be a number, or several in a list or an array");
        }
        const Configuration configuration = to_configuration(states);
        const std::vector<double> powers = to_powers(given, d_receivers, d_bands);
        with([&](Search& search) { search.tell(configuration, powers); });
    }

private:
    int d_receivers;
    int d_bands;
    Search d_search;
    std::mutex d_mutex;
};

SearchSettings make_settings(int elements,
                             int levels,
                             std::uint64_t probes,
                             const std::string& method,
                             std::uint64_t seed,
                             const std::vector<std::complex<double>>& states,
                             bool learn_states,
                             const std::vector<Numbers>& codebook,
                             double target_loss_db,
                             std::uint64_t lookahead,
                             int columns,
                             const std::vector<int>& panel_columns,
                             bool waves,
                             int receivers,
                             int bands,
                             const std::string& objective,
                             const std::vector<int>& nulls,
                             const std::vector<double>& offsets_db,
                             const std::vector<double>& weights,
                             const std::vector<Numbers>& patterns,
                             bool track,
                             double duration_s,
                             const std::optional<Lag>& lag)
{
    SearchSettings settings = { elements,       levels,     probes,       method,
                                seed,           states,     learn_states, {},
                                target_loss_db, lookahead,  columns,      panel_columns,
                                waves,          receivers,  bands,        objective,
                                nulls,          offsets_db, weights };
    for (const Numbers& row : codebook) {
        settings.codebook.push_back(to_configuration(row));
    }
    for (const Numbers& row : patterns) {
        settings.patterns.push_back(to_configuration(row));
    }
    settings.track = track;
    settings.duration_s = duration_s;
    settings.lag = lag;
    return settings;
}

//! Gives `type` a constructor whose arguments are the fields of SearchSettings.
template <typename Class, typename Factory>
void construct_from_settings(Class& type, Factory factory)
{
    const SearchSettings defaults;
    type.def(py::init(factory),
             py::arg("elements"),
             py::arg("levels") = defaults.levels,
             py::arg("probes") = defaults.probes,
             py::arg("method") = defaults.method,
             py::kw_only(),
             py::arg("seed") = defaults.seed,
             py::arg("states") = py::list(),
             py::arg("learn_states") = defaults.learn_states,
             py::arg("codebook") = py::list(),
             py::arg("target_loss_db") = defaults.target_loss_db,
             py::arg("lookahead") = defaults.lookahead,
             py::arg("columns") = defaults.columns,
             py::arg("panel_columns") = py::list(),
             py::arg("waves") = defaults.waves,
             py::arg("receivers") = defaults.receivers,
             py::arg("bands") = defaults.bands,
             py::arg("objective") = defaults.objective,
             py::arg("nulls") = py::list(),
             py::arg("offsets_db") = py::list(),
             py::arg("weights") = py::list(),
             py::arg("patterns") = py::list(),
             py::arg("track") = defaults.track,
             py::arg("duration_s") = defaults.duration_s,
             py::arg("lag") = py::none());
}

template <typename... Args>
auto search_factory(SearchSettings (*settings)(Args...))
{
    return [settings](Args... args) {
        return std::make_unique<SharedSearch>(settings(args...));
    };
}

void bind_result(py::module& module)
{
    py::class_<Model>(
        module, "Model", "power = |direct + sum(paths * states[s])|**2 + noise_power")
        .def_readonly("direct", &Model::direct)
        .def_property_readonly("paths", [](const Model& m) { return to_array(m.paths); })
        .def_property_readonly("states",
                               [](const Model& m) { return to_array(m.states); })
        .def_readonly("noise_power", &Model::noise_power);

    py::class_<Lag>(module, "Lag", "How an instrument's readings lag behind the surface.")
        .def(py::init([](double delay, double weight, bool in_db, int renewal) {
                 return Lag{ delay, weight, in_db, renewal };
             }),
             py::arg("delay") = 0.0,
             py::arg("weight") = 1.0,
             py::arg("in_db") = true,
             py::arg("renewal") = 1)
        .def_readonly("delay", &Lag::delay)
        .def_readonly("weight", &Lag::weight)
        .def_readonly("in_db", &Lag::in_db)
        .def_readonly("renewal", &Lag::renewal)
        .def_property_readonly("prompt", &Lag::prompt);

    py::class_<Wave>(module, "Wave", "A wave across the grid, in turns per element.")
        .def_readonly("tilt_x", &Wave::tilt_x)
        .def_readonly("tilt_y", &Wave::tilt_y)
        .def_readonly("bend_x", &Wave::bend_x)
        .def_readonly("bend_y", &Wave::bend_y)
        .def_readonly("share", &Wave::share);

    py::class_<PowerResult>(
        module, "PowerResult", "What a result says of one band of one receiver.")
        .def_readonly("receiver", &PowerResult::receiver)
        .def_readonly("band", &PowerResult::band)
        .def_readonly("nulled", &PowerResult::nulled)
        .def_readonly("probes", &PowerResult::probes)
        .def_readonly("effect", &PowerResult::effect)
        .def_readonly("mean_power", &PowerResult::mean_power)
        .def_readonly("predicted_gain_db", &PowerResult::predicted_gain_db)
        .def_readonly("explained", &PowerResult::explained)
        .def_readonly("model", &PowerResult::model)
        .def_readonly("gain_db", &PowerResult::gain_db);

    py::class_<BestRow>(module, "BestRow", "The best configuration that was measured.")
        .def_readonly("index", &BestRow::index)
        .def_property_readonly("configuration",
                               [](const BestRow& r) { return to_array(r.configuration); })
        .def_readonly("power", &BestRow::power);

    py::class_<Track> track(module, "Track", "How a search that tracks has fared.");
    py::class_<Track::Event>(track, "Event", "began, lost, recovered or level.")
        .def_readonly("probes", &Track::Event::probes)
        .def_readonly("kind", &Track::Event::kind);
    track.def_readonly("following", &Track::following)
        .def_readonly("losses", &Track::losses)
        .def_readonly("began", &Track::began)
        .def_readonly("events", &Track::events);

    py::class_<Result>(
        module, "Result", "The best configuration, and how far to trust it.")
        .def_property_readonly("configuration",
                               [](const Result& r) { return to_array(r.configuration); })
        .def_readonly("method", &Result::method)
        .def_readonly("probes", &Result::probes)
        .def_readonly("effect", &Result::effect)
        .def_readonly("mean_power", &Result::mean_power)
        .def_property_readonly("amplitudes",
                               [](const Result& r) { return to_array(r.amplitudes); })
        .def_property_readonly("phases_rad",
                               [](const Result& r) { return to_array(r.phases_rad); })
        .def_readonly("predicted_gain_db", &Result::predicted_gain_db)
        .def_readonly("explained", &Result::explained)
        .def_readonly("model", &Result::model)
        .def_readonly("warnings", &Result::warnings)
        .def_readonly("explanation", &Result::explanation)
        .def_readonly("waves", &Result::waves)
        .def_readonly("objective", &Result::objective)
        .def_readonly("powers", &Result::powers)
        .def_property_readonly(
            "verdict",
            [](const Result& r) { return to_words(r.verdict); },
            "'beam', 'undecided' or 'no effect'.")
        .def_readonly("reason", &Result::reason)
        .def_readonly("best_row", &Result::best_row)
        .def_readonly("over_best_row_db", &Result::over_best_row_db)
        .def_readonly("expected_loss_db", &Result::expected_loss_db)
        .def_readonly("next_probes", &Result::next_probes)
        .def_readonly("track", &Result::track)
        .def_readonly("lag", &Result::lag)
        .def("__repr__", [](const Result& r) {
            return py::str("<Result of {} from {} probes, effect={}, warnings={}>")
                .format(r.method, r.probes, r.effect, r.warnings);
        });
}

} // namespace

void bind_search(py::module& module)
{
    bind_result(module);

    py::class_<SearchSettings> settings(
        module,
        "SearchSettings",
        "What an estimator or beamformer block searches for; as for Search.");
    construct_from_settings(settings, &make_settings);

    py::class_<SharedSearch> search(
        module, "Search", "Decides what to probe next and which configuration is best.");
    construct_from_settings(search, search_factory(&make_settings));
    search.def(py::init<SearchSettings>(), py::arg("settings"));
    search
        .def(
            "ask",
            [](SharedSearch& self) -> py::object {
                const auto probe = self.with([](Search& s) { return s.ask(); });
                return probe ? py::object(to_array(*probe)) : py::none();
            },
            "The next probe, or None if there is none for now.")
        .def(
            "ask_now",
            [](SharedSearch& self) -> py::object {
                const auto probe = self.with([](Search& s) { return s.ask_now(); });
                return probe ? py::object(to_array(*probe)) : py::none();
            },
            "As ask(), but adaptive steers by the measurements that it has, and does not "
            "wait.")
        .def("tell",
             &SharedSearch::tell,
             py::arg("configuration"),
             py::arg("power"),
             "Adds a measurement; the power is linear, in any unit. Several are a list, "
             "or "
             "an array by receiver and band, in which NaN is a reading that was missed.")
        .def(
            "done",
            [](SharedSearch& self) {
                return self.with([](Search& s) { return s.done(); });
            },
            "True once every probe is measured, or the target loss is reached.")
        .def(
            "track",
            [](SharedSearch& self) {
                return self.with([](Search& s) {
                    return s.track() != nullptr ? std::optional(*s.track())
                                                : std::nullopt;
                });
            },
            "How tracking has fared so far, or None if it does not track.")
        .def(
            "best",
            [](SharedSearch& self) {
                return self.with([](Search& s) { return s.best(); });
            },
            "The Result from the measurements so far.");
}

} // namespace gr::irs
