// SPDX-License-Identifier: GPL-3.0-or-later

#include "signals.h"
#include "values.h"

#include <gnuradio/irs/modem.h>
#include <gnuradio/irs/readings.h>

namespace gr::irs {
namespace {

using py::arg;

//! One text, or a list of them.
std::vector<std::string> to_texts(const py::object& given)
{
    if (py::isinstance<py::str>(given)) {
        return { given.cast<std::string>() };
    }
    std::vector<std::string> texts;
    for (const py::handle item : given) {
        texts.push_back(py::str(item));
    }
    return texts;
}

//! LinkReadings that can be closed before Python gets round to destroying them.
struct ClosableReadings {
    std::shared_ptr<LinkReadings> readings;

    std::shared_ptr<LinkReadings> open() const
    {
        if (!readings) {
            throw py::value_error("the readings are closed");
        }
        return readings;
    }

    py::array_t<double> measure(const Numbers& states, const py::function& set) const
    {
        const Configuration configuration = to_configuration(states);
        return to_array(heeding_signals([&, held = open()] {
            return held->measure(configuration, [&](const Configuration& wanted) {
                const py::gil_scoped_acquire interpreter;
                set(to_array(wanted));
            });
        }));
    }

    void close()
    {
        std::shared_ptr<LinkReadings> last = std::move(readings);
        const py::gil_scoped_release released;
        last.reset();
    }
};

} // namespace

void bind_readings(py::module& module)
{
    const ReadingsSettings defaults;
    Value<ReadingsSettings>(
        module, "ReadingsSettings", "Where a link's reports come from.")
        .def(
            py::init([](const py::object& sources,
                        const py::object& fields,
                        const std::string& unit,
                        double window_s,
                        double settle_s,
                        double silence_s) {
                return ReadingsSettings{ to_texts(sources), to_texts(fields), unit,
                                         window_s,          settle_s,         silence_s };
            }),
            arg("sources") = py::list(),
            arg("fields") = py::list(),
            py::kw_only(),
            arg("unit") = defaults.unit,
            arg("window_s") = defaults.window_s,
            arg("settle_s") = defaults.settle_s,
            arg("silence_s") = defaults.silence_s)
        .def_readonly("sources",
                      &ReadingsSettings::sources,
                      "Each is a path, exec:PROGRAM or udp:HOST:PORT.")
        .def_readonly(
            "fields",
            &ReadingsSettings::fields,
            "The key of the power in a JSON report, for each source or receiver.")
        .def_readonly("unit",
                      &ReadingsSettings::unit,
                      "'linear', 'db' or 'dbm'; with '', as the field's name says.")
        .def_readonly("window_s",
                      &ReadingsSettings::window_s,
                      "The least time for which each probe is measured.")
        .def_readonly(
            "settle_s", &ReadingsSettings::settle_s, "The wait after a probe is set.")
        .def_readonly("silence_s",
                      &ReadingsSettings::silence_s,
                      "It fails after so long without a report.");

    using Self = ClosableReadings;
    py::class_<Self>(module, "LinkReadings", "Measures probes by a link's own reports.")
        .def(py::init([](const ReadingsSettings& settings) {
                 return Self{ std::make_shared<LinkReadings>(settings) };
             }),
             arg("settings"))
        .def_property_readonly(
            "receivers",
            [](const Self& self) { return self.open()->receivers(); },
            "How many powers measure() returns.")
        .def(
            "wait",
            [](const Self& self) {
                heeding_signals([held = self.open()] { held->wait(); });
            },
            "Returns at the next report.")
        .def("measure",
             &Self::measure,
             arg("configuration"),
             arg("set"),
             "Calls set(configuration), and returns each receiver's linear power.")
        .def(
            "add",
            [](const Self& self, double value, int source) {
                self.open()->add(source, { { "", value } });
            },
            arg("value"),
            arg("source") = 0,
            "Takes a bare number as if that source had just sent it.")
        .def(
            "warnings",
            [](const Self& self) { return self.open()->warnings(); },
            "Of skipped lines, silent receivers and lost probes.")
        .def("close", &Self::close, "Frees the sources.")
        .def("__enter__", [](const py::object& self) { return self; })
        .def("__exit__", [](Self& self, const py::args&) { self.close(); });

    const ModemSettings modem;
    Value<ModemSettings>(module, "ModemSettings", "How a simulated modem reports.")
        .def(py::init<double, double, double, double, double>(),
             py::kw_only(),
             arg("period_s") = modem.period_s,
             arg("delay_s") = modem.delay_s,
             arg("weight") = modem.weight,
             arg("markers") = modem.markers,
             arg("noise_dbm") = modem.noise_dbm)
        .def_readonly("period_s",
                      &ModemSettings::period_s,
                      "A report is the mean, in dB, over so long.")
        .def_readonly("delay_s",
                      &ModemSettings::delay_s,
                      "From the end of that time to the report.")
        .def_readonly(
            "weight", &ModemSettings::weight, "Of the newest period in a report.")
        .def_readonly("markers",
                      &ModemSettings::markers,
                      "The share of reports that say 0 dBm for 'no reading'.")
        .def_readonly(
            "noise_dbm", &ModemSettings::noise_dbm, "What it reports for a power of 1.");
}

} // namespace gr::irs
