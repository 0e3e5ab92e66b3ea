// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/probe_sync_impl.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "base/random.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/pace_message.h"
#include "blocks/reception_message.h"
#include "blocks/recorder.h"
#include "blocks/watchdog.h"
#include "blocks/way_back.h"
#include "timing/band_history.h"
#include "timing/timing_rule.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! The sequencer passes the radio's clock on to the sink, so it must stay fresh.
constexpr double pace_interval_s = 0.05;

void take_tag(TimingRule& rule, const tag_t& tag)
{
    if (tag.key == key::rx_time) {
        rule.tag_time(time_tag_ns(tag.value));
    } else if (tag.key == key::rx_rate) {
        rule.tag_rate(pmt::to_double(tag.value));
    } else if (tag.key == key::clipped) {
        rule.tag_clipped();
    } else if (tag.key == key::tone) {
        rule.tag_tone(tone_from(Fields(tag.value)));
    } else if (tag.key == key::packet && pmt::is_pair(tag.value)) {
        rule.tag_packet(packet_mark_from(tag.value));
    }
}

class probe_sync_impl : public Guarded<probe_sync>, public Recordable
{
public:
    explicit probe_sync_impl(const SyncSettings& settings)
        : gr::sync_block("probe_sync",
                         reading_signature(settings.bands),
                         io_signature::make(0, 0, 0)),
          d_settings(settings),
          d_rule(settings.timing, settings.length)
    {
        message_port_register_out(key::measurement);
        message_port_register_out(key::pace);
        message_port_register_out(key::error);
        handle(key::applied,
               [this](const pmt::pmt_t& message) { on_applied(Fields(message)); });
        handle(key::request,
               [this](const pmt::pmt_t& message) { on_request(Fields(message)); });
    }

    std::uint64_t run() const override { return d_run; }
    std::uint64_t voided() const override { return d_voided; }
    std::uint64_t spent() const override { return d_spent; }
    std::uint64_t overflows() const override { return d_overflows; }
    std::string error() const override
    {
        const std::lock_guard lock(d_error_mutex);
        return d_error;
    }

    void on_start() override
    {
        d_rule = TimingRule(d_settings.timing, d_settings.length);
        d_band_history.emplace(d_settings.bands, d_settings.timing, d_settings.length);
        if (recording()) {
            d_rule.tell_also([this](const RuleEvent& event) {
                record({ d_settings.receiver.value_or(0), event });
            });
        }
        if (d_settings.steady) {
            d_rule.tag_packet({ PacketMark::What::steady });
        }
        d_simulated = false;
        d_ending = false;
        // Reports and errors from before a restart may still wait on the port.
        begin_run(d_reported || d_led || d_over ? d_run + 1 : d_run.load());
        d_reported = d_led = false;
        discard(key::request);
        introduce(*this);
        const double timeout_s = 4.0 + 2 * d_settings.length / d_settings.timing.rate_hz;
        d_watchdog.emplace(timeout_s, [this, timeout_s] {
            if (!d_simulated) {
                const std::string cause = fmt::format(
                    "the sample stream stopped: nothing came for {:.0f} s", timeout_s);
                _post(key::request,
                      dictionary({ { key::action, key::fail } },
                                 error_message(named(cause))));
            }
        });
    }

    bool stop() override
    {
        d_watchdog.reset();
        end_recording();
        // Of several receivers, the joiner says whose stream it was.
        if (!d_settings.receiver && detail() && detail()->input(0)->done()) {
            attempt(key::power, [this] {
                const std::string cause = breakdown_upstream(*this);
                if (d_led || !cause.empty()) {
                    give_up(cause.empty() ? "the sample stream ended" : cause);
                }
            });
        }
        return true;
    }

    int work(int available,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        const std::int64_t now_ns = host_now_ns();
        const std::size_t count = std::min<std::size_t>(available, TimingRule::max_chunk);
        if (d_watchdog) {
            d_watchdog->feed();
        }
        attempt(key::power, [&] {
            take_readings(static_cast<const float*>(inputs[0]), count);
            if (d_settings.bands > 1) {
                const auto* const bands = static_cast<const float*>(inputs[1]);
                d_band_history->add(bands, count);
                if (recording()) {
                    record(
                        { d_settings.receiver.value_or(0),
                          BandReadings{ { bands, bands + count * d_settings.bands } } });
                }
            }
            d_rule.arrived(now_ns);
            give_verdicts();
            if (to_seconds(now_ns - d_paced_ns) > pace_interval_s) {
                pace();
            }
        });
        return d_ending ? WORK_DONE : static_cast<int>(count);
    }

private:
    void take_readings(const float* readings, std::size_t count)
    {
        get_tags_in_window(d_tags, 0, 0, count);
        std::stable_sort(d_tags.begin(), d_tags.end(), tag_t::offset_compare);
        std::size_t taken = 0;
        for (const tag_t& tag : d_tags) {
            const std::size_t at = tag.offset - nitems_read(0);
            d_rule.add_readings(readings + taken, at - taken);
            taken = at;
            attempt(tag.key, [&] { take_tag(d_rule, tag); });
        }
        d_rule.add_readings(readings + taken, count - taken);
        d_overflows = d_rule.overflows() - d_earlier_overflows;
    }

    void on_request(const Fields& fields)
    {
        const std::uint64_t run = fields.count(key::run, d_run);
        if (fields.at(key::action) == key::fail) {
            on_error(fields);
        } else if (fields.at(key::action) == key::last && run == d_run) {
            end_run();
        } else if (fields.at(key::action) == key::start && !d_ending) {
            if (run != d_run) {
                d_rule.restart();
                begin_run(run);
            }
            d_led = true;
            pace();
        }
    }

    void on_error(const Fields& fields)
    {
        const std::uint64_t run = fields.count(key::run, d_run);
        if (!fields.flag(key::ignored) && belongs(run)) {
            give_up(error_from(fields));
        }
    }

    void on_applied(const Fields& fields)
    {
        if (fields.has(key::error)) {
            on_error(fields);
            return;
        }
        if (fields.has(key::clock) && !fields.has(key::configuration)) {
            d_rule.use_clock(clock_from(fields));
        } else if (Applied applied = applied_from(fields); belongs(applied.probe.run)) {
            d_reported = true;
            ++d_spent;
            d_sequence = applied.probe.sequence;
            if (d_settings.watch) {
                d_watched = applied;
            }
            d_rule.add_report(std::move(applied));
        }
        d_simulated = d_rule.simulated();
        give_verdicts();
        pace();
    }

    //! Whether a sink's word on `run` is about the run under way. With no sequencer to
    //! say so, the first word on a later run begins it.
    bool belongs(std::uint64_t run)
    {
        if (run > d_run && !d_led && !d_ending) {
            if (!d_rule.fault().empty()) {
                d_rule.restart();
            }
            begin_run(run);
        }
        return run == d_run;
    }

    void begin_run(std::uint64_t run)
    {
        if (run != d_run) {
            end_recording();
        }
        d_over = false;
        d_voided = 0;
        d_spent = 0;
        d_overflows = 0;
        d_earlier_overflows = d_rule.overflows();
        const std::lock_guard lock(d_error_mutex);
        d_error.clear();
        d_run = run;
    }

    void end_run()
    {
        end_recording();
        d_over = true;
        d_ending = d_settings.stop_when_done;
        if (d_ending && detail()) {
            // If no more samples come, work() is not called to return WORK_DONE. The
            // scheduler also ends a block whose input is done.
            detail()->input(0)->set_done(true);
        }
    }

    std::string named(const std::string& cause) const
    {
        return d_settings.receiver
                   ? fmt::format("receiver {}: {}", *d_settings.receiver, cause)
                   : cause;
    }

    //! A calibration sends one probe at a time, so the last report is the verdict's own.
    void keep_step() const
    {
        if (d_settings.watch) {
            const std::lock_guard lock(d_settings.watch->mutex);
            d_settings.watch->step = d_rule.step_of(d_watched);
            d_settings.watch->radio_clock = d_watched.clock != Clock::host;
        }
    }

    void give_verdicts()
    {
        while (std::optional<WindowVerdict> verdict = d_rule.next_verdict()) {
            const Probe& probe = verdict->measurement.probe;
            if (probe.run != d_run) {
                continue;
            }
            d_band_history->complete(*verdict);
            if (verdict->void_cause != nullptr) {
                ++d_voided;
                message_port_pub(
                    key::pace,
                    dictionary({ { key::again, to_message(probe) },
                                 { key::cause, pmt::intern(verdict->void_cause) } }));
            } else {
                keep_step();
                message_port_pub(key::measurement, to_message(verdict->measurement));
                if (probe.last && !d_settings.receiver) {
                    end_run();
                }
            }
        }
        if (!d_rule.fault().empty()) {
            give_up(named(d_rule.fault()));
        }
    }

    void pace()
    {
        if (d_rule.ready()) {
            d_paced_ns = host_now_ns();
            // A calibration's holds are uneven, so that a delay of several cannot pass
            // for a short one.
            const double stretch =
                d_settings.watch
                    ? 1 + 0.3 * Random(1, Purpose::method, d_sequence).uniform()
                    : 1.0;
            const Pace pace = { stretch * d_rule.hold_s(),
                                d_rule.radio_clock(),
                                d_sequence,
                                d_rule.ahead(),
                                d_rule.may_lag() };
            message_port_pub(key::pace, to_message(pace, d_run));
        }
    }

    void give_up(const std::string& cause)
    {
        if (d_over) {
            return;
        }
        {
            const std::lock_guard lock(d_error_mutex);
            d_error = cause;
        }
        // Each of several receivers hears of a failure, and one says it.
        if (d_settings.receiver.value_or(0) == 0) {
            d_logger->error("{}", cause);
        }
        message_port_pub(key::pace, error_message(cause, d_run));
        message_port_pub(key::error, error_message(cause, d_run));
        end_run();
    }

    const SyncSettings d_settings;
    Applied d_watched;
    TimingRule d_rule;
    std::optional<BandHistory> d_band_history;
    std::vector<tag_t> d_tags;
    std::uint64_t d_sequence = 0;
    std::uint64_t d_earlier_overflows = 0;
    std::int64_t d_paced_ns = 0;
    bool d_reported = false;
    bool d_led = false;    //!< a sequencer says when runs begin
    bool d_over = false;   //!< the run is done or has failed
    bool d_ending = false; //!< and the flowgraph ends with it

    // Shared with the watchdog and the getters.
    std::atomic<bool> d_simulated = false;
    std::atomic<std::uint64_t> d_run = 0;
    std::atomic<std::uint64_t> d_voided = 0;
    std::atomic<std::uint64_t> d_spent = 0;
    std::atomic<std::uint64_t> d_overflows = 0;
    mutable std::mutex d_error_mutex;
    std::string d_error;
    std::optional<Watchdog> d_watchdog;
};

} // namespace

io_signature::sptr reading_signature(int bands)
{
    if (in_range("the number of bands", bands, 1, max_bands) == 1) {
        return io_signature::make(1, 1, sizeof(float));
    }
    return io_signature::make2(2, 2, sizeof(float), bands * sizeof(float));
}

probe_sync::sptr probe_sync::make(const Timing& timing, int length, bool stop_when_done)
{
    return make_sync({ timing, length, 1, stop_when_done });
}

probe_sync::sptr probe_sync::make_for_bands(const Timing& timing,
                                            int length,
                                            int bands,
                                            bool stop_when_done)
{
    return make_sync({ timing, length, bands, stop_when_done });
}

probe_sync::sptr make_sync(const SyncSettings& settings)
{
    return gnuradio::make_block_sptr<probe_sync_impl>(settings);
}

} // namespace gr::irs
