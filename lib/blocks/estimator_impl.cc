// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "run/run.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/estimator.h>

#include <mutex>

namespace gr::irs {
namespace {

SearchSettings with_lookahead(SearchSettings settings)
{
    // 0.4 s of a serial link: a refit and a stall of the stream.
    constexpr std::uint64_t default_lookahead = 48;
    settings.lookahead = settings.lookahead > 0 ? settings.lookahead : default_lookahead;
    return settings;
}

pmt::pmt_t result_message(const Result& result, const Status& status, std::uint64_t run)
{
    const pmt::pmt_t warnings = pmt::make_vector(result.warnings.size(), pmt::PMT_NIL);
    for (std::size_t i = 0; i < result.warnings.size(); ++i) {
        pmt::vector_set(warnings, i, pmt::intern(result.warnings[i]));
    }
    pmt::pmt_t message =
        dictionary({ { key::configuration, to_message(result.configuration) },
                     { key::run, pmt::from_uint64(run) },
                     { key::final, pmt::from_bool(status.done) },
                     { key::method, pmt::intern(result.method) },
                     { key::probes, pmt::from_uint64(result.probes) },
                     { key::effect, pmt::from_bool(result.effect) },
                     { key::mean_power, pmt::from_double(result.mean_power) },
                     { key::amplitudes,
                       pmt::init_f64vector(result.amplitudes.size(), result.amplitudes) },
                     { key::phases_rad,
                       pmt::init_f64vector(result.phases_rad.size(), result.phases_rad) },
                     { key::warnings, warnings } });
    for (const auto& [name, value] :
         { std::pair(key::predicted_gain_db, result.predicted_gain_db),
           std::pair(key::explained, result.explained),
           std::pair(key::gain_db, status.gain_db),
           std::pair(key::drift_db, status.drift_db) }) {
        message =
            value ? dictionary({ { name, pmt::from_double(*value) } }, message) : message;
    }
    return message;
}

class estimator_impl : public Guarded<estimator>
{
public:
    estimator_impl(const SearchSettings& settings, std::uint64_t interim_every)
        : gr::block(
              "estimator", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_settings(with_lookahead(settings)),
          d_interim_every(interim_every),
          d_run(d_settings)
    {
        message_port_register_out(key::plan);
        message_port_register_out(key::result);
        handle(key::request, locked([this](const pmt::pmt_t& message) {
                   on_request(Fields(message));
               }));
        handle(key::measurement, locked([this](const pmt::pmt_t& message) {
                   on_measurement(Fields(message));
               }));
        handle(key::interim,
               locked([this](const pmt::pmt_t& /*message*/) { give_interim(); }));
    }

    void tell(const Configuration& configuration, double power) override
    {
        const std::lock_guard lock(d_run_mutex);
        d_run.add({ { configuration }, power });
        share_status();
    }

    Status status() const override
    {
        const std::lock_guard lock(d_status_mutex);
        return d_status;
    }

    bool stop() override
    {
        drain(key::measurement);
        return true;
    }

private:
    Handler locked(Handler handler)
    {
        return [this, handler = std::move(handler)](const pmt::pmt_t& message) {
            const std::lock_guard lock(d_run_mutex);
            handler(message);
        };
    }

    void on_request(const Fields& fields)
    {
        const pmt::pmt_t action = fields.at(key::action);
        const std::uint64_t run = fields.count(key::run, d_number);
        if (action != key::start && action != key::finish) {
            refuse("'action' is neither start nor finish");
        }
        if (action == key::start && (run != d_number || d_requested)) {
            d_run = Run(d_settings);
            d_number = run;
        } else if (action == key::finish) {
            d_run.finish();
        }
        d_requested = true;
        advance();
    }

    void on_measurement(const Fields& fields)
    {
        const Measurement measurement = measurement_from(fields);
        if (fields.count(key::run, d_number) != d_number || d_run.status().done) {
            return;
        }
        d_run.add(measurement);
        advance();
        const Status& status = d_run.status();
        if (status.done) {
            announce(status);
        } else if (d_interim_every > 0 && measurement.probe.kind == Kind::probe &&
                   status.measured % d_interim_every == 0) {
            give_interim();
        }
    }

    void advance()
    {
        share_status();
        if (!d_requested) {
            return;
        }
        try {
            send(d_run.advance());
            share_status();
        } catch (const std::exception& error) {
            const std::lock_guard lock(d_status_mutex);
            d_status.error = error.what();
            throw;
        }
    }

    void send(const Plan& plan)
    {
        if (plan.configurations.empty()) {
            return;
        }
        const pmt::pmt_t configurations =
            pmt::make_vector(plan.configurations.size(), pmt::PMT_NIL);
        for (std::size_t i = 0; i < plan.configurations.size(); ++i) {
            pmt::vector_set(configurations, i, to_message(plan.configurations[i]));
        }
        message_port_pub(key::plan,
                         dictionary({ { key::configurations, configurations },
                                      { key::kind, to_message(plan.kind) },
                                      { key::run, pmt::from_uint64(d_number) } }));
    }

    void give_interim()
    {
        const Status& status = d_run.status();
        message_port_pub(key::result,
                         result_message(status.result ? *status.result : d_run.interim(),
                                        status,
                                        d_number));
    }

    //! The log is all that a flowgraph's user sees unless they connect `result`.
    void announce(const Status& status)
    {
        if (status.result->effect) {
            d_logger->info("applied the best of {} probes: {:.1f} dB over their mean",
                           status.measured,
                           status.gain_db.value_or(0.0));
        } else {
            d_logger->warn("the powers show no effect of the surface, so the applied "
                           "configuration is not a beam");
        }
        for (const std::string& warning : status.result->warnings) {
            d_logger->warn("{}", warning);
        }
        give_interim();
    }

    //! A copy under a lock of its own, so that status() does not wait for a refit.
    void share_status()
    {
        const std::lock_guard lock(d_status_mutex);
        d_status = d_run.status();
    }

    const SearchSettings d_settings;
    const std::uint64_t d_interim_every;
    std::mutex d_run_mutex;
    Run d_run;
    std::uint64_t d_number = 0;
    bool d_requested = false;
    mutable std::mutex d_status_mutex;
    Status d_status;
};

} // namespace

estimator::sptr estimator::make(const SearchSettings& settings,
                                std::uint64_t interim_every)
{
    return gnuradio::make_block_sptr<estimator_impl>(settings, interim_every);
}

} // namespace gr::irs
