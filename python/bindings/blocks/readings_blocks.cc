// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/block_class.h"

#include <gnuradio/irs/modem_sim.h>
#include <gnuradio/irs/readings_beamformer.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {

void bind_readings_blocks(py::module& module)
{
    using py::arg;
    py::class_<readings_beamformer, beamformer, readings_beamformer::sptr>(
        module,
        "readings_beamformer",
        "Aims a surface from a link's reports.",
        py::multiple_inheritance())
        .def(py::init([](const SearchSettings& search,
                         const ReadingsSettings& readings,
                         bool stop_when_done,
                         std::uint64_t interim_every,
                         const std::filesystem::path& save_path,
                         bool overwrite) {
                 BeamformerSettings settings;
                 settings.stop_when_done = stop_when_done;
                 settings.interim_every = interim_every;
                 settings.save_path = save_path;
                 settings.overwrite = overwrite;
                 return readings_beamformer::make(search, readings, settings);
             }),
             arg("search"),
             arg("readings"),
             py::kw_only(),
             arg("stop_when_done") = true,
             arg("interim_every") = 0,
             arg("save_path") = "",
             arg("overwrite") = false)
        .def("warnings",
             &readings_beamformer::warnings,
             "Of skipped lines, silent receivers and lost probes.")
        .def("dropped",
             &readings_beamformer::dropped,
             "How many malformed messages or tags it ignored.");

    BlockClass<modem_sim, gr::sync_block, gr::block>(
        module, "modem_sim", "Reports the level of its samples as a modem does.")
        .def(py::init(&modem_sim::make), arg("rate_hz"), arg("modem"), arg("seed") = 1);
}

} // namespace gr::irs
