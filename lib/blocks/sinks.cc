// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/sinks.h"

#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "links/byte_link.h"
#include "links/gpio_link.h"
#include "links/usrp_link.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/gpio_sink.h>
#include <gnuradio/irs/port_sink.h>
#include <gnuradio/irs/serial_sink.h>
#include <gnuradio/irs/tcp_sink.h>
#include <gnuradio/irs/usrp_gpio_sink.h>

#include <thread>

namespace gr::irs {
namespace {

//! Passes probes to a link, which runs on a thread of its own, and publishes its reports.
template <typename Block>
class Sink : public Guarded<Block>
{
public:
    //! `make_link` takes the block, for a link that publishes messages of its own.
    template <typename MakeLink>
    Sink(const char* name, const SurfaceDescription& surface, const MakeLink& make_link)
        : gr::block(name, io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_surface(surface),
          d_stores_patterns(surface.stores_patterns()),
          d_mailbox(
              [this](const Applied& applied) { publish(to_message(applied)); },
              [this](const std::string& text) { this->d_logger->warn("{}", text); }),
          d_link(make_link(*this))
    {
        this->message_port_register_out(key::applied);
        this->handle(key::probe, [this](const pmt::pmt_t& message) { accept(message); });
    }

    ~Sink() override { join(); }

    void on_start() override
    {
        join();
        d_mailbox.open();
        d_newest_run = no_run;
        try {
            d_worker = std::thread([this] { work_until_stopped(); });
        } catch (const std::exception& error) {
            report_failure(error.what());
        }
    }

    bool stop() override
    {
        this->drain(key::probe);
        join();
        return true;
    }

private:
    void join()
    {
        if (d_worker.joinable()) {
            d_mailbox.close();
            d_worker.join();
        }
    }

    void publish(const pmt::pmt_t& message)
    {
        try {
            this->message_port_pub(key::applied, message);
        } catch (const std::exception& error) {
            this->d_logger->error("cannot report: {}", error.what());
        }
    }

    void report_failure(const std::string& cause)
    {
        this->d_logger->error("{}", cause);
        const std::uint64_t run = d_newest_run;
        publish(run == no_run ? error_message(cause) : error_message(cause, run));
    }

    void accept(const pmt::pmt_t& message)
    {
        std::optional<std::uint64_t> waiting_run;
        try {
            Probe probe = probe_from(message);
            if (probe.planned()) {
                waiting_run = d_newest_run = probe.run;
            }
            // A search may well try only the first few of a board's stored patterns.
            if (!d_stores_patterns) {
                check_levels(probe, d_surface.levels());
            }
            d_surface.expand(probe.configuration);
            d_mailbox.push(std::move(probe));
        } catch (const std::exception& error) {
            // Its sender waits for an answer. Only a run that planned it must end.
            const pmt::pmt_t answer = error_message(error.what(), waiting_run);
            publish(waiting_run ? answer
                                : dictionary({ { key::ignored, pmt::PMT_T } }, answer));
            throw;
        }
    }

    void work_until_stopped()
    {
        try {
            while (true) {
                try {
                    d_link->serve(d_mailbox);
                } catch (const std::exception& error) {
                    report_failure(error.what());
                    refuse_the_run(error.what());
                }
            }
        } catch (const Stopped&) {
            if (d_mailbox.owes_best()) {
                report_failure(
                    "stopped before the surface had confirmed the best configuration");
            }
        }
    }

    //! Only another run tries a failed device again, since each try can take seconds.
    void refuse_the_run(const std::string& cause)
    {
        const std::uint64_t run = d_mailbox.abandon();
        while (d_mailbox.take_of_run(run)) {
            publish(error_message(cause, run));
        }
    }

    static constexpr std::uint64_t no_run = UINT64_MAX;

    const SurfaceDescription d_surface;
    const bool d_stores_patterns;
    std::atomic<std::uint64_t> d_newest_run = no_run; //!< that a failure ends
    Mailbox d_mailbox;
    const std::unique_ptr<Link> d_link;
    std::thread d_worker;
};

template <typename Block, typename MakeLink>
typename Block::sptr
make_block(const char* name, const SurfaceDescription& surface, const MakeLink& make_link)
{
    return gnuradio::make_block_sptr<Sink<Block>>(name, surface, make_link);
}

//! gr-uhd takes `time` before `gpio`, and keeps it for every later command until it is
//! nil.
pmt::pmt_t timed(std::optional<std::int64_t> radio_ns)
{
    static const pmt::pmt_t time = pmt::intern("time");
    if (!radio_ns) {
        return dictionary({ { time, pmt::PMT_NIL } });
    }
    const pmt::pmt_t tag = time_tag(*radio_ns);
    return dictionary(
        { { time, pmt::cons(pmt::tuple_ref(tag, 0), pmt::tuple_ref(tag, 1)) } });
}

Receipt send_commands(gr::block& block,
                      const std::string& bank,
                      const std::vector<GpioCommand>& commands)
{
    if (pmt::is_null(block.message_subscribers(key::command))) {
        fail("the output 'command' is not connected; connect it to that of the USRP "
             "Source");
    }
    for (const GpioCommand& command : commands) {
        const pmt::pmt_t gpio =
            dictionary({ { pmt::intern("bank"), pmt::intern(bank) },
                         { pmt::intern("attr"), pmt::intern(command.attribute) },
                         { pmt::intern("value"), pmt::from_double(command.value) },
                         { pmt::intern("mask"), pmt::from_double(command.mask) } });
        block.message_port_pub(
            key::command,
            dictionary({ { pmt::intern("gpio"), gpio } }, timed(command.radio_ns)));
    }
    // gr-uhd acknowledges nothing, but it handles messages in order and lets go of each
    // when it is done. So the one that clears the time notes when its last owner lets go.
    const auto receipt = std::make_shared<std::atomic<std::int64_t>>(0);
    const pmt::pmt_t clear = timed({});
    block.message_port_pub(key::command,
                           pmt::pmt_t(clear.get(), [clear, receipt](pmt::pmt_base*) {
                               *receipt = host_now_ns();
                           }));
    return receipt;
}

} // namespace

serial_sink::sptr
serial_sink::make(const SurfaceDescription& surface, const std::string& port, int baud)
{
    return make_block<serial_sink>("serial_sink", surface, [&](gr::block&) {
        const Description& board = surface.details();
        return make_byte_link(board, open_serial(port, serial_baud(board, baud)));
    });
}

port_sink::sptr port_sink::make(const SurfaceDescription& surface,
                                const std::vector<std::string>& ports)
{
    return make_block<port_sink>("port_sink", surface, [&](gr::block&) {
        return open_link(surface.details(), ports);
    });
}

tcp_sink::sptr
tcp_sink::make(const SurfaceDescription& surface, const std::string& host, int port)
{
    const int baud = make_byte_format(surface.details())->traits().baud;
    return make_block<tcp_sink>("tcp_sink", surface, [&](gr::block&) {
        return make_byte_link(surface.details(), open_tcp(host, port, baud));
    });
}

gpio_sink::sptr gpio_sink::make(const SurfaceDescription& surface,
                                const std::string& chip)
{
    return make_block<gpio_sink>("gpio_sink", surface, [&](gr::block&) {
        return make_gpio_link(surface.details(), chip);
    });
}

usrp_gpio_sink::sptr usrp_gpio_sink::make(const SurfaceDescription& surface,
                                          const std::string& radio,
                                          const std::string& bank)
{
    return make_block<usrp_gpio_sink>("usrp_gpio_sink", surface, [&](gr::block& block) {
        block.message_port_register_out(key::command);
        return make_usrp_link(surface.details(),
                              radio,
                              bank,
                              [&block](const auto& name, const auto& commands) {
                                  return send_commands(block, name, commands);
                              });
    });
}

surface_sink::sptr make_sink(const SurfaceDescription& surface,
                             const std::vector<std::string>& ports,
                             const std::string& radio)
{
    if (ports.size() != 1 || !is_usrp_port(ports[0])) {
        return port_sink::make(surface, ports);
    }
    return usrp_gpio_sink::make(surface,
                                find_radio_family(radio) ? radio : "other",
                                ports[0] == "usrp" ? "" : ports[0].substr(5));
}

} // namespace gr::irs
