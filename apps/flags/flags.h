// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
} // namespace CLI

namespace gr::irs::app {

enum ExitStatus {
    exit_done = 0,
    exit_failed = 1,
    exit_bad_input = 2,
    exit_no_effect = 3
};

class Flag
{
public:
    explicit Flag(CLI::Option* option) : d_option(option) {}
    Flag required();
    Flag one_of(const std::vector<std::string>& choices);

private:
    CLI::Option* d_option;
};

//! The flags of one subcommand. Only flags.cc includes CLI11, which is slow to compile.
class Flags
{
public:
    explicit Flags(CLI::App& app) : d_app(app) {}

    //! `T` is bool, int, std::uint64_t, double or std::string, an optional of the last
    //! four, or a comma-separated vector of double or std::string. A name without dashes
    //! is positional. The value that `target` holds now is the default.
    template <typename T>
    Flag add(const std::string& name, T& target, const std::string& help);

    //! A flag that may be given several times. Each value stays whole, commas too.
    Flag add_repeated(const std::string& name,
                      std::vector<std::string>& target,
                      const std::string& help);

    //! Starts a heading in the help for the flags that follow.
    void section(const std::string& title) { d_section = title; }

    //! Once the command line is read: the names of the flags under that heading that it
    //! holds.
    std::vector<std::string> given_in(const std::string& title) const;

private:
    CLI::App& d_app;
    std::string d_section = "Options";
};

//! Runs a subcommand once its flags are read. It throws std::invalid_argument for bad
//! input.
using Action = std::function<ExitStatus()>;

struct Subcommand {
    const char* name;
    const char* summary;
    Action (*declare)(Flags&);
    const char* example = ""; //!< a command line, which ends the help
};

//! Reads the command line and runs the subcommand it names.
ExitStatus dispatch(const std::vector<Subcommand>& subcommands, int argc, char** argv);

} // namespace gr::irs::app
