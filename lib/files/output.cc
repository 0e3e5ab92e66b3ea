// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/output.h"

#include "base/checks.h"
#include "base/file_handle.h"
#include "base/units.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

namespace gr::irs {
namespace {

namespace fs = std::filesystem;

//! A device or a pipe, which is written to and never replaced.
bool is_stream(const std::string& path)
{
    std::error_code ignored;
    return fs::is_other(path, ignored);
}

//! The file behind any symbolic links.
fs::path resolved(const std::string& path)
{
    std::error_code error;
    const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? fs::path(path) : target;
}

} // namespace

bool write_all(int descriptor, std::string_view text)
{
    while (!text.empty()) {
        const ssize_t written = write(descriptor, text.data(), text.size());
        if (written < 0 && errno != EINTR) {
            return false;
        }
        text.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return true;
}

void check_can_save(const std::string& path, bool overwrite)
{
    if (is_stream(path)) {
        return;
    }
    const fs::path target = resolved(path);
    std::error_code ignored;
    if (fs::is_directory(target, ignored)) {
        refuse("{} is a folder, expected the name of a file", path);
    }
    if (!overwrite && fs::exists(target, ignored)) {
        refuse("{} exists; choose another name, or give --force to replace it", path);
    }
    if (access(target.parent_path().c_str(), W_OK) != 0) {
        refuse("cannot write {}: {}", path, std::strerror(errno));
    }
}

std::string next_free_path(const std::string& path)
{
    const fs::path first = path;
    std::error_code ignored;
    for (int number = 2;; ++number) {
        const fs::path next =
            first.parent_path() /
            fmt::format(
                "{}-{}{}", first.stem().string(), number, first.extension().string());
        if (!fs::exists(next, ignored)) {
            return next;
        }
    }
}

void save_file(const std::string& path, std::string_view text, bool overwrite)
{
    if (is_stream(path)) {
        const FileHandle stream(open(path.c_str(), O_WRONLY | O_CLOEXEC));
        if (!stream || !write_all(stream.get(), text)) {
            fail("cannot write {}: {}", path, std::strerror(errno));
        }
        return;
    }
    check_can_save(path, overwrite);
    const fs::path target = resolved(path);
    const fs::path draft =
        target.parent_path() / fmt::format(".gr_irs-{}-{}", getpid(), host_now_ns());
    const FileHandle file(
        open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (!file || !write_all(file.get(), text) || fsync(file.get()) != 0 ||
        rename(draft.c_str(), target.c_str()) != 0) {
        const int cause = errno;
        unlink(draft.c_str());
        fail("cannot write {}: {}", path, std::strerror(cause));
    }
}

} // namespace gr::irs
