// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "links/open_link.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/result_source.h>

#include <mutex>

namespace gr::irs {
namespace {


void check_beam(double beam, std::size_t beams)
{
    if (beam < 0 || beam >= beams) {
        refuse(
            "there is no beam {}: the {} saved beams are numbered from 0", beam, beams);
    }
}

class result_source_impl : public Guarded<result_source>
{
public:
    result_source_impl(std::vector<Configuration> beams, int selected)
        : gr::block(
              "result_source", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_beams(std::move(beams)),
          d_selected(selected)
    {
        message_port_register_out(key::probe);
        handle(key::applied,
               [this](const pmt::pmt_t& message) { on_applied(Fields(message)); });
        handle(key::select, [this](const pmt::pmt_t& message) { on_select(message); });
    }

    void select(int beam) override
    {
        check_beam(beam, d_beams.size());
        const std::lock_guard lock(d_mutex);
        d_selected = beam;
        d_reports = 0;
        if (d_started) {
            send();
        }
    }

    int selected() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_selected;
    }

    bool applied() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_reports >= repeats_of_best;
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
        d_started = true;
        send();
    }

    void send()
    {
        message_port_pub(key::probe,
                         to_message(Probe{ d_beams[d_selected], Kind::best }));
    }

    // GRC's widgets and its Variable to Message send a pair of a name and the value.
    void on_select(const pmt::pmt_t& message)
    {
        const pmt::pmt_t value = pmt::is_pair(message) ? pmt::cdr(message) : message;
        const std::uint64_t beam =
            Fields(dictionary({ { key::select, value } })).count(key::select);
        check_beam(beam, d_beams.size());
        select(static_cast<int>(beam));
    }

    void on_applied(const Fields& fields)
    {
        if (fields.flag(key::ignored)) {
            return;
        }
        const std::lock_guard lock(d_mutex);
        d_error = fields.has(key::error) ? error_from(fields) : d_error;
        if (fields.has(key::configuration) &&
            applied_from(fields).probe.configuration != d_beams[d_selected]) {
            return;
        }
        d_reports += d_error.empty() && !fields.flag(key::doubt) ? 1 : 0;
        if (d_error.empty() && d_reports < repeats_of_best) {
            send();
        }
    }

    const std::vector<Configuration> d_beams;
    mutable std::mutex d_mutex;
    int d_selected;
    bool d_started = false;
    int d_reports = 0;
    std::string d_error;
};

} // namespace

result_source::sptr result_source::make(const Configuration& configuration)
{
    return make_for_beams({ configuration });
}

result_source::sptr result_source::make_for_beams(const std::vector<Configuration>& beams,
                                                  int selected)
{
    check_beam(selected, beams.size());
    for (std::size_t i = 1; i < beams.size(); ++i) {
        if (beams[i].size() != beams[0].size()) {
            refuse("beam {} has {} states, but beam 0 has {}",
                   i,
                   beams[i].size(),
                   beams[0].size());
        }
    }
    return gnuradio::make_block_sptr<result_source_impl>(beams, selected);
}

} // namespace gr::irs
