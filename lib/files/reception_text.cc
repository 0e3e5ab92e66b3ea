// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/reception_text.h"

#include "base/format.h"


#include <cmath>

namespace gr::irs {
namespace {

constexpr const char* note_prefix = "gr-irs found: ";

} // namespace

// Without commas, so that a log's row needs no quotes.
std::string timing_text(const ReceptionReport& reception)
{
    if (!reception.clock_drift_ppm) {
        return {};
    }
    // Rounded down, so that it never reads as certain.
    const double percent =
        std::min(99.999, std::floor(1e5 * reception.sureness.value_or(0)) / 1e3);
    const std::string delay = reception.delay_s
                                  ? fmt::format("delay {:.1f} +/- {:.1f} ms ({} % sure)",
                                                1e3 * *reception.delay_s,
                                                1e3 * reception.delay_error_s.value_or(0),
                                                percent)
                              : reception.timing == "guard" ? "delay within the guard"
                                                            : "delay not found";
    const std::string losses =
        reception.losses == 0 ? ""
        : reception.losses == 1
            ? "; samples lost once"
            : fmt::format("; samples lost {} times", reception.losses);
    return fmt::format("{}; radio's clock {:.0f} +/- {:.0f} ppm {}{}",
                       delay,
                       std::abs(*reception.clock_drift_ppm),
                       std::ceil(reception.clock_drift_error_ppm.value_or(0)),
                       *reception.clock_drift_ppm < 0 ? "fast" : "slow",
                       losses);
}

std::string packets_text(const ReceptionReport& reception)
{
    return reception.packet_share
               ? fmt::format("{:.0f} each second, on the air {:.0f} % of the time",
                             reception.packets_per_s.value_or(0),
                             100 * *reception.packet_share)
               : "";
}

std::string tone_text(const ReceptionReport& reception)
{
    return reception.tone_hz
               ? fmt::format("{:.0f} Hz from the centre", *reception.tone_hz)
               : "";
}

std::string to_note(const ReceptionReport& reception)
{
    std::string text = timing_text(reception);
    if (reception.tone_hz) {
        text += (text.empty() ? "tone " : "; tone ") + tone_text(reception);
    }
    return text.empty() ? text : note_prefix + text;
}

bool is_reception_note(const std::string& note)
{
    return note.rfind(note_prefix, 0) == 0;
}

} // namespace gr::irs
