// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/recorder.h"

#include "base/format.h"

#include <gnuradio/constants.h>
#include <gnuradio/logger.h>

#include <sys/utsname.h>

#include <cstring>
#include <thread>

namespace gr::irs {

void Recordable::record(const Recorded& recorded) const
{
    if (d_writer) {
        d_writer->add(recorded);
    }
}

void Recordable::end_recording()
{
    if (d_writer) {
        std::exchange(d_writer, nullptr)->flush();
    }
}

void start_recording(const std::vector<block_sptr>& blocks,
                     RecordedSettings recorded,
                     const BeamformerSettings& settings)
{
    if (settings.record_path.empty()) {
        return;
    }
    utsname system = {};
    uname(&system);
    recorded.notes = {
        { "gr-irs", IRS_VERSION },
        { "gnuradio", gr::version() },
        // What follows the kernel's number can be a name of its builder's choice.
        { "system",
          fmt::format(
              "Linux {} on {}, {} cores",
              std::string(system.release, std::strspn(system.release, "0123456789.")),
              static_cast<const char*>(system.machine),
              std::thread::hardware_concurrency()) },
        { "radio", settings.radio },
        { "meter",
          fmt::format("{}, full scale {:g}",
                      settings.tone_hz ? fmt::format("a tone within {:g} Hz of {:g} Hz",
                                                     settings.tone_search_hz,
                                                     *settings.tone_hz)
                                       : "the whole band",
                      settings.full_scale) }
    };
    auto writer = std::make_shared<RecordingWriter>(
        settings.record_path, settings.overwrite, recorded, [](const std::string& text) {
            gr::logger("beamformer").warn("{}", text);
        });
    for (const block_sptr& block : blocks) {
        dynamic_cast<Recordable&>(*block).record_to(writer);
    }
}

} // namespace gr::irs
