// SPDX-License-Identifier: GPL-3.0-or-later

// The port `exec:`. Boost.Process would bring a library to link, and still leave to us
// all that keeps a child from outliving its parent.

#include "base/checks.h"
#include "base/entry.h"
#include "base/file_handle.h"
#include "links/ports/port.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <future>
#include <sstream>
#include <thread>
#include <utility>

namespace gr::irs {
namespace {

using namespace std::chrono_literals;

std::string error_text(int number) { return std::generic_category().message(number); }

bool is_file(const std::string& path)
{
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored);
}

//! Splits at spaces outside quotes. Nothing else is special.
std::vector<std::string> split_words(const std::string& command)
{
    if (is_file(command)) {
        return { command };
    }
    std::vector<std::string> words;
    char quote = 0;
    bool between = true;
    for (const char c : command) {
        if (quote == 0 && c == ' ') {
            between = true;
            continue;
        }
        if (std::exchange(between, false)) {
            words.emplace_back();
        }
        if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
            quote = quote == 0 ? c : '\0';
        } else {
            words.back() += c;
        }
    }
    if (words.empty() || quote != 0) {
        refuse("the port is 'exec:{}', expected exec:PROGRAM, with any quotes closed",
               in_ascii(command, 200));
    }
    return words;
}

//! execvp() would do this, but hands a file that it cannot run to a shell.
std::string find_program(const std::string& name)
{
    if (name.find('/') != std::string::npos) {
        return name;
    }
    const char* const path = std::getenv("PATH");
    std::istringstream folders(path ? path : "/usr/bin:/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
        std::string file = fmt::format("{}/{}", folder, name);
        if (!folder.empty() && is_file(file) && access(file.c_str(), X_OK) == 0) {
            return file;
        }
    }
    fail("exec:{0}: no such program on PATH; for one in this folder write exec:./{0}",
         name);
}

struct Pipe {
    FileHandle read;
    FileHandle write;

    Pipe()
    {
        std::array<int, 2> ends = {};
        if (pipe2(ends.data(), O_CLOEXEC) != 0) {
            fail("cannot make a pipe: {}", error_text(errno));
        }
        read = FileHandle(ends[0]);
        write = FileHandle(ends[1]);
    }
};

//! In the child, where only system calls are safe. Sends `report` the error if it fails.
[[noreturn]] void become(const char* file,
                         char* const* arguments,
                         int input,
                         int output,
                         int report,
                         pid_t parent)
{
    // In a group of its own it misses Ctrl-C, after which the best is still to be set.
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    std::signal(SIGPIPE, SIG_DFL);
    if (getppid() == parent && dup2(input, STDIN_FILENO) >= 0 &&
        dup2(output, STDOUT_FILENO) >= 0) {
        // Otherwise it would hold the sockets of other panels and radios open.
        close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
        execv(file, arguments);
    }
    const int error = errno;
    _exit(::write(report, &error, sizeof error) > 0 ? 127 : 126);
}

//! In a second child. The kernel kills the program when gr-irs dies, but not the
//! program's children. This waits until `lifeline` closes, as it then does, and kills the
//! program's whole group.
[[noreturn]] void guard_group(pid_t group, int lifeline)
{
    setpgid(0, group);
    dup2(lifeline, STDIN_FILENO);
    closefrom(STDIN_FILENO + 1);
    char byte = 0;
    while (::read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR) {
    }
    kill(-group, SIGKILL);
    _exit(0);
}

class ProgramPort : public Port
{
public:
    ProgramPort(const std::string& command, int baud)
        : d_traits{ "exec:" + command, baud, false, Kind::program }
    {
        std::vector<std::string> words = split_words(command);
        const int error = start(find_program(words[0]), words);
        if (error != 0) {
            end();
            fail("{}: cannot start the program ({}){}",
                 d_traits.name,
                 error_text(error),
                 error == EACCES    ? "; make it executable with chmod +x"
                 : error == ENOEXEC ? "; a script needs a first line that starts with #!"
                                    : "");
        }
        fcntl(d_input.write.get(), F_SETFL, O_NONBLOCK);
    }

    ~ProgramPort() override { end(); }

    Traits traits() const override { return d_traits; }

    std::size_t write(std::string_view bytes, std::int64_t timeout_ns) override
    {
        check_alive();
        if (!is_ready(d_input.write.get(), POLLOUT, timeout_ns)) {
            return 0;
        }
        return std::max<ssize_t>(::write(d_input.write.get(), bytes.data(), bytes.size()),
                                 0);
    }

    std::string read(std::int64_t timeout_ns) override
    {
        if (!is_ready(d_output.read.get(), POLLIN, timeout_ns)) {
            check_alive();
            return {};
        }
        std::array<char, 4096> buffer = {};
        const ssize_t count = ::read(d_output.read.get(), buffer.data(), buffer.size());
        if (count == 0) {
            // One that never replies may close its output and go on.
            d_output.read = FileHandle();
            has_ended(100ms);
            check_alive();
        }
        return { buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0)) };
    }

    std::size_t unsent() override
    {
        int count = 0;
        return ioctl(d_input.read.get(), FIONREAD, &count) == 0 ? count : 0;
    }

private:
    //! Returns errno if the program could not be started.
    int start(const std::string& file, std::vector<std::string>& words)
    {
        std::vector<char*> arguments(words.size() + 1);
        for (std::size_t i = 0; i < words.size(); ++i) {
            arguments[i] = words[i].data();
        }
        Pipe report;
        std::promise<int> forked;
        std::future<int> fork_error = forked.get_future();
        // The kernel kills the child when the thread that made it ends, however that
        // happens. So a thread of its own makes it, and lives as long as it does.
        d_ended =
            std::async(std::launch::async, [&, forked = std::move(forked)]() mutable {
                // The children inherit this: no handler of ours may run in them.
                sigset_t all;
                sigfillset(&all);
                pthread_sigmask(SIG_SETMASK, &all, nullptr);
                const pid_t parent = getpid();
                const pid_t child = fork();
                if (child == 0) {
                    become(file.c_str(),
                           arguments.data(),
                           d_input.read.get(),
                           d_output.write.get(),
                           report.write.get(),
                           parent);
                }
                d_child = child;
                if (child > 0) {
                    setpgid(child, child); // The child may not have come that far yet.
                    d_guard = fork();
                    if (d_guard == 0) {
                        guard_group(child, d_lifeline.read.get());
                    }
                }
                forked.set_value(child < 0 || d_guard < 0 ? errno : 0);
                // Until it is reaped, no other process can get its number.
                siginfo_t fate = {};
                while (child > 0 && waitid(P_PID, child, &fate, WEXITED | WNOWAIT) != 0 &&
                       errno == EINTR) {
                }
                return fate;
            });
        int error = fork_error.get();
        // The input's reading end stays open here, so that no write raises SIGPIPE.
        d_output.write = FileHandle();
        report.write = FileHandle();
        while (::read(report.read.get(), &error, sizeof error) < 0 && errno == EINTR) {
        }
        return error;
    }

    bool has_ended(std::chrono::milliseconds patience) const
    {
        return d_ended.wait_for(patience) == std::future_status::ready;
    }

    void check_alive() const
    {
        if (has_ended(0ms)) {
            const siginfo_t& fate = d_ended.get();
            throw ConnectionLost(
                fate.si_code == CLD_KILLED || fate.si_code == CLD_DUMPED
                    ? fmt::format("{}: the program was ended by signal {} ({})",
                                  d_traits.name,
                                  fate.si_status,
                                  strsignal(fate.si_status))
                    : fmt::format("{}: the program has ended, with exit status {}",
                                  d_traits.name,
                                  fate.si_status));
        }
    }

    //! First by the end of its input, which lets it tidy up; then by signals.
    void end()
    {
        d_input.write = FileHandle();
        if (d_child <= 0) {
            return;
        }
        if (!has_ended(1000ms)) {
            kill(-d_child, SIGTERM);
            has_ended(500ms);
        }
        kill(-d_child, SIGKILL);
        if (!has_ended(0ms)) {
            kill(d_child, SIGKILL); // It may have left its group.
        }
        if (d_guard > 0) {
            kill(d_guard, SIGKILL);
            waitpid(d_guard, nullptr, 0);
        }
        d_ended.wait();
        waitpid(d_child, nullptr, 0);
    }

    const Traits d_traits;
    Pipe d_input;
    Pipe d_output;
    Pipe d_lifeline;
    pid_t d_child = 0;
    pid_t d_guard = 0;
    std::shared_future<siginfo_t> d_ended;
};

} // namespace

std::unique_ptr<Port> open_program(const std::string& command, int baud)
{
    return std::make_unique<ProgramPort>(command, baud);
}

} // namespace gr::irs
