// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/driver_block.h"

#include "base/checks.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "radios/worker.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

namespace gr::irs {
namespace {

//! A LimeSDR calibrates itself for some seconds as its stream starts.
constexpr double driver_patience_s = 10.0;

//! Names the function by which the scheduler gives a block its messages.
struct Dispatch : gr::block {
    using gr::block::dispatch_msg;
};

int read_driver(gr::block& driver, int count, gr_vector_void_star& outputs)
{
    gr_vector_int available;
    gr_vector_const_void_star inputs;
    return driver.general_work(count, available, inputs, outputs);
}

//! Ends each read where one of the driver's blocks does. A LimeSDR and a HackRF fill a
//! request before they return. One that reached into the next block would hold back the
//! end of this one, by a time that varies as if the clock drifted and samples were lost.
struct BlockReader {
    block_sptr driver;
    double rate_hz;
    int count = 0;  //!< from the last read
    int within = 0; //!< samples of the present block that have been read
    std::int64_t returned_ns = host_now_ns();

    void read(int room, gr_vector_void_star outputs)
    {
        const int block = driver->max_noutput_items();
        // A busy host can take longer between two reads than a short block lasts. Asking
        // for twice what came meanwhile works the backlog off.
        const double came = to_seconds(host_now_ns() - returned_ns) * rate_hz;
        const int more =
            within > 0 ? 0 : std::clamp<double>(2 * came, 0, std::max(room - block, 0));
        count = read_driver(
            *driver, std::min(room, block - within + more / block * block), outputs);
        within = (within + count) % block;
        returned_ns = host_now_ns();
    }
};

class driver_block : public Guarded<Internal<gr::sync_block>>
{
public:
    driver_block(const Receiver& receiver, std::string name)
        : gr::sync_block("radio_source",
                         io_signature::make(0, 0, 0),
                         receiver.source->output_signature()),
          d_driver(receiver.source),
          d_traits(receiver.traits),
          d_rate_hz(receiver.rate_hz),
          d_name(std::move(name))
    {
        set_min_output_buffer(radio_buffer_samples);
        if (!receiver.usrp.empty()) {
            handle(key::command, [this](const pmt::pmt_t& message) { command(message); });
        }
    }

    void on_start() override
    {
        d_read = 0;
        d_reader = std::make_shared<BlockReader>(BlockReader{ d_driver, d_rate_hz });
        // The driver's block writes its tags into this block's buffers. It keeps those
        // alive if a call into it is given up.
        d_running = ask([driver = d_driver, detail = detail()] {
            driver->set_detail(detail);
            driver->start();
        });
    }

    //! gr-uhd crashes if it is stopped without a stream.
    bool stop() override
    {
        if (std::exchange(d_running, false) && !d_worker.stuck()) {
            ask([driver = d_driver] { driver->stop(); });
        }
        return true;
    }

    int work(int room,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        int count = WORK_DONE;
        if (breakdown().empty()) {
            in_its_words([&] {
                count = d_traits.in_blocks ? read_on_worker(room, outputs)
                                           : read_driver(*d_driver, room, outputs);
            });
        }
        if (d_traits.invents_time && count > 0) {
            count_time();
        }
        d_read += std::max(count, 0);
        return count;
    }

private:
    int read_on_worker(int room, const gr_vector_void_star& outputs)
    {
        d_worker.run([reader = d_reader, room, outputs] { reader->read(room, outputs); });
        return d_reader->count;
    }

    //! An RTL-SDR's driver counts bytes for samples, so its tag after an overflow would
    //! jump ahead by the whole length of the run.
    void count_time()
    {
        const buffer_sptr buffer = detail()->output(0);
        const std::uint64_t first = nitems_written(0);
        const gr::thread::scoped_lock lock(*buffer->mutex());
        for (auto tag = buffer->get_tags_lower_bound(first);
             tag != buffer->get_tags_end();
             ++tag) {
            if (tag->second.key == key::rx_time) {
                tag->second.value = time_tag(to_ns(d_read / d_rate_hz));
            }
        }
    }

    void command(const pmt::pmt_t& message)
    {
        if (breakdown().empty()) {
            in_its_words(
                [&] { (*d_driver.*&Dispatch::dispatch_msg)(key::command, message); });
        }
    }

    bool ask(std::function<void()> action)
    {
        return in_its_words([&] { d_worker.run(std::move(action)); });
    }

    template <typename Action>
    bool in_its_words(const Action& action)
    {
        try {
            action();
            return true;
        } catch (const std::exception& error) {
            std::string words = error.what();
            words.erase(words.find_last_not_of(" \n") + 1);
            break_down(fmt::format("{} failed: {}{}", d_name, words, d_traits.hint));
            return false;
        }
    }

    const block_sptr d_driver;
    const DriverTraits d_traits;
    const double d_rate_hz;
    const std::string d_name;
    Worker d_worker{ "its driver", driver_patience_s };
    std::shared_ptr<BlockReader> d_reader;
    bool d_running = false;
    std::uint64_t d_read = 0; //!< samples since the start
};

} // namespace

block_sptr make_driver_block(const Receiver& receiver, const std::string& name)
{
    return gnuradio::make_block_sptr<driver_block>(receiver, name);
}

} // namespace gr::irs
