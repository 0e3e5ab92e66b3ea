// SPDX-License-Identifier: GPL-3.0-or-later

// Aims a surface with any instrument that C++ can read. Replace measure().

#include <gnuradio/irs/search.h>

#include <iostream>

//! Set the surface and return the linear power. This stand-in is a row of 16 elements.
double measure(const gr::irs::Configuration& states)
{
    std::complex<double> field = 2.0;
    for (std::size_t n = 0; n < states.size(); ++n) {
        field += std::polar(1.0, 0.9 * n) * (states[n] == 0 ? 1.0 : -1.0);
    }
    return std::norm(field);
}

int main()
{
    gr::irs::SearchSettings settings;
    settings.elements = 16;
    settings.probes = 150;
    settings.method = "adaptive";
    gr::irs::Search search(settings);
    while (const auto probe = search.ask()) {
        search.tell(*probe, measure(*probe));
    }
    const gr::irs::Result result = search.best();
    std::cout << "measured " << measure(result.configuration) << '\n';
    return result.effect ? 0 : 3;
}
