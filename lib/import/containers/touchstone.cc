// SPDX-License-Identifier: GPL-3.0-or-later

// A network analyser's Touchstone file, of version 1 or 2.

#include "base/units.h"
#include "files/cell.h"
#include "import/containers/containers.h"

#include <algorithm>
#include <filesystem>

namespace gr::irs {
namespace {

constexpr int max_ports = 64;

//! A comma separates, unless it is the decimal mark.
Cells touchstone_words(std::string_view text)
{
    const bool decimal_comma = text.find('.') == text.npos &&
                               text.find(", ") == text.npos &&
                               text.find_first_of(" \t;|") != text.npos;
    const char* const separators =
        decimal_comma && text[0] != '#' ? " \t;|\"" : " \t;|\",";
    Cells words;
    for (std::size_t at = text.find_first_not_of(separators); at != text.npos;) {
        const std::size_t end = text.find_first_of(separators, at);
        words.push_back(text.substr(at, end - at));
        at = text.find_first_not_of(separators, end);
    }
    return words;
}

class Touchstone
{
public:
    explicit Touchstone(int ports) : d_ports(ports) {}

    //! Takes a line in lower case, without its comment. False once the data have ended.
    bool take(const std::string& text)
    {
        const Cells words = touchstone_words(text);
        if (words.empty() || text[0] == '[') {
            return words.empty() || take_keyword(folded(text));
        }
        if (words[0][0] == '#') {
            if (d_arrays.empty()) {
                take_options(touchstone_words(text.substr(text.find('#') + 1)));
            }
            return true;
        }
        const auto is_number = [](std::string_view word) {
            return to_number(word).has_value();
        };
        if (d_in_header ||
            (d_arrays.empty() && !std::all_of(words.begin(), words.end(), is_number))) {
            return true;
        }
        // Noise parameters follow the data of two ports, five numbers to a line.
        if (d_ports == 2 && !d_arrays.empty() && d_numbers.empty() && words.size() == 5 &&
            to_number(words[0]).value_or(0) * d_hertz <= d_arrays[0].real.back()) {
            return false;
        }
        for (const std::string_view word : words) {
            const auto number = to_number(word);
            if (!number && word != "-inf" && word != "nan") {
                refuse("{} is no number", excerpt(word));
            }
            d_numbers.push_back(number.value_or(word == "nan" ? NAN : -INFINITY));
        }
        if (d_ports == 0) {
            refuse("no [Number of Ports] comes before the data");
        }
        // Each frequency starts a line, and in version 1 two ports need only that one.
        if (d_numbers.size() >= width() || (d_ports <= 2 && !d_version_2)) {
            add_frequency();
        }
        return true;
    }

    Arrays finish()
    {
        if (!d_numbers.empty() || d_arrays.empty()) {
            refuse("it holds no data, or ends within those of a frequency");
        }
        for (Array& array : d_arrays) {
            array.shape = { array.real.size() };
        }
        return std::move(d_arrays);
    }

private:
    std::size_t width() const { return 1 + 2 * d_ports * d_ports; }

    bool take_keyword(const std::string& text)
    {
        const std::string key = text.substr(0, text.find(']') + 1);
        const std::string value = text.substr(key.size());
        if (key == "[version]") {
            d_version_2 = d_in_header = true;
        } else if (key == "[networkdata]") {
            d_in_header = false;
        } else if (key == "[numberofports]" && d_arrays.empty()) {
            d_ports = in_range("the number of ports",
                               to_number(digits_in(value)).value_or(0),
                               1,
                               max_ports);
        } else if (key == "[two-portdataorder]") {
            d_by_column = value.find("21_12") != value.npos;
        } else if (key == "[matrixformat]" && value.find("full") == value.npos) {
            refuse("only a full matrix of S-parameters is read");
        }
        return key != "[end]" && key != "[noisedata]";
    }

    void take_options(const Cells& words)
    {
        const std::map<std::string_view, double> hertz = {
            { "hz", 1 }, { "khz", 1e3 }, { "mhz", 1e6 }, { "ghz", 1e9 }
        };
        const auto known = [&](std::string_view word) {
            return hertz.count(word) > 0 || word == "ri" || word == "ma" ||
                   word == "db" || word.size() == 1 || to_number(word);
        };
        // Any other word makes the line a comment.
        if (!std::all_of(words.begin(), words.end(), known)) {
            return;
        }
        for (const std::string_view word : words) {
            if (hertz.count(word) > 0) {
                d_hertz = hertz.at(word);
            } else if (word == "ri" || word == "ma" || word == "db") {
                d_format = word;
            } else if (word == "y" || word == "z" || word == "h" || word == "g") {
                refuse("it holds {} parameters, expected S", excerpt(word));
            }
        }
    }

    void add_frequency()
    {
        if (d_numbers.size() != width()) {
            refuse("{} for a frequency, expected {} for {}",
                   counted(d_numbers.size(), "number"),
                   width(),
                   counted(d_ports, "port"));
        }
        if (d_arrays.empty()) {
            d_arrays.push_back({ "frequency" });
            for (int i = 0; i < d_ports * d_ports; ++i) {
                const bool turned = d_ports == 2 && d_by_column;
                const int row = 1 + (turned ? i % d_ports : i / d_ports);
                const int column = 1 + (turned ? i / d_ports : i % d_ports);
                d_arrays.push_back(
                    { fmt::format("S{}{}{}", row, d_ports > 9 ? "_" : "", column) });
            }
        }
        if ((d_arrays[0].real.size() + 1) * width() > max_array_values) {
            refuse("more than the limit of {} numbers", max_array_values);
        }
        // To a millihertz, so that 5.1 GHz and 5100 MHz are one number.
        d_arrays[0].real.push_back(std::round(d_numbers[0] * d_hertz * 1e3) / 1e3);
        for (std::size_t i = 1; i < d_arrays.size(); ++i) {
            const double first = d_numbers[2 * i - 1];
            const double second = d_numbers[2 * i];
            const double size = d_format == "db" ? std::sqrt(from_db(first)) : first;
            const bool polar = d_format != "ri";
            d_arrays[i].real.push_back(polar ? size * std::cos(second * pi / 180)
                                             : first);
            d_arrays[i].imaginary.push_back(polar ? size * std::sin(second * pi / 180)
                                                  : second);
        }
        d_numbers.clear();
    }

    int d_ports;
    double d_hertz = 1e9;
    std::string d_format = "ma";
    bool d_version_2 = false;
    bool d_in_header = false;
    bool d_by_column = true; //!< two ports come as S11, S21, S12, S22
    std::vector<double> d_numbers;
    Arrays d_arrays;
};

} // namespace

std::optional<int> touchstone_ports(const std::string& path)
{
    const std::string ending = lower(std::filesystem::path(path).extension().string());
    const std::string digits = digits_in(ending);
    const double ports = to_number(digits).value_or(0);
    if (ending == ".ts" ||
        (ending == ".s" + digits + "p" && ports >= 1 && ports <= max_ports)) {
        return ports;
    }
    return std::nullopt;
}

Arrays read_touchstone(TextFile& file, int ports)
{
    Touchstone touchstone(ports);
    while (const auto line = file.next()) {
        const std::string text = lower(trim(line->substr(0, line->find('!'))));
        try {
            if (!text.empty() && !touchstone.take(text)) {
                break;
            }
        } catch (const std::invalid_argument& error) {
            refuse("{}:{}: {}", file.name(), file.line(), error.what());
        }
    }
    return touchstone.finish();
}

} // namespace gr::irs
