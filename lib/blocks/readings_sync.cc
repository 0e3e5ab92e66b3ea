// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/readings_sync.h"

#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/pace_message.h"
#include "readings/pause.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/interruption.h>

#include <condition_variable>
#include <thread>

namespace gr::irs {
namespace {

//! From a number, a pair of a name and a number, a dictionary or a PDU.
ReportValues link_report_from(const pmt::pmt_t& message)
{
    if (const std::optional<double> number = as_number(message)) {
        return { { "", *number } };
    }
    if (!pmt::is_pair(message)) {
        refuse("it is not a number, a dictionary or a PDU");
    }
    const pmt::pmt_t items = pmt::is_uniform_vector(pmt::cdr(message)) ? pmt::car(message)
                             : pmt::is_symbol(pmt::car(message)) ? pmt::list1(message)
                                                                 : message;
    ReportValues report;
    for (pmt::pmt_t rest = items; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t item = pmt::car(rest);
        if (pmt::is_pair(item) && pmt::is_symbol(pmt::car(item))) {
            if (const std::optional<double> number = as_number(pmt::cdr(item))) {
                report.emplace_back(pmt::symbol_to_string(pmt::car(item)), *number);
            }
        }
    }
    return report;
}

class readings_sync_impl : public Guarded<readings_sync>
{
public:
    readings_sync_impl(const ReadingsSettings& settings, bool stop_when_done)
        : gr::block(
              "readings_sync", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_readings(settings),
          d_stop_when_done(stop_when_done)
    {
        for (const pmt::pmt_t& port :
             { key::probe, key::measurement, key::pace, key::error }) {
            message_port_register_out(port);
        }
        handle(key::request, [this](const pmt::pmt_t& in) { on_request(Fields(in)); });
        handle(key::applied, [this](const pmt::pmt_t& in) { on_applied(Fields(in)); });
        handle(key::probe, [this](const pmt::pmt_t& in) {
            const std::lock_guard lock(d_mutex);
            d_next = probe_from(in);
            d_changed.notify_one();
        });
        const int sources = settings.sources.size();
        for (int i = 0; i < sources; ++i) {
            if (settings.sources[i].empty()) {
                d_ports.push_back(sources == 1 ? key::report
                                               : pmt::intern(fmt::format("report{}", i)));
                handle(d_ports.back(), [this, i](const pmt::pmt_t& in) {
                    d_readings.add(i, link_report_from(in));
                });
            }
        }
    }

    ~readings_sync_impl() override { join(); }

    const LinkReadings& readings() const override { return d_readings; }
    const std::vector<pmt::pmt_t>& report_ports() const override { return d_ports; }

    std::string error(std::uint64_t run) const override
    {
        const std::lock_guard lock(d_mutex);
        return run == d_run ? d_error : "";
    }

    std::uint64_t spent(std::uint64_t run) const override
    {
        const std::lock_guard lock(d_mutex);
        return run == d_run ? d_spent : 0;
    }

    bool stop() override
    {
        join();
        return true;
    }

private:
    void on_start() override
    {
        join();
        d_next.reset();
        d_stopping = false;
        d_start_ns = host_now_ns();
        d_worker = std::thread([this] { work_until_stopped(); });
    }

    void join()
    {
        d_stopping = true;
        if (d_worker.joinable()) {
            d_worker.join();
        }
    }

    void on_request(const Fields& fields)
    {
        const std::uint64_t run = fields.count(key::run);
        if (fields.at(key::action) == key::start) {
            const std::lock_guard lock(d_mutex);
            d_run = run;
            d_error.clear();
            d_spent = 0;
            ask_for_probe(run, 0);
        } else if (fields.at(key::action) == key::fail) {
            fail_run(run, error_from(fields));
        }
    }

    void on_applied(const Fields& fields)
    {
        if (fields.has(key::error) && !fields.flag(key::ignored)) {
            fail_run(fields.count(key::run, d_run), error_from(fields));
        } else if (fields.has(key::configuration)) {
            const std::lock_guard lock(d_mutex);
            d_applied = applied_from(fields);
            d_spent += d_applied.probe.run == d_run ? 1 : 0;
            d_changed.notify_one();
        }
    }

    void ask_for_probe(std::uint64_t run, std::uint64_t measured)
    {
        message_port_pub(key::pace, to_message(Pace{ 0.0, {}, measured, 1 }, run));
    }

    void fail_run(std::uint64_t run, const std::string& cause)
    {
        const std::lock_guard lock(d_mutex);
        if (run == d_run && d_error.empty()) {
            d_error = cause;
            d_logger->error("{}", cause);
            message_port_pub(key::pace, error_message(cause, run));
            message_port_pub(key::error, error_message(cause, run));
            end_if_wanted();
        }
    }

    void end_if_wanted()
    {
        if (d_stop_when_done) {
            end_block(*this);
        }
    }

    void work_until_stopped()
    {
        while (!d_stopping) {
            std::unique_lock lock(d_mutex);
            d_changed.wait_for(
                lock, readings_poll, [this] { return d_next.has_value(); });
            const std::optional<Probe> probe = std::exchange(d_next, std::nullopt);
            lock.unlock();
            try {
                if (probe) {
                    measure(*probe);
                }
            } catch (const Interrupted&) {
                // The flowgraph or the run has ended.
            } catch (const std::exception& error) {
                fail_run(probe->run, error.what());
            }
        }
    }

    void measure(const Probe& probe)
    {
        const InterruptScope scope([&] {
            return d_stopping || probe.run != d_run || !error(probe.run).empty();
        });
        Measurement measurement = { probe };
        measurement.set_powers(
            d_readings.measure(probe.configuration, [&](const Configuration& wanted) {
                Probe sent = probe;
                sent.configuration = wanted;
                while (!apply(sent)) {
                }
            }));
        measurement.time_s = to_seconds(host_now_ns() - d_start_ns);
        message_port_pub(key::measurement, to_message(measurement));
        ask_for_probe(probe.run, probe.sequence);
        if (probe.last) {
            for (const std::string& warning : d_readings.warnings()) {
                d_logger->warn("{}", warning);
            }
            end_if_wanted();
        }
    }

    //! False if the sink is in doubt. It gives up on a board that stays so.
    bool apply(Probe probe)
    {
        constexpr double patience_s = 30.0;
        const std::int64_t sent_ns = host_now_ns();
        probe.sequence = ++d_sent;
        message_port_pub(key::probe, to_message(probe));
        while (to_seconds(host_now_ns() - sent_ns) < patience_s) {
            interruption_point();
            std::unique_lock lock(d_mutex);
            if (d_changed.wait_for(lock, readings_poll, [this] {
                    return d_applied.probe.sequence == d_sent;
                })) {
                const Applied applied = d_applied;
                lock.unlock();
                const std::int64_t held_ns =
                    applied.clock == Clock::host ? applied.latest_ns : 0;
                if (const double ahead_s = to_seconds(held_ns - host_now_ns());
                    ahead_s > patience_s) {
                    fail("the surface's sink reports a 'latest_ns' that lies {:.0f} s "
                         "ahead; it must be on CLOCK_MONOTONIC, as Python's "
                         "time.monotonic_ns() is",
                         ahead_s);
                }
                pause_until(held_ns);
                return !applied.doubt;
            }
        }
        fail("the surface's sink has not answered for {:g} s; connect 'probe' to it, and "
             "its 'applied' back",
             patience_s);
    }

    LinkReadings d_readings;
    const bool d_stop_when_done;
    std::vector<pmt::pmt_t> d_ports;
    std::int64_t d_start_ns = 0;
    std::uint64_t d_sent = 0;
    std::atomic<bool> d_stopping = false;
    std::atomic<std::uint64_t> d_run = 0;
    std::thread d_worker;

    mutable std::mutex d_mutex; //!< guards all that follows
    std::condition_variable d_changed;
    std::optional<Probe> d_next;
    Applied d_applied;
    std::uint64_t d_spent = 0;
    std::string d_error;
};

} // namespace

readings_sync::sptr readings_sync::make(const ReadingsSettings& settings,
                                        bool stop_when_done)
{
    return gnuradio::make_block_sptr<readings_sync_impl>(settings, stop_when_done);
}

} // namespace gr::irs
