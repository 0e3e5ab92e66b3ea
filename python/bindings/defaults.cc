// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/irs/defaults.h>

namespace gr::irs {

void bind_defaults(py::module& module)
{
    using py::arg;
    module.def(
        "with_defaults",
        [](const SearchSettings& settings,
           const std::optional<SurfaceDescription>& surface) {
            return surface ? with_defaults(settings, *surface) : with_defaults(settings);
        },
        arg("settings"),
        arg("surface") = py::none(),
        "Chooses a method of '' and probes of 0 as `gr_irs run` does, and takes the "
        "size, grid and states of `surface`.");
    module.def("default_tone_search_hz",
               &default_tone_search_hz,
               arg("frequency_hz"),
               "How far two cheap crystals can move a tone at that frequency.");
    module.def("default_settle_s",
               &default_settle_s,
               arg("surface"),
               arg("rate_hz"),
               "The settling time of the surface and the receiver's filters.");
    module.def("default_warmup_s",
               &default_warmup_s,
               arg("rate_hz"),
               "The warm-up of a radio that has just been started.");
}

} // namespace gr::irs
