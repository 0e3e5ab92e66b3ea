// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/open_link.h"

#include <gmock/gmock.h>

//! The statement throws std::runtime_error, and the message names `cause`.
#define EXPECT_FAILURE(statement, cause)                                                 \
    EXPECT_THAT([&] { statement; },                                                      \
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr(cause)))

namespace gr::irs {

struct Served {
    std::vector<Applied> reports;
    std::vector<std::string> warnings;
};

//! Serves `probes` on this thread until each is reported. Throws the link's failure.
inline Served serve_all(Link& link, const std::vector<Probe>& probes)
{
    Served served;
    Mailbox mailbox(
        [&](const Applied& applied) {
            served.reports.push_back(applied);
            if (served.reports.size() == probes.size()) {
                throw Stopped();
            }
        },
        [&](const std::string& text) { served.warnings.push_back(text); });
    for (const Probe& probe : probes) {
        mailbox.push(probe);
    }
    try {
        link.serve(mailbox);
    } catch (const Stopped&) {
        return served;
    }
    throw std::logic_error("the link returned");
}

//! Probe i has the states i, 1, 2, 3, where i counts round from 0 to 3.
inline std::vector<Probe> counting_probes(int count, double hold_s = 0.0)
{
    std::vector<Probe> probes(count);
    for (int i = 0; i < count; ++i) {
        probes[i].configuration = { static_cast<std::uint8_t>(i % 4), 1, 2, 3 };
        probes[i].sequence = i + 1;
        probes[i].hold_s = hold_s;
    }
    return probes;
}

} // namespace gr::irs
