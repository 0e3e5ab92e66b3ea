// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/log_writer.h"

#include "base/checks.h"
#include "files/cell.h"
#include "files/output.h"
#include "files/reception_text.h"
#include "model/observation.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

namespace gr::irs {
namespace {

std::string csv_cell(const std::string& text)
{
    if (text.find_first_of(",;\"") == text.npos) {
        return text;
    }
    std::string cell = "\"";
    for (const char c : text) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return cell + '"';
}

//! fmt writes the shortest text that reads back as the same double.
std::string cells_of(const std::vector<double>& powers)
{
    std::string cells;
    for (const double power : powers) {
        cells += std::isnan(power) ? "," : fmt::format("{},", power);
    }
    cells.pop_back();
    return cells;
}

std::string read_at(const FileHandle& file, std::uint64_t offset, std::size_t size)
{
    std::string text(size, '\0');
    const ssize_t count = pread(file.get(), text.data(), size, offset);
    if (count < 0) {
        fail("cannot read the log: {}", std::strerror(errno));
    }
    text.resize(count);
    return text;
}

//! The offset after the last line end, or 0.
std::uint64_t end_of_whole_lines(const FileHandle& file, std::uint64_t size)
{
    while (size > 0) {
        const std::uint64_t start = size - std::min<std::uint64_t>(size, 65536);
        const std::size_t at = read_at(file, start, size - start).rfind('\n');
        if (at != std::string::npos) {
            return start + at + 1;
        }
        size = start;
    }
    return 0;
}

void check_same(const std::string& path,
                const LogSettings& logged,
                const LogSettings& wanted)
{
    const auto old_cells = to_cells(logged);
    const auto new_cells = to_cells(wanted);
    for (std::size_t i = 0; i < old_cells.size(); ++i) {
        const auto& [name, text] = old_cells[i];
        // A run may be made longer, and its note is only a remark.
        if (name != "probes" && name != "note" && text != new_cells[i].second) {
            refuse("cannot resume {}: its {} is {}, and this run's is {}; give the same "
                   "settings, or another log",
                   path,
                   name,
                   excerpt(text),
                   excerpt(new_cells[i].second));
        }
    }
}

} // namespace

LogWriter::LogWriter(std::string path,
                     const LogSettings& settings,
                     IfExists if_exists,
                     ReadWrittenLog read)
    : d_path(std::move(path)),
      d_surface(settings.search.elements, settings.search.levels, settings.search.states),
      d_settings(settings)
{
    for (int n = 0; n < d_surface.elements(); ++n) {
        d_header += fmt::format("s{},", n);
    }
    d_header += fmt::format("{},samples,time_s,clipped{}",
                            fmt::join(power_columns(settings.search), ","),
                            settings.search.track ? ",tracking" : "");
    for (const auto& [name, text] : to_cells(settings)) {
        d_header += "," + name;
    }
    end_rows_with(settings);
    d_pending = d_header + "\n";
    d_earlier.levels = d_surface.levels();
    d_earlier.receivers = settings.search.receivers;
    d_earlier.bands = settings.search.bands;

    const int access = if_exists == IfExists::resume ? O_RDWR : O_WRONLY;
    d_file =
        FileHandle(open(d_path.c_str(), access | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    struct stat status = {};
    if (!d_file || fstat(d_file.get(), &status) != 0) {
        refuse("cannot write the log {}: {}", d_path, std::strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return;
    }
    if (flock(d_file.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        refuse("another run is writing {}; choose another name", d_path);
    }
    if (status.st_size == 0) {
        return;
    }
    if (if_exists == IfExists::refuse) {
        refuse("{} exists; give --resume to carry on from it, --force to replace it, or "
               "another name",
               d_path);
    }
    if (if_exists == IfExists::resume) {
        d_size = status.st_size;
        resume(settings, read);
    }
    if (ftruncate(d_file.get(), d_size) != 0) {
        fail("cannot write the log {}: {}", d_path, std::strerror(errno));
    }
}

void LogWriter::resume(const LogSettings& settings, ReadWrittenLog read)
{
    const std::string start = read_at(d_file, 0, d_header.size() + 1);
    const std::size_t common = std::min(start.size(), d_header.size());
    if (start.compare(0, common, d_header, 0, common) != 0 ||
        (start.size() > common && start.back() != '\n' && start.back() != '\r')) {
        refuse("cannot resume {}: its first line is not that of a version {} log of {} "
               "elements{}{}, as gr-irs writes it",
               d_path,
               log_version_for(settings.search),
               d_surface.elements(),
               power_columns(settings.search).size() == 1
                   ? " and one power"
                   : fmt::format(", {} receivers and {} bands",
                                 settings.search.receivers,
                                 settings.search.bands),
               settings.search.track           ? " that tracks"
               : settings.search.nulls.empty() ? ""
                                               : " with a null");
    }
    const std::uint64_t whole = end_of_whole_lines(d_file, d_size);
    if (whole <= d_header.size() + 2) {
        d_earlier.notes = { fmt::format(
            "{}: no whole measurement yet; starting from the top", d_path) };
        d_size = 0;
        return;
    }
    WrittenLog written = read(d_path);
    check_same(d_path, written.settings, settings);
    d_earlier = std::move(written.log);
    d_rows = d_earlier.configurations.size();
    d_size = written.last_line_cut ? whole : d_size;
    d_pending = d_size == whole ? "" : "\n";
}

void LogWriter::end_rows_with(const LogSettings& settings)
{
    d_row_end.clear();
    for (const auto& [name, text] : to_cells(settings)) {
        d_row_end += "," + csv_cell(text);
    }
}

void LogWriter::append(const Measurement& measurement)
{
    if (measurement.probe.kind != Kind::probe || !d_error.empty()) {
        return;
    }
    d_surface.check(measurement.probe.configuration);
    const std::vector<double> powers = measurement.each_power();
    check_powers(powers, d_earlier.receivers, d_earlier.bands);
    // The user's own note stays as it is, since rows may be picked by it.
    if (measurement.reception && d_settings.setup.note.empty()) {
        LogSettings noted = d_settings;
        noted.setup.note = to_note(*measurement.reception);
        end_rows_with(noted);
    }
    fmt::format_to(std::back_inserter(d_pending),
                   "{},{},{},{},{:d}{}{}\n",
                   fmt::join(measurement.probe.configuration, ","),
                   cells_of(powers),
                   measurement.samples,
                   measurement.time_s,
                   measurement.clipped,
                   !d_settings.search.track     ? ""
                   : measurement.probe.tracking ? ",1"
                                                : ",0",
                   d_row_end);
    if (!write_all(d_file.get(), d_pending)) {
        give_up();
    }
    d_size += d_pending.size();
    d_pending.clear();
    ++d_rows;
}

void LogWriter::sync()
{
    // Pipes and devices cannot be synchronised.
    if (d_error.empty() && fdatasync(d_file.get()) != 0 && errno != EINVAL &&
        errno != EROFS) {
        give_up();
    }
}

void LogWriter::give_up()
{
    d_error = fmt::format("cannot write the log {}: {}; it ends after {} measurements",
                          d_path,
                          std::strerror(errno),
                          d_rows);
    // If this fails too, a reader still reports and skips the cut row.
    [[maybe_unused]] const int ignored = ftruncate(d_file.get(), d_size);
    fail("{}", d_error);
}

} // namespace gr::irs
