// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"
#include "sim/trial.h"

#include <gnuradio/irs/geometry.h>

namespace gr::irs {

std::vector<double> coverage(const Trial& trial,
                             const Configuration& configuration,
                             const std::vector<Scene::Point>& positions_m)
{
    if (!trial.scene) {
        refuse("coverage is that of a scene, and the trial has none");
    }
    const SearchSettings& search = trial.search;
    const Surface surface = true_surface(trial);
    surface.check(configuration);
    Scene scene = *trial.scene;
    std::vector<double> snrs_db;
    // Coupled elements are solved once for all receivers of a scene.
    while (snrs_db.size() < positions_m.size()) {
        interruption_point();
        scene.receivers.clear();
        for (std::size_t i = snrs_db.size();
             i < positions_m.size() && scene.receivers.size() < max_receivers;
             ++i) {
            if (positions_m[i][2] <= 0) {
                refuse("a position with z = {} m is behind the surface or in its plane",
                       positions_m[i][2]);
            }
            scene.receivers.push_back({ positions_m[i] });
        }
        const Air air(scene,
                      search.elements,
                      search.columns,
                      search.seed,
                      { static_cast<int>(scene.receivers.size()) });
        for (const Complex sum : air.fields(surface, configuration)) {
            snrs_db.push_back(to_db(std::norm(sum)));
        }
    }
    return snrs_db;
}

} // namespace gr::irs
