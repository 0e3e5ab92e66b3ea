// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>
#include <fstream>
#include <map>
#include <sstream>
#include <vector>

//! The logic behind a virtual device's pins. virtual_gpiochip.cc gives the formats of its
//! wiring and its log.
class Board
{
public:
    Board(const std::string& wiring, const std::string& log) : d_log(log, std::ios::app)
    {
        std::istringstream words(wiring);
        words >> d_shape;
        std::size_t clocks = 0;
        if (d_shape == "shift") {
            words >> clocks >> d_clock >> d_latch;
        } else if (d_shape == "index") {
            words >> d_latch;
        }
        for (unsigned pin = 0; words >> pin;) {
            d_data.push_back(pin);
        }
        d_lanes.assign(d_data.size(), std::string(clocks, '0'));
    }

    long patterns() const { return d_patterns; }

    void drive(const std::vector<unsigned>& offsets,
               std::uint64_t bits,
               std::uint64_t mask,
               std::chrono::nanoseconds when =
                   std::chrono::steady_clock::now().time_since_epoch())
    {
        std::map<unsigned, bool> before = d_levels;
        for (std::size_t i = 0; i < offsets.size(); ++i) {
            if ((mask >> i) & 1) {
                d_levels[offsets[i]] = (bits >> i) & 1;
            }
        }
        const auto rose = [&](unsigned pin) { return d_levels[pin] && !before[pin]; };
        std::string sampled;
        for (const unsigned pin : d_data) {
            const bool moved = d_shape != "pins" && d_levels[pin] != before[pin];
            sampled += moved ? '?' : d_levels[pin] ? '1' : '0';
        }
        if (d_shape == "shift" && rose(d_clock)) {
            for (std::size_t lane = 0; lane < d_lanes.size(); ++lane) {
                d_lanes[lane] = d_lanes[lane].substr(1) + sampled[lane];
            }
        }
        // As on an HV5308, the outputs follow the registers while the latch is high.
        if (d_shape == "shift" &&
            (rose(d_latch) || (d_levels[d_latch] && rose(d_clock)))) {
            sampled.clear();
            for (const std::string& lane : d_lanes) {
                sampled += lane;
            }
            publish(sampled, when);
        } else if (d_shape == "pins" || (d_shape == "index" && rose(d_latch))) {
            publish(sampled, when);
        }
    }

private:
    void publish(const std::string& bits, std::chrono::nanoseconds when)
    {
        d_log << when.count() << ' ' << bits << '\n' << std::flush;
        ++d_patterns;
    }

    std::ofstream d_log;
    std::string d_shape;
    unsigned d_clock = 0;
    unsigned d_latch = 0;
    std::vector<unsigned> d_data;
    std::vector<std::string> d_lanes;
    std::map<unsigned, bool> d_levels;
    long d_patterns = 0;
};
