// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/modem.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {

// The receivers' noise takes the indices from 0 up.
Modem::Modem(const ModemSettings& settings, std::uint64_t seed, std::uint64_t receiver)
    : d_settings(settings), d_random(seed, Purpose::noise, UINT64_MAX - receiver)
{
    in_range("the modem's period in seconds", settings.period_s, 1e-6, 3600);
    in_range(
        "the modem's delay in seconds", settings.delay_s, 0, 1e3 * settings.period_s);
    in_range("the modem's weight", settings.weight, 1e-3, 1);
    in_range("the modem's share of markers", settings.markers, 0, 1);
    in_range("the modem's noise in dBm", settings.noise_dbm, -200, 100);
}

double Modem::report_dbm(const std::vector<double>& powers)
{
    constexpr double least_db = -100.0;
    for (const double power : powers) {
        const double level_db = std::fmax(to_db(power), least_db);
        if (!d_level_db && d_unreported.empty()) {
            d_unreported.push_back(
                { level_db, d_settings.delay_s / d_settings.period_s });
        }
        d_unreported.push_back({ level_db, 1.0 / powers.size() });
    }
    double mean_db = 0.0;
    for (double left = 1.0; left > 0 && !d_unreported.empty();) {
        Stretch& oldest = d_unreported.front();
        const double taken = std::min(left, oldest.periods);
        mean_db += taken * oldest.level_db;
        left -= taken;
        if ((oldest.periods -= taken) <= 0) {
            d_unreported.pop_front();
        }
    }
    const double before_db = d_level_db.value_or(mean_db);
    d_level_db = before_db + d_settings.weight * (mean_db - before_db);
    return d_random.uniform() < d_settings.markers
               ? 0.0
               : std::round(*d_level_db + d_settings.noise_dbm);
}

Measure through_modem(Measure receiver, const ModemSettings& settings, std::uint64_t seed)
{
    return [receiver = std::move(receiver),
            settings,
            seed,
            modems =
                std::vector{ Modem(settings, seed) }](Measurement& measurement) mutable {
        const bool measured = receiver(measurement);
        std::vector<double> powers = measurement.each_power();
        for (std::size_t i = 0; i < powers.size(); ++i) {
            if (i == modems.size()) {
                modems.emplace_back(settings, seed, i);
            }
            powers[i] = from_db(modems[i].report_dbm({ powers[i] }));
        }
        measurement.set_powers(std::move(powers));
        return measured;
    };
}

} // namespace gr::irs
