// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/reception_message.h"

#include "base/checks.h"
#include "blocks/text_message.h"

namespace gr::irs {
namespace {

using Figure = std::pair<pmt::pmt_t, std::optional<double> ReceptionReport::*>;

const std::vector<Figure>& figures()
{
    static const std::vector<Figure> all = {
        { key::delay_s, &ReceptionReport::delay_s },
        { key::delay_error_s, &ReceptionReport::delay_error_s },
        { key::sureness, &ReceptionReport::sureness },
        { key::clock_drift_ppm, &ReceptionReport::clock_drift_ppm },
        { key::clock_drift_error_ppm, &ReceptionReport::clock_drift_error_ppm },
        { key::tone_hz, &ReceptionReport::tone_hz },
        { key::packet_share, &ReceptionReport::packet_share },
        { key::packets_per_s, &ReceptionReport::packets_per_s },
    };
    return all;
}

std::optional<double> number_if_there(const Fields& fields, const pmt::pmt_t& name)
{
    return fields.has(name) ? std::optional(fields.number(name)) : std::nullopt;
}

} // namespace

pmt::pmt_t to_message(const Tone& tone)
{
    return dictionary({ { key::tuned_hz, pmt::from_double(tone.tuned_hz) },
                        { key::sure, pmt::from_bool(tone.sure) },
                        { key::moves, pmt::from_uint64(tone.moves) },
                        { key::tone_hz, number_if_any(tone.found_hz) } });
}

Tone tone_from(const Fields& fields)
{
    return { fields.number(key::tuned_hz),
             number_if_there(fields, key::tone_hz),
             fields.flag(key::sure),
             fields.count(key::moves, 0) };
}

pmt::pmt_t to_message(const PacketMark& mark)
{
    return pmt::cons(pmt::from_long(static_cast<long>(mark.what)),
                     pmt::from_double(mark.at));
}

PacketMark packet_mark_from(const pmt::pmt_t& value)
{
    const long what = in_range("the kind of a packet's mark",
                               pmt::to_long(pmt::car(value)),
                               0,
                               static_cast<int>(PacketMark::What::closes));
    return { static_cast<PacketMark::What>(what), pmt::to_double(pmt::cdr(value)) };
}

pmt::pmt_t with_reception(const pmt::pmt_t& message,
                          const std::optional<ReceptionReport>& reception)
{
    if (!reception) {
        return message;
    }
    pmt::pmt_t value =
        dictionary({ { key::timing, pmt::intern(reception->timing) },
                     { key::losses, pmt::from_uint64(reception->losses) },
                     { key::assumed, pmt::from_uint64(reception->assumed) },
                     { key::diagnosis, pmt::intern(reception->diagnosis) },
                     { key::advice_utf8, to_utf8(reception->advice) } });
    for (const auto& [name, figure] : figures()) {
        value = dictionary({ { name, number_if_any((*reception).*figure) } }, value);
    }
    return dictionary({ { key::reception, value } }, message);
}

std::optional<ReceptionReport> reception_from(const Fields& fields)
{
    if (!fields.has(key::reception)) {
        return std::nullopt;
    }
    const Fields value(fields.at(key::reception));
    ReceptionReport reception;
    reception.timing = value.text(key::timing, "");
    reception.losses = value.count(key::losses, 0);
    reception.assumed = value.count(key::assumed, 0);
    reception.diagnosis = value.text(key::diagnosis, "");
    reception.advice = value.utf8(key::advice_utf8).value_or("");
    for (const auto& [name, figure] : figures()) {
        reception.*figure = number_if_there(value, name);
    }
    return reception;
}

} // namespace gr::irs
