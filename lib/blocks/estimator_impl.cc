// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/estimator_impl.h"

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/reception_message.h"
#include "blocks/recorder.h"
#include "blocks/text_message.h"
#include "model/observation.h"
#include "run/diagnosis.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <mutex>
#include <utility>

namespace gr::irs {
namespace {

pmt::pmt_t result_message(const Result& result, const Status& status)
{
    const pmt::pmt_t warnings = pmt::make_vector(result.warnings.size(), pmt::PMT_NIL);
    const pmt::pmt_t utf8 = pmt::make_vector(result.warnings.size(), pmt::PMT_NIL);
    for (std::size_t i = 0; i < result.warnings.size(); ++i) {
        pmt::vector_set(warnings, i, to_rationed_symbol(result.warnings[i]));
        pmt::vector_set(utf8, i, to_utf8(result.warnings[i]));
    }
    // One number for each power, if there are several.
    const auto column = [&](auto field) {
        std::vector<double> values;
        values.reserve(result.powers.size());
        for (const PowerResult& power : result.powers) {
            values.push_back(std::optional<double>(power.*field).value_or(NAN));
        }
        return values.empty() ? nullptr : to_message(values);
    };
    const std::optional<Track>& track = result.track;
    const pmt::pmt_t message = dictionary(
        { { key::configuration, to_message(result.configuration) },
          { key::run, pmt::from_uint64(status.run) },
          { key::final, pmt::from_bool(status.done) },
          { key::method, pmt::intern(result.method) },
          { key::probes, pmt::from_uint64(result.probes) },
          { key::effect, pmt::from_bool(result.effect) },
          { key::verdict, pmt::intern(to_words(result.verdict)) },
          { key::explanation, pmt::intern(result.explanation) },
          { key::mean_power, pmt::from_double(result.mean_power) },
          { key::amplitudes, to_message(result.amplitudes) },
          { key::phases_rad, to_message(result.phases_rad) },
          { key::failed_check, pmt::from_bool(status.failed_check) },
          { key::warnings, warnings },
          { key::warnings_utf8, utf8 },
          { key::predicted_gain_db, number_if_any(result.predicted_gain_db) },
          { key::explained, number_if_any(result.explained) },
          { key::gain_db, number_if_any(status.gain_db) },
          { key::drift_db, number_if_any(status.drift_db) },
          { key::tracking, track ? pmt::from_bool(track->following) : nullptr },
          { key::losses, track ? pmt::from_uint64(track->losses) : nullptr },
          { key::mean_powers, column(&PowerResult::mean_power) },
          { key::predicted_gains_db, column(&PowerResult::predicted_gain_db) },
          { key::gains_db, column(&PowerResult::gain_db) },
          { key::effects, column(&PowerResult::effect) } });
    return with_reception(message, status.reception);
}

class estimator_impl : public Guarded<estimator>, public Recordable
{
public:
    estimator_impl(const SearchSettings& settings,
                   std::uint64_t interim_every,
                   std::function<void(const Status&)> on_done,
                   MakeRun make_run)
        : gr::block(
              "estimator", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_settings(make_run ? settings : with_lookahead(settings)),
          d_interim_every(interim_every),
          d_on_done(std::move(on_done)),
          d_make_run(std::move(make_run)),
          d_run(new_run(0))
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
        tell_each(configuration, { power });
    }

    void tell_each(const Configuration& configuration,
                   const std::vector<double>& powers) override
    {
        check_powers(powers, d_settings.receivers, d_settings.bands);
        const std::lock_guard lock(d_run_mutex);
        d_run.resume(configuration, powers);
        record({ 0, Resumed{ configuration, powers } });
        share_status();
    }

    const SearchSettings& settings() const override { return d_settings; }

    Status status() const override
    {
        const std::lock_guard lock(d_status_mutex);
        return d_status;
    }

    //! From the moment that the flowgraph starts, status() is that of the new run.
    void on_restart() override
    {
        const std::lock_guard lock(d_run_mutex);
        if (std::exchange(d_requested, false)) {
            begin_run(number() + 1);
        }
    }

    bool stop() override
    {
        drain(key::measurement);
        const std::lock_guard lock(d_run_mutex);
        end_recording();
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

    std::uint64_t number() const { return d_run.status().run; }

    Run new_run(std::uint64_t number) const
    {
        return d_make_run ? d_make_run(d_settings, number) : Run(d_settings, number);
    }

    void begin_run(std::uint64_t number)
    {
        end_recording();
        d_run = new_run(number);
        d_announced = false;
        share_status();
    }

    void on_request(const Fields& fields)
    {
        const pmt::pmt_t action = fields.at(key::action);
        const std::uint64_t run = fields.count(key::run, number());
        if (action != key::start && action != key::finish && action != key::fail &&
            action != key::more) {
            refuse("'action' is not start, finish, fail or more");
        }
        if (action == key::start && (run != number() || d_requested)) {
            begin_run(run);
        } else if (run != number()) {
            return;
        } else if (action == key::finish) {
            d_run.finish();
        } else if (action == key::more) {
            d_run.hurry(fields.count(key::probes, 1));
        } else if (action == key::fail) {
            d_run.fail(error_from(fields));
        }
        record({ 0,
                 RunRequest{ pmt::symbol_to_string(action),
                             fields.count(key::probes, 1),
                             d_told } });
        d_requested = true;
        advance();
    }

    void on_measurement(const Fields& fields)
    {
        const Measurement measurement = measurement_from(fields);
        if (fields.count(key::run, number()) != number() || d_run.ended()) {
            return;
        }
        const std::uint64_t before = d_run.status().measured;
        d_run.add(measurement);
        ++d_told;
        advance();
        const std::uint64_t measured = d_run.status().measured;
        if (d_interim_every > 0 && measured > before && measured % d_interim_every == 0 &&
            !d_run.ended()) {
            give_interim();
        }
    }

    void advance()
    {
        share_status();
        if (d_requested) {
            send(d_run.advance());
        }
        const bool news = d_run.ended() && !std::exchange(d_announced, true);
        if (news && d_run.status().done && recording()) {
            record({ 0, RunDone{ d_run.status().result->configuration } });
        }
        if (news && d_run.status().done && d_on_done) {
            try {
                d_on_done(d_run.status());
            } catch (const std::exception& error) {
                d_logger->error("{}", error.what());
            }
        }
        share_status();
        if (news) {
            announce(d_run.status());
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
                                      { key::withdraws, pmt::from_bool(plan.withdraws) },
                                      { key::tracking, pmt::from_bool(plan.tracking) },
                                      { key::levels, pmt::from_long(d_settings.levels) },
                                      { key::method, pmt::intern(d_settings.method) },
                                      { key::run, pmt::from_uint64(number()) } }));
    }

    void give_interim()
    {
        const Status& status = d_run.status();
        message_port_pub(
            key::result,
            result_message(status.result ? *status.result : d_run.interim(), status));
    }

    //! The log is all that a flowgraph's user sees unless they connect `result`.
    void announce(const Status& status)
    {
        if (!status.done) {
            message_port_pub(key::plan, error_message(status.error, status.run));
            return;
        }
        if (!status.result) {
            return;
        }
        if (status.result->effect) {
            d_logger->info("applied the best of {} probes: {:.1f} dB over their mean",
                           status.measured,
                           status.gain_db.value_or(0.0));
        } else if (status.failed_check ||
                   (status.reception && hides_the_surface(*status.reception))) {
            d_logger->warn("the applied configuration is not a beam");
        } else {
            d_logger->warn("the applied configuration is not a beam: {}",
                           status.result->reason);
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
    const std::function<void(const Status&)> d_on_done;
    const MakeRun d_make_run;
    std::mutex d_run_mutex;
    Run d_run;
    std::uint64_t d_told = 0; //!< measurements, for the recording
    bool d_requested = false; //!< a sequencer waits for this run's plans
    bool d_announced = false; //!< how the run ended has been sent
    mutable std::mutex d_status_mutex;
    Status d_status;
};

} // namespace

estimator::sptr estimator::make(const SearchSettings& settings,
                                std::uint64_t interim_every)
{
    return make_estimator(settings, interim_every, {});
}

estimator::sptr make_estimator(const SearchSettings& settings,
                               std::uint64_t interim_every,
                               std::function<void(const Status&)> on_done,
                               MakeRun make_run)
{
    return gnuradio::make_block_sptr<estimator_impl>(
        settings, interim_every, std::move(on_done), std::move(make_run));
}

} // namespace gr::irs
