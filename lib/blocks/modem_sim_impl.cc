// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/messages.h"
#include "sim/modem.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/modem_sim.h>

namespace gr::irs {
namespace {

//! The dB of so many parts of a period are averaged, as those of a link's packets are.
constexpr std::size_t modem_parts = 20;

class modem_sim_impl : public modem_sim
{
public:
    modem_sim_impl(Modem modem, std::uint64_t period)
        : gr::sync_block("modem_sim",
                         io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(0, 0, 0)),
          d_modem(std::move(modem)),
          d_period(period)
    {
        message_port_register_out(key::report);
    }

    int work(int count,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        const auto* const in = static_cast<const gr_complex*>(inputs[0]);
        for (int i = 0; i < count; ++i) {
            d_sum += std::norm(in[i]);
            ++d_summed;
            if (++d_received * modem_parts >= (d_powers.size() + 1) * d_period) {
                end_part();
            }
        }
        return count;
    }

private:
    void end_part()
    {
        d_powers.push_back(std::exchange(d_sum, 0.0) / std::exchange(d_summed, 0));
        if (d_powers.size() == modem_parts) {
            const double level_dbm = d_modem.report_dbm(std::exchange(d_powers, {}));
            d_received = 0;
            message_port_pub(
                key::report,
                dictionary({ { key::rsrp_dbm, pmt::from_double(level_dbm) } }));
        }
    }

    Modem d_modem;
    const std::uint64_t d_period; //!< in samples
    std::uint64_t d_received = 0; //!< in this period
    std::vector<double> d_powers; //!< of its parts so far
    double d_sum = 0.0;
    std::uint64_t d_summed = 0;
};

} // namespace

modem_sim::sptr
modem_sim::make(double rate_hz, const ModemSettings& modem, std::uint64_t seed)
{
    const Modem checked(modem, seed);
    return gnuradio::make_block_sptr<modem_sim_impl>(
        checked,
        std::llround(in_range("the number of samples in the modem's period",
                              rate_hz * modem.period_s,
                              modem_parts,
                              1e13)));
}

} // namespace gr::irs
