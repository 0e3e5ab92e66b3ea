// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/file_source.h"

#include "base/checks.h"
#include "base/file_handle.h"
#include "base/units.h"

#include <fcntl.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

namespace gr::irs {
namespace {

class file_source : public gr::sync_block
{
public:
    file_source(const std::string& path, double rate_hz)
        : gr::sync_block("file_source",
                         io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          d_rate_hz(rate_hz),
          d_file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC))
    {
        struct stat status = {};
        if (!d_file || fstat(d_file.get(), &status) != 0) {
            fail("cannot open the source {}: {}", path, std::strerror(errno));
        }
        if (S_ISDIR(status.st_mode)) {
            refuse("the source {} is a folder", path);
        }
        d_live = S_ISFIFO(status.st_mode);
        // Room for a stall of this process. The writer would otherwise block or lose
        // samples.
        fcntl(d_file.get(), F_SETPIPE_SZ, 1 << 20);
    }

    //! GNU Radio sets nitems_written() back too, also when a running flowgraph is
    //! rewired.
    bool start() override
    {
        d_start_ns = 0;
        return true;
    }

    int work(int room,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        const std::size_t wanted = wait_for_samples(room);
        if (wanted == 0) {
            return 0;
        }
        auto* const out = static_cast<char*>(outputs[0]);
        const std::size_t kept = d_partial.copy(out, d_partial.size());
        const ssize_t got =
            read(d_file.get(), out + kept, wanted * sizeof(gr_complex) - kept);
        if (got < 0 && errno != EAGAIN && errno != EINTR) {
            fail("{}", std::strerror(errno));
        }
        if (got <= 0) {
            return got < 0 ? 0 : static_cast<int>(WORK_DONE);
        }
        const std::size_t samples = (kept + got) / sizeof(gr_complex);
        d_partial.assign(out + samples * sizeof(gr_complex),
                         (kept + got) % sizeof(gr_complex));
        return samples;
    }

private:
    std::size_t wait_for_samples(int room)
    {
        if (d_live) {
            pollfd input = { d_file.get(), POLLIN, 0 };
            // Longer than any block: GNU Radio rests a source that gives nothing for 250
            // ms.
            return poll(&input, 1, 500) > 0 ? room : 0;
        }
        d_start_ns = d_start_ns == 0 ? host_now_ns() : d_start_ns;
        const auto due = [&] {
            return to_seconds(host_now_ns() - d_start_ns) * d_rate_hz - nitems_written(0);
        };
        if (due() < room) {
            usleep(200);
        }
        return std::clamp<double>(due(), 0, room);
    }

    const double d_rate_hz;
    FileHandle d_file;
    bool d_live = false;
    std::int64_t d_start_ns = 0;
    std::string d_partial; //!< the first bytes of a sample
};

} // namespace

block_sptr make_file_source(const std::string& path, double rate_hz)
{
    return gnuradio::make_block_sptr<file_source>(path, rate_hz);
}

} // namespace gr::irs
