// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/guarded.h"
#include "blocks/messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/result_source.h>

#include <mutex>

namespace gr::irs {
namespace {

//! A surface on pins may miss a configuration unnoticed.
constexpr int repeats = 3;

class result_source_impl : public Guarded<result_source>
{
public:
    explicit result_source_impl(const Configuration& configuration)
        : gr::block(
              "result_source", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_probe(to_message(Probe{ configuration, Kind::best }))
    {
        message_port_register_out(key::probe);
        handle(key::applied,
               [this](const pmt::pmt_t& message) { on_applied(Fields(message)); });
    }

    bool applied() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_reports >= repeats;
    }

    std::string error() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_error;
    }

private:
    void on_start() override
    {
        const std::lock_guard lock(d_mutex);
        d_reports = 0;
        d_error.clear();
        message_port_pub(key::probe, d_probe);
    }

    void on_applied(const Fields& fields)
    {
        if (fields.flag(key::ignored)) {
            return;
        }
        const std::lock_guard lock(d_mutex);
        d_error = fields.has(key::error) ? error_from(fields) : d_error;
        d_reports += d_error.empty() && !fields.flag(key::doubt) ? 1 : 0;
        if (d_error.empty() && d_reports < repeats) {
            message_port_pub(key::probe, d_probe);
        }
    }

    const pmt::pmt_t d_probe;
    mutable std::mutex d_mutex;
    int d_reports = 0;
    std::string d_error;
};

} // namespace

result_source::sptr result_source::make(const Configuration& configuration)
{
    return gnuradio::make_block_sptr<result_source_impl>(configuration);
}

} // namespace gr::irs
