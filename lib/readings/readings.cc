// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"
#include "files/cell.h"
#include "readings/pause.h"
#include "readings/report_field.h"
#include "readings/report_line.h"
#include "readings/report_source.h"
#include "run/ticks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace gr::irs {
namespace {

std::size_t count_receivers(const ReadingsSettings& settings)
{
    const std::size_t sources = settings.sources.size();
    const std::size_t fields = settings.fields.size();
    if (sources == 0 || (sources > 1 && fields > 1 && fields != sources)) {
        refuse("{} for {}; give one field for all sources, or one for each",
               counted(fields, "field"),
               counted(sources, "source"));
    }
    return in_range(
        "the number of receivers", std::max(sources, fields), 1, max_receivers);
}

} // namespace

class LinkReadings::State
{
public:
    explicit State(const ReadingsSettings& settings)
        : d_settle_s(in_range("--settle", settings.settle_s, 0, 3600)),
          d_silence_s(in_range("--silence", settings.silence_s, 0.1, 86400)),
          d_ticks(count_receivers(settings),
                  in_range("--window", settings.window_s, 0, 3600),
                  d_silence_s)
    {
        const std::vector<std::string>& fields = settings.fields;
        for (std::size_t i = 0; i < count_receivers(settings); ++i) {
            d_receivers.push_back(
                { i % settings.sources.size(),
                  { fields.empty() ? "" : fields[i % fields.size()], settings.unit } });
        }
        for (const std::string& source : settings.sources) {
            open(source);
        }
    }

    ~State()
    {
        d_closing = true;
        for (std::thread& listener : d_listeners) {
            listener.join();
        }
    }

    void start_listening()
    {
        for (std::size_t i = 0; i < d_senders.size(); ++i) {
            if (d_senders[i].source.read) {
                d_listeners.emplace_back([this, i] { listen(i); });
            }
        }
    }

    int receivers() const { return d_receivers.size(); }

    void add(std::size_t source, const ReportValues& report)
    {
        const std::lock_guard lock(d_mutex);
        const double arrival_s = now_s();
        for (std::size_t i = 0; i < d_receivers.size(); ++i) {
            Receiver& receiver = d_receivers[i];
            try {
                if (const std::optional<double> power =
                        receiver.sender == source ? receiver.field.power_in(report)
                                                  : std::nullopt) {
                    d_ticks.add(i, *power, arrival_s);
                    d_heard_s = arrival_s;
                }
            } catch (const std::range_error& error) {
                d_senders[source].skip(error.what());
            } catch (const std::invalid_argument& error) {
                d_refusal = d_senders[source].name + ": " + error.what();
            }
        }
        Sender& sender = d_senders[source];
        sender.first_s = sender.first_s.value_or(arrival_s);
        d_news.notify_one();
    }

    void check_source(int source) const
    {
        in_range("the source", source, 0, d_senders.size() - 1.0);
    }

    //! Measures what the surface holds. If the receivers fall silent it gives nothing,
    //! unless it is to `persist`.
    std::optional<std::vector<double>> tick(bool persist)
    {
        std::unique_lock lock(d_mutex);
        const double begin_s = now_s();
        d_ticks.begin(begin_s);
        while (true) {
            check_fields();
            const Ticks::State state = d_ticks.state(now_s());
            if (state == Ticks::State::complete) {
                return d_ticks.powers();
            }
            check_silence(begin_s);
            if (state == Ticks::State::silent && !persist) {
                d_ticks.excuse_silence(now_s());
                return std::nullopt;
            }
            d_news.wait_for(lock, readings_poll);
            // It may call into Python, whose other threads call add().
            lock.unlock();
            interruption_point();
            lock.lock();
        }
    }

    std::vector<double> measure(const Configuration& configuration, const Set& set)
    {
        const auto hold = [&](const Configuration& wanted) {
            set(wanted);
            pause_until(host_now_ns() + to_ns(d_settle_s));
        };
        // Once could be a pause of the sender's that happened to end there.
        constexpr int losses_needed = 2;
        for (int losses = 0; losses < losses_needed;) {
            hold(configuration);
            if (const auto powers = tick(d_strongest.empty())) {
                remember(configuration, *powers);
                return *powers;
            }
            hold(d_strongest);
            losses = tick(false) ? losses + 1 : 0;
            if (losses == 0) {
                tick(true);
            }
        }
        hold(configuration);
        const std::lock_guard lock(d_mutex);
        ++d_lost;
        std::vector<double> lowest;
        for (const Receiver& receiver : d_receivers) {
            lowest.push_back(receiver.lowest);
        }
        return lowest;
    }

    std::vector<std::string> warnings() const
    {
        const std::lock_guard lock(d_mutex);
        std::vector<std::string> all;
        for (const Sender& sender : d_senders) {
            if (sender.skipped > 0) {
                all.push_back(sender.name + ": " + sender.skipped_text());
            }
        }
        for (std::size_t i = 0; i < d_receivers.size(); ++i) {
            const Sender& sender = d_senders[d_receivers[i].sender];
            if (d_receivers[i].missed > 0) {
                all.push_back(fmt::format("receiver {} was silent for {} ({})",
                                          i,
                                          counted(d_receivers[i].missed, "probe"),
                                          sender.end.empty() ? sender.name : sender.end));
            }
        }
        if (d_lost > 0) {
            all.push_back(fmt::format("the link was lost under {}, for which the lowest "
                                      "reading so far was taken",
                                      counted(d_lost, "probe")));
        }
        return all;
    }

private:
    struct Sender {
        std::string name;
        ReportSource source;
        std::optional<double> first_s = {}; //!< when its first report came
        std::uint64_t skipped = 0;
        std::string first_fault = {};
        std::string end = {}; //!< why nothing more can come

        void skip(const std::string& fault)
        {
            first_fault = skipped++ == 0 ? fault : first_fault;
        }
        std::string skipped_text() const
        {
            return fmt::format(
                "skipped {}, the first since {}", counted(skipped, "line"), first_fault);
        }
    };

    struct Receiver {
        std::size_t sender;
        ReportField field;
        double lowest = NAN;
        std::uint64_t missed = 0;
    };

    double now_s() const { return to_seconds(host_now_ns() - d_start_ns); }

    void open(const std::string& given)
    {
        if (given.empty()) {
            d_senders.push_back(
                { fmt::format("the reports of input {}", d_senders.size()),
                  { {}, "is it connected, and is the link up?" } });
            return;
        }
        const std::string_view scheme = "readings:";
        const std::string source =
            given.substr(given.rfind(scheme, 0) == 0 ? scheme.size() : 0);
        const std::string name = printable(source);
        if (source.empty()) {
            refuse("the source is 'readings:', expected readings:PATH, "
                   "readings:exec:PROGRAM or readings:udp:HOST:PORT");
        }
        for (const Sender& sender : d_senders) {
            if (sender.name == name) {
                refuse("the source {} is given twice; for several receivers in one "
                       "report, give it once, with a --field for each",
                       name);
            }
        }
        d_senders.push_back({ name, open_report_source(source) });
    }

    void listen(std::size_t source)
    {
        Sender& sender = d_senders[source];
        const ReportLines::Take take = [&](std::string_view line, bool too_long) {
            if (const auto report = too_long ? std::nullopt : parse_link_report(line)) {
                add(source, *report);
                return;
            }
            const std::lock_guard lock(d_mutex);
            sender.skip(excerpt(line) +
                        (too_long
                             ? fmt::format(" is longer than {} bytes", max_report_bytes)
                             : " is neither a number nor JSON"));
        };
        try {
            ReportLines lines;
            if (sender.source.mid_line) {
                lines.skip_line();
            }
            while (!d_closing) {
                lines.add(sender.source.read(readings_poll.count()), take);
            }
        } catch (const std::exception& error) {
            const std::lock_guard lock(d_mutex);
            sender.end = error.what();
        }
    }

    void check_fields() const
    {
        if (!d_refusal.empty()) {
            refuse("{}", d_refusal);
        }
        for (const Receiver& receiver : d_receivers) {
            const Sender& sender = d_senders[receiver.sender];
            // Reports of other kinds may come first.
            if (receiver.field.missing() &&
                (!sender.end.empty() || now_s() - *sender.first_s > d_silence_s / 3)) {
                refuse("{}: {}", sender.name, receiver.field.complaint());
            }
        }
    }

    void check_silence(double since_s) const
    {
        const auto ended = [](const Sender& sender) { return !sender.end.empty(); };
        if (now_s() - std::max(since_s, d_heard_s) < d_silence_s &&
            !std::all_of(d_senders.begin(), d_senders.end(), ended)) {
            return;
        }
        std::vector<std::string> causes;
        for (const Sender& sender : d_senders) {
            const std::string cause =
                ended(sender) ? sender.end
                              : fmt::format("{}: no reading for {:g} s (--silence); {}",
                                            sender.name,
                                            d_silence_s,
                                            sender.first_s ? "is the link still up?"
                                                           : sender.source.advice);
            causes.push_back(
                sender.skipped > 0 ? cause + " (" + sender.skipped_text() + ")" : cause);
        }
        fail("{}", fmt::join(causes, "; "));
    }

    void remember(const Configuration& configuration, const std::vector<double>& powers)
    {
        const std::lock_guard lock(d_mutex);
        double sum = 0.0;
        for (std::size_t i = 0; i < powers.size(); ++i) {
            d_receivers[i].lowest = std::fmin(d_receivers[i].lowest, powers[i]);
            d_receivers[i].missed += std::isnan(powers[i]) ? 1 : 0;
            sum += std::isnan(powers[i]) ? 0.0 : powers[i];
        }
        if (sum >= d_strongest_sum) {
            d_strongest = configuration;
            d_strongest_sum = sum;
        }
    }

    const std::int64_t d_start_ns = host_now_ns();
    const double d_settle_s;
    const double d_silence_s;
    Configuration d_strongest;
    double d_strongest_sum = 0.0;
    std::atomic<bool> d_closing = false;
    std::vector<std::thread> d_listeners;

    mutable std::mutex d_mutex; //!< guards all that follows
    std::condition_variable d_news;
    Ticks d_ticks;
    std::vector<Sender> d_senders;
    std::vector<Receiver> d_receivers;
    double d_heard_s = 0.0;
    std::uint64_t d_lost = 0;
    std::string d_refusal;
};

LinkReadings::LinkReadings(const ReadingsSettings& settings)
    : d_state(std::make_unique<State>(settings))
{
    d_state->start_listening();
}

LinkReadings::~LinkReadings() = default;

int LinkReadings::receivers() const { return d_state->receivers(); }

void LinkReadings::wait() { d_state->tick(true); }

std::vector<double> LinkReadings::measure(const Configuration& configuration,
                                          const Set& set)
{
    return d_state->measure(configuration, set);
}

void LinkReadings::add(int source, const ReportValues& report)
{
    d_state->check_source(source);
    d_state->add(source, report);
}

std::vector<std::string> LinkReadings::warnings() const { return d_state->warnings(); }

} // namespace gr::irs
