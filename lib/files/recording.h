// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/file_handle.h"
#include "files/text_file.h"
#include "timing/rule_event.h"

#include <gnuradio/irs/search.h>
#include <gnuradio/irs/timing.h>

#include <map>
#include <mutex>

// A recording holds all that a live run's timing rules and its Run were told, so that
// both can be told it again. docs/reference/files.md gives the format.
namespace gr::irs {

struct RecordedReceiver {
    Timing timing;
    int length = 1; //!< samples per reading
};

struct RecordedSettings {
    SearchSettings search;
    std::vector<RecordedReceiver> receivers;
    //! For people only: versions, the radio and the tone. No host names and no paths.
    std::map<std::string, std::string> notes = {};
};

//! The readings of each band, reading by reading.
struct BandReadings {
    std::vector<float> powers;
};
//! A measurement from an earlier run's log.
struct Resumed {
    Configuration configuration;
    std::vector<double> powers;
};
//! What the sequencer asked of the run: to start, to finish, or for more `probes`.
struct RunRequest {
    std::string action;
    std::uint64_t probes;
    std::uint64_t after; //!< so many measurements from the timing rules
};
//! The run was done, and applied this.
struct RunDone {
    Configuration configuration;
};

struct Recorded {
    int receiver;
    std::variant<RuleEvent, BandReadings, Resumed, RunRequest, RunDone> event;
};

//! Any thread may add to it.
class RecordingWriter
{
public:
    //! `warn` is called if the recording has to end early. The run is not disturbed.
    RecordingWriter(const std::string& path,
                    bool overwrite,
                    const RecordedSettings& settings,
                    std::function<void(const std::string&)> warn);

    void add(const Recorded& recorded);
    void flush();

    //! What a bug tracker takes as an attachment.
    static constexpr std::size_t max_bytes = 20'000'000;

private:
    void write_waiting();

    const std::string d_path;
    const bool d_overwrite;
    const std::function<void(const std::string&)> d_warn;
    std::mutex d_mutex;
    FileHandle d_file; //!< opened with the first event
    std::string d_header;
    std::string d_waiting;
    std::size_t d_bytes = 0;
    bool d_ended = false;
};

//! Refuses what is not a recording, with the line.
class RecordingReader
{
public:
    explicit RecordingReader(const std::string& path);

    const RecordedSettings& settings() const { return d_settings; }
    //! A last line that was cut short is left out.
    std::optional<Recorded> next();

private:
    TextFile d_file;
    RecordedSettings d_settings;
};

} // namespace gr::irs
