// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/file_handle.h"
#include "files/log_format.h"
#include "surface/probe.h"
#include "surface/surface.h"

namespace gr::irs {

//! What an earlier run left in a log.
struct WrittenLog {
    LogSettings settings;
    Log log;
    bool last_line_cut;
};
using ReadWrittenLog = WrittenLog (*)(const std::string& path);

//! Appends the measurements of one run to a log. Each row is with the kernel when
//! append() returns, so killing the process loses none.
class LogWriter
{
public:
    //! Refuses a file that holds something unless `if_exists` allows it, a file that
    //! another run is writing, and a log to resume whose settings differ. Resuming a file
    //! that is not there starts it. open_log() supplies `read`.
    LogWriter(std::string path,
              const LogSettings& settings,
              IfExists if_exists,
              ReadWrittenLog read);

    //! What a resumed log held: tell() it to the Search in order, and show its notes.
    const Log& earlier() const { return d_earlier; }

    //! Writes a measurement of Kind::probe and passes over the others. The first write
    //! that fails throws std::runtime_error and ends the log on its last whole row; later
    //! calls do nothing, so the run can go on.
    void append(const Measurement& measurement);

    //! Waits until the rows are on the disk. Fails as append() does.
    void sync();

    //! Why the log has ended, or "".
    const std::string& error() const { return d_error; }

private:
    void resume(const LogSettings& settings, ReadWrittenLog read);
    void end_rows_with(const LogSettings& settings);
    [[noreturn]] void give_up();

    std::string d_path;
    Surface d_surface;
    LogSettings d_settings;
    std::string d_header;
    std::string d_row_end; //!< the settings, which every row repeats
    std::string d_pending; //!< goes before the next row
    FileHandle d_file;
    std::uint64_t d_size = 0;
    std::uint64_t d_rows = 0;
    Log d_earlier;
    std::string d_error;
};

} // namespace gr::irs
