// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace gr::irs {

//! A folder that lasts as long as a test.
class Scratch
{
public:
    Scratch() : d_folder(std::filesystem::temp_directory_path() / "irs-test-XXXXXX")
    {
        if (mkdtemp(d_folder.data()) == nullptr) {
            throw std::runtime_error("cannot make " + d_folder);
        }
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch()
    {
        std::error_code ignored;
        std::filesystem::remove_all(d_folder, ignored);
    }

    std::string path(const std::string& name) const { return d_folder + "/" + name; }

    //! Returns the file's path.
    std::string write(const std::string& name, const std::string& text) const
    {
        std::ofstream(path(name), std::ios::binary) << text;
        return path(name);
    }

    std::string read(const std::string& name) const
    {
        std::ostringstream text;
        text << std::ifstream(path(name), std::ios::binary).rdbuf();
        return text.str();
    }

private:
    std::string d_folder;
};

} // namespace gr::irs
