// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "files/output.h"
#include "import/open_log.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/log_sink.h>

#include <mutex>

namespace gr::irs {
namespace {

class log_sink_impl : public Guarded<log_sink>
{
public:
    log_sink_impl(const std::string& path,
                  const LogSettings& settings,
                  IfExists if_exists)
        : gr::block("log_sink", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_first_path(path),
          d_settings(settings),
          d_path(path),
          d_writer(open_log(path, settings, if_exists)),
          d_earlier(d_writer->earlier())
    {
        handle(key::measurement, [this](const pmt::pmt_t& message) {
            on_measurement(measurement_from(Fields(message)));
        });
    }

    const Log& earlier() const override { return d_earlier; }

    std::string path() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_path;
    }

    std::string error() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_error;
    }

    bool stop() override
    {
        drain(key::measurement);
        write([](LogWriter& writer) { writer.sync(); });
        return true;
    }

private:
    void on_measurement(const Measurement& measurement)
    {
        if (measurement.probe.kind != Kind::probe) {
            return;
        }
        if (d_run && d_run != measurement.probe.run) {
            write([](LogWriter& writer) { writer.sync(); });
            learn_from(measurement.probe);
            reopen(true);
        } else if (!d_run && d_earlier.configurations.empty() &&
                   learn_from(measurement.probe)) {
            reopen(false);
        }
        d_run = measurement.probe.run;
        write([&](LogWriter& writer) { writer.append(measurement); });
    }

    //! `estimate` obeys the log's settings, so where a probe says how it was planned,
    //! that counts for more than what this block was given. True if they differed.
    bool learn_from(const Probe& probe)
    {
        SearchSettings& search = d_settings.search;
        const int elements = static_cast<int>(probe.configuration.size());
        if (probe.levels == 0 ||
            (elements == search.elements && probe.levels == search.levels &&
             probe.method == search.method)) {
            return false;
        }
        d_logger->warn(
            "the search is {} on {} elements of {} levels, and this block was given "
            "{} on {} of {}; the log records the search's",
            probe.method,
            elements,
            probe.levels,
            search.method,
            search.elements,
            search.levels);
        if (probe.levels != search.levels) {
            search.states.clear();
        }
        if (elements != search.elements) {
            d_settings.setup.rows = d_settings.setup.columns = search.columns = 0;
            d_settings.setup.panel_columns = search.panel_columns = {};
        }
        search.elements = elements;
        search.levels = probe.levels;
        search.method = probe.method;
        return true;
    }

    //! Goes on to the next free name, or else opens the same file, which is still empty.
    void reopen(bool next)
    {
        const std::lock_guard lock(d_mutex);
        d_writer.reset();
        try {
            if (next) {
                d_path = next_free_path(d_first_path);
                d_logger->info("a new run goes to {}", d_path);
            }
            d_writer.emplace(open_log(d_path, d_settings, IfExists::refuse));
        } catch (const std::exception& error) {
            note(error);
        }
    }

    template <typename Call>
    void write(const Call& call)
    {
        const std::lock_guard lock(d_mutex);
        try {
            if (d_writer) {
                call(*d_writer);
            }
        } catch (const std::runtime_error& error) {
            note(error);
        }
    }

    void note(const std::exception& error)
    {
        d_error = error.what();
        d_logger->error("{}", d_error);
    }

    const std::string d_first_path;
    LogSettings d_settings;
    mutable std::mutex d_mutex;
    std::string d_path;
    std::optional<LogWriter> d_writer;
    const Log d_earlier;
    std::optional<std::uint64_t> d_run;
    std::string d_error;
};

} // namespace

log_sink::sptr log_sink::make(const std::string& path,
                              const SearchSettings& search,
                              const Setup& setup,
                              IfExists if_exists)
{
    return gnuradio::make_block_sptr<log_sink_impl>(
        path, LogSettings{ search, with_grid(setup, search) }, if_exists);
}

} // namespace gr::irs
