// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/picture.h"

#include "base/checks.h"
#include "base/file_handle.h"
#include "files/cell.h"
#include "files/output.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

namespace gr::irs::app {
namespace {

#include "draw.inc"

} // namespace

void check_picture(const char* flag, const std::string& path, bool force)
{
    const std::string extension = lower(std::filesystem::path(path).extension().string());
    if (extension != ".png" && extension != ".svg" && extension != ".pdf") {
        refuse("{} is {}, expected a name that ends in .png, .svg or .pdf",
               flag,
               excerpt(path));
    }
    check_can_save(path, force);
}

void draw_picture(const std::string& output,
                  const std::string& title,
                  const std::string& data,
                  std::vector<std::string> arguments)
{
    const FileHandle input(memfd_create("plot", 0));
    if (!input || !write_all(input.get(), data) || lseek(input.get(), 0, SEEK_SET) != 0 ||
        dup2(input.get(), STDIN_FILENO) < 0) {
        fail("cannot pass the data to Python: {}", std::strerror(errno));
    }
    // -c puts the current folder on the path, where a user's random.py would shadow
    // Python's.
    const std::string program =
        "import sys, types\n"
        "sys.path = [folder for folder in sys.path if folder]\n"
        "while sys.argv[1] != '--':\n"
        "    name, text = sys.argv.pop(1), sys.argv.pop(1)\n"
        "    sys.modules[name] = module = types.ModuleType(name)\n"
        "    exec(compile(text, name, 'exec'), vars(module))\n"
        "module.main(*sys.argv[2:])\n";
    arguments.insert(arguments.begin(), { "--", output, printable(title) });
    arguments.insert(arguments.begin(), std::begin(modules), std::end(modules));
    // A wheel cannot know its Python until it is installed, so its launcher names that.
    const char* const named = std::getenv("GR_IRS_PYTHON");
    const char* const interpreter = named != nullptr ? named : python;
    arguments.insert(arguments.begin(), { interpreter, "-X", "utf8", "-c", program });
    std::vector<char*> pointers(arguments.size() + 1);
    std::transform(arguments.begin(),
                   arguments.end(),
                   pointers.begin(),
                   [](std::string& text) { return text.data(); });
    execvp(interpreter, pointers.data());
    fail("cannot start {}: {}", interpreter, std::strerror(errno));
}

} // namespace gr::irs::app
