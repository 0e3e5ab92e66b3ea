// SPDX-License-Identifier: GPL-3.0-or-later

// MATLAB's files, by matio. It allocates what a file asks for, recurses as deep as the
// file nests, and crashes on some damaged ones. So it runs in a child process with a cap
// on memory and time, which sends the arrays back through a pipe.

#include "base/checks.h"
#include "files/text_file.h"
#include "import/containers/matlab.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <fstream>

namespace gr::irs {
namespace {

//! Sends or receives arrays, by one description of their form.
class Courier
{
public:
    Courier(int pipe, bool sends) : d_pipe(pipe), d_sends(sends) {}

    void carry(Array& array)
    {
        carry_all(array.name);
        carry_all(array.shape);
        carry_all(array.real);
        carry_all(array.imaginary);
        carry_all(array.texts);
        carry_bytes(&array.single, sizeof array.single);
        carry_all(array.unreadable);
    }
    void carry(std::string& text) { carry_all(text); }

    template <typename List>
    void carry_all(List& list)
    {
        std::size_t size = list.size();
        carry_bytes(&size, sizeof size);
        list.resize(size);
        if constexpr (std::is_arithmetic_v<typename List::value_type>) {
            carry_bytes(list.data(), size * sizeof list[0]);
        } else {
            for (auto& item : list) {
                carry(item);
            }
        }
    }

private:
    void carry_bytes(void* data, std::size_t size) const
    {
        for (auto* at = static_cast<char*>(data); size > 0;) {
            const ssize_t count =
                d_sends ? write(d_pipe, at, size) : read(d_pipe, at, size);
            if (count == 0 || (count < 0 && errno != EINTR)) {
                refuse_damage();
            }
            at += std::max<ssize_t>(count, 0);
            size -= std::max<ssize_t>(count, 0);
        }
    }

    int d_pipe;
    bool d_sends;
};

void confine_child()
{
    const auto cap = [](auto resource, std::uint64_t most) {
        rlimit limit = {};
        getrlimit(resource, &limit);
        limit.rlim_max = limit.rlim_cur = std::min<std::uint64_t>(limit.rlim_cur, most);
        setrlimit(resource, &limit);
    };
    std::uint64_t pages = 0;
    if (std::ifstream("/proc/self/statm") >> pages) {
        cap(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + max_matlab_bytes);
    }
    cap(RLIMIT_CPU, max_matlab_s);
    cap(RLIMIT_CORE, 0);
    // Neither the caller's handlers nor HDF5's reports have anything to say here.
    for (const int signal :
         { SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGINT, SIGTERM, SIGPIPE }) {
        std::signal(signal, SIG_DFL);
    }
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
}

[[noreturn]] void
serve_arrays(int pipe, const std::string& path, const Unpacking& unpacking)
{
    try {
        confine_child();
        std::string refusal;
        Arrays arrays;
        try {
            arrays = read_with_matio(path, unpacking);
        } catch (const std::invalid_argument& error) {
            refusal = error.what();
        }
        Courier courier(pipe, true);
        courier.carry(refusal);
        courier.carry_all(arrays);
    } catch (...) {
        _exit(1);
    }
    _exit(0);
}

} // namespace

Arrays read_matlab(const std::string& path, const Unpacking& unpacking)
{
    struct Child {
        pid_t id = -1;
        FileHandle output;
        ~Child()
        {
            output = FileHandle();
            while (id > 0 && waitpid(id, nullptr, 0) < 0 && errno == EINTR) {
            }
        }
    } child;
    if (std::array<int, 2> ends = {}; pipe2(ends.data(), O_CLOEXEC) == 0) {
        child.output = FileHandle(ends[0]);
        const FileHandle input(ends[1]);
        child.id = fork();
        if (child.id == 0) {
            close(ends[0]);
            serve_arrays(input.get(), path, unpacking);
        }
    }
    if (child.id < 0) {
        fail("cannot start a process to read {}: {}",
             display_name(path),
             std::strerror(errno));
    }
    Courier courier(child.output.get(), false);
    std::string refusal;
    Arrays arrays;
    courier.carry(refusal);
    courier.carry_all(arrays);
    if (!refusal.empty()) {
        refuse("{}", refusal);
    }
    return arrays;
}

} // namespace gr::irs
