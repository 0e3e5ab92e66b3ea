// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/flags.h"

#include "base/checks.h"

#include <CLI/CLI.hpp>

#include <charconv>

namespace gr::irs::app {
namespace {

// CLI11's own conversions read 010 as octal, wrap −1 round to 2⁶⁴ − 1 and accept NaN.

void parse(const std::string& /*name*/, const std::string& text, std::string& target)
{
    target = text;
}

template <typename Number>
void parse(const std::string& name, const std::string& text, Number& target)
{
    const char* const end = text.data() + text.size();
    const auto [stop, error] =
        std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, target);
    if (error == std::errc::result_out_of_range) {
        refuse("{} is {}, which is out of range", name, text);
    }
    if (error != std::errc() || stop != end || !std::isfinite(target)) {
        refuse("{} is '{}', expected a {}number{}",
               name,
               text,
               std::is_integral_v<Number> ? "whole " : "",
               std::is_unsigned_v<Number> ? " from 0 up" : "");
    }
}

template <typename T>
void parse(const std::string& name, const std::string& text, std::optional<T>& target)
{
    parse(name, text, target.emplace());
}

template <typename T>
void parse(const std::string& name, const std::string& text, std::vector<T>& target)
{
    for (const std::string& item : CLI::detail::split(text, ',')) {
        parse(name, CLI::detail::trim_copy(item), target.emplace_back());
    }
}

template <typename T>
constexpr bool is_list = false;
template <typename T>
constexpr bool is_list<std::vector<T>> = true;

template <typename T>
const char* type_name(const T& /*target*/)
{
    return std::is_integral_v<T>         ? "INT"
           : std::is_floating_point_v<T> ? "NUMBER"
                                         : "TEXT";
}

template <typename T>
const char* type_name(const std::optional<T>& /*target*/)
{
    return type_name(T());
}

template <typename T>
const char* type_name(const std::vector<T>& /*target*/)
{
    return "A,B,...";
}

} // namespace

Flag Flag::required() { return Flag(d_option->required()->default_str("")); }

Flag Flag::one_of(const std::vector<std::string>& choices)
{
    return Flag(d_option->check(CLI::IsMember(choices)));
}

template <typename T>
Flag Flags::add(const std::string& name, T& target, const std::string& help)
{
    CLI::Option* option = nullptr;
    if constexpr (std::is_same_v<T, bool>) {
        option = d_app.add_flag(name, target, help);
    } else {
        const auto read = [name, &target](const CLI::results_t& texts) {
            target = T();
            for (const std::string& text : texts) {
                parse(name, text, target);
            }
            return true;
        };
        option = d_app.add_option(name, read, help)->type_name(type_name(target));
        if constexpr (is_list<T>) {
            option->take_all();
        } else if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
            option->default_str(fmt::format("{}", target));
        }
    }
    return Flag(option->group(d_section));
}

Flag Flags::add_repeated(const std::string& name,
                         std::vector<std::string>& target,
                         const std::string& help)
{
    const auto read = [&target](const CLI::results_t& texts) {
        target = texts;
        return true;
    };
    return Flag(d_app.add_option(name, read, help)
                    ->type_name("TEXT")
                    ->take_all()
                    ->group(d_section));
}

std::vector<std::string> Flags::given_in(const std::string& title) const
{
    std::vector<std::string> names;
    for (const CLI::Option* option : d_app.parse_order()) {
        if (option->get_group() == title) {
            names.push_back(option->get_name());
        }
    }
    return names;
}

template Flag Flags::add(const std::string&, bool&, const std::string&);
template Flag Flags::add(const std::string&, int&, const std::string&);
template Flag Flags::add(const std::string&, std::uint64_t&, const std::string&);
template Flag Flags::add(const std::string&, double&, const std::string&);
template Flag Flags::add(const std::string&, std::string&, const std::string&);
template Flag Flags::add(const std::string&, std::optional<int>&, const std::string&);
template Flag
Flags::add(const std::string&, std::optional<std::uint64_t>&, const std::string&);
template Flag Flags::add(const std::string&, std::optional<double>&, const std::string&);
template Flag
Flags::add(const std::string&, std::optional<std::string>&, const std::string&);
template Flag Flags::add(const std::string&, std::vector<double>&, const std::string&);
template Flag
Flags::add(const std::string&, std::vector<std::string>&, const std::string&);

ExitStatus dispatch(const std::vector<Subcommand>& subcommands, int argc, char** argv)
{
    CLI::App app("Aims an intelligent reflecting surface from received power alone.",
                 "gr_irs");
    app.set_version_flag("--version", IRS_VERSION);
    app.require_subcommand(0, 1);
    const char* const statuses =
        "Exit status: 0 done, 1 a device or the run failed, 2 bad usage or "
        "input,\n3 the data support no beam.";
    app.footer(fmt::format("Example:\n  gr_irs simulate\n\n{}", statuses));
    std::vector<std::pair<CLI::App*, Action>> actions;
    for (const Subcommand& subcommand : subcommands) {
        CLI::App* const parser = app.add_subcommand(subcommand.name, subcommand.summary);
        parser->footer(fmt::format("Example:\n  {}\n\n{}", subcommand.example, statuses));
        Flags flags(*parser);
        actions.emplace_back(parser, subcommand.declare(flags));
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return exit_done;
    } catch (const CLI::ParseError& error) {
        refuse("{}; see --help", error.what());
    }
    for (const auto& [parser, action] : actions) {
        if (parser->parsed()) {
            return action();
        }
    }
    fmt::print(stderr, "{}", app.help());
    return exit_bad_input;
}

} // namespace gr::irs::app
