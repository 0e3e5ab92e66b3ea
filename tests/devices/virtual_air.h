// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <chrono>
#include <complex>
#include <deque>
#include <fstream>
#include <string>
#include <vector>

inline double host_now_s()
{
    return std::chrono::duration<double>(
               std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

//! A hidden channel, whose surface follows a log of "TIME BITS" lines as they are
//! written. It shares no code with the library.
class Air
{
public:
    //! The channel file holds the bits per element, then the direct path and each
    //! element's as "(re,im)". With `ramp_s` the field moves linearly to each new value.
    Air(const std::string& channel, const std::string& log, double ramp_s)
        : d_log(log), d_ramp_s(ramp_s)
    {
        std::ifstream file(channel);
        file >> d_width >> d_direct;
        for (std::complex<double> path; file >> path;) {
            d_paths.push_back(path);
        }
        d_before = d_current.field = field_of(std::string(d_paths.size() * d_width, '0'));
    }

    void read_log()
    {
        for (std::string part; std::getline(d_log, part);) {
            d_line += part;
            if (!d_log.eof()) {
                const std::size_t space = d_line.find(' ');
                d_changes.push_back(
                    { std::stod(d_line) * 1e-9, field_of(d_line.substr(space + 1)) });
                d_line.clear();
            }
        }
        d_log.clear();
    }

    //! Times must not go back.
    std::complex<double> field_at(double host_s)
    {
        for (; !d_changes.empty() && d_changes.front().host_s <= host_s;
             d_changes.pop_front()) {
            d_before = d_current.field;
            d_current = d_changes.front();
        }
        const double progress =
            std::min(1.0, (host_s - d_current.host_s + 1e-12) / (d_ramp_s + 1e-12));
        return d_before + progress * (d_current.field - d_before);
    }

private:
    struct Change {
        double host_s = 0.0;
        std::complex<double> field;
    };

    std::complex<double> field_of(const std::string& bits) const
    {
        std::complex<double> field = d_direct;
        for (std::size_t n = 0; n < d_paths.size(); ++n) {
            const int state = std::stoi(bits.substr(n * d_width, d_width), nullptr, 2);
            field += d_paths[n] * std::polar(1.0, 2 * M_PI * state / (1 << d_width));
        }
        return field;
    }

    std::ifstream d_log;
    std::string d_line;
    double d_ramp_s;
    int d_width = 1;
    std::complex<double> d_direct;
    std::vector<std::complex<double>> d_paths;
    std::deque<Change> d_changes;
    Change d_current;
    std::complex<double> d_before;
};
