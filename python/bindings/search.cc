// SPDX-License-Identifier: GPL-3.0-or-later

#include "own_method.h"
#include "values.h"

#include <mutex>

namespace gr::irs {
namespace {

//! A Search that lets other Python threads run while it fits, and keeps them out of
//! itself.
class SharedSearch
{
public:
    explicit SharedSearch(const SearchSettings& settings)
        : d_settings(settings), d_search(settings)
    {
    }

    SearchSettings settings() const { return d_settings; }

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
        if (states.ndim() == 2) {
            return tell_many(to_configurations(states), given);
        }
        const Configuration configuration = to_configuration(states);
        const std::vector<double> powers =
            to_powers(given, d_settings.receivers, d_settings.bands);
        with([&](Search& search) { search.tell(configuration, powers); });
    }

private:
    void tell_many(const std::vector<Configuration>& probes, const Numbers& given)
    {
        if (given.ndim() == 0 ||
            static_cast<std::size_t>(given.shape(0)) != probes.size()) {
            throw py::value_error(
                py::str("the powers have shape {}, expected one entry for each of the {} "
                        "rows of states; one configuration is one row")
                    .format(given.attr("shape"), probes.size()));
        }
        // A search that costs next to nothing hears them first, so that one bad probe
        // leaves this one as it was.
        SearchSettings plain = { d_settings.elements, d_settings.levels, 1, "rms" };
        plain.receivers = d_settings.receivers;
        plain.bands = d_settings.bands;
        Search rehearsal(plain);
        std::vector<std::vector<double>> powers;
        for (std::size_t t = 0; t < probes.size(); ++t) {
            try {
                powers.push_back(to_powers(
                    Numbers::from(given[py::int_(t)]), plain.receivers, plain.bands));
                rehearsal.tell(probes[t], powers[t]);
            } catch (const std::exception& error) {
                throw py::value_error(py::str("probe {}: {}").format(t, error.what()));
            }
        }
        with([&](Search& search) {
            for (std::size_t t = 0; t < probes.size(); ++t) {
                search.tell(probes[t], powers[t]);
            }
        });
    }

    SearchSettings d_settings;
    Search d_search;
    std::mutex d_mutex;
};

SearchSettings make_settings(int elements,
                             int levels,
                             std::uint64_t probes,
                             const py::object& method,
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
    SearchSettings settings = { elements,       levels,     probes,       "",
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
    settings.method = add_method(method, settings, Host::flowgraph);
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

void bind_settings(py::module& module)
{
    using Self = SearchSettings;
    Value<Self> settings(
        module,
        "SearchSettings",
        "What a search, a block or a trial is to look for. `method` is a name, or your "
        "own: a class that takes the settings and has ask(), tell() and best().");
    construct_from_settings(settings, &make_settings);
    settings.def(py::init<Self>(), py::arg("settings"))
        .def_readonly("elements", &Self::elements, "N, the size of a configuration.")
        .def_readonly("levels", &Self::levels, "K, states per element.")
        .def_readonly("probes", &Self::probes, "T, the most that the method measures.")
        .def_readonly("method", &Self::method, "Its name.")
        .def_readonly(
            "seed", &Self::seed, "The same seed gives the same probes everywhere.")
        .def_readonly("states",
                      &Self::states,
                      "The measured response of each state; empty for ideal ones.")
        .def_readonly("learn_states",
                      &Self::learn_states,
                      "Whether fit and adaptive learn that response.")
        .def_readonly("codebook",
                      &Self::codebook,
                      "Probes to use in place of random ones, a row each.")
        .def_readonly("target_loss_db",
                      &Self::target_loss_db,
                      "Stop once more probes would gain less; 0 never does.")
        .def_readonly("lookahead",
                      &Self::lookahead,
                      "How many probes adaptive plans beyond its measurements.")
        .def_readonly("columns",
                      &Self::columns,
                      "Of the elements' grid; 0 if their places are unknown.")
        .def_readonly("panel_columns",
                      &Self::panel_columns,
                      "For panels side by side, the columns of each.")
        .def_readonly("waves",
                      &Self::waves,
                      "Whether fit and adaptive look for waves across the grid.")
        .def_readonly("receivers", &Self::receivers, "How many measure each probe.")
        .def_readonly("bands", &Self::bands, "Of each receiver.")
        .def_readonly(
            "objective", &Self::objective, "'min', 'sum' or 'rate', for several powers.")
        .def_readonly(
            "nulls", &Self::nulls, "Receivers to keep power away from, counted from 0.")
        .def_readonly("offsets_db",
                      &Self::offsets_db,
                      "What to add to each receiver or power, to compare them.")
        .def_readonly(
            "weights", &Self::weights, "How much each receiver or power counts.")
        .def_readonly("patterns",
                      &Self::patterns,
                      "For race, the elements' states in each stored pattern.")
        .def_readonly("track", &Self::track, "Aim, then keep following the channel.")
        .def_readonly(
            "duration_s", &Self::duration_s, "Ends a flowgraph's tracking; 0 never does.")
        .def_readonly(
            "lag", &Self::lag, "Of the instrument; with None, fit and adaptive learn it.")
        .def_property_readonly(
            "own_methods", &own_methods_of, "Your own that were given, by name.")
        .restore("own_methods", [](Self& self, py::handle methods) {
            for (const auto& [name, method] : methods.cast<py::dict>()) {
                add_method(py::make_tuple(name, method), self, Host::flowgraph);
            }
        });
}

} // namespace

void bind_search(py::module& module)
{
    bind_settings(module);

    py::class_<SharedSearch> search(
        module, "Search", "Decides what to probe next and which configuration is best.");
    construct_from_settings(search, search_factory(&make_settings));
    search.def(py::init<SearchSettings>(), py::arg("settings"));
    search
        .def_property_readonly("settings", &SharedSearch::settings, "As they were given.")
        .def(
            "ask",
            [](SharedSearch& self) {
                const auto probe = self.with([](Search& s) { return s.ask(); });
                return probe ? std::optional(to_array(*probe)) : std::nullopt;
            },
            "The next probe, or None if there is none for now.")
        .def(
            "ask_now",
            [](SharedSearch& self) {
                const auto probe = self.with([](Search& s) { return s.ask_now(); });
                return probe ? std::optional(to_array(*probe)) : std::nullopt;
            },
            "As ask(), but adaptive steers by the measurements that it has, and does not "
            "wait.")
        .def("tell",
             &SharedSearch::tell,
             py::arg("configuration"),
             py::arg("power"),
             "Adds a measurement; the power is linear, in any unit. Several are a list, "
             "or an array by receiver and band, in which NaN is a reading that was "
             "missed. For many probes at once, give both a first axis by probe; if one "
             "is refused, none is added.")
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
