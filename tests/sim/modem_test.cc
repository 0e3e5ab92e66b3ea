// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/modem.h"

#include <gtest/gtest.h>

namespace gr::irs {
namespace {

TEST(Modem, AStepIsReportedLateSmoothedAndInWholeDb)
{
    Modem modem({ 0.1, 0.15, 0.5 }, 1);
    std::vector<double> reports;
    for (const double power : { 1.0, 1e4, 1e4, 1e4, 1e4, 1e4, 1e4 }) {
        reports.push_back(modem.report_dbm({ power }));
    }
    // The periods' means are 0, 0, 20, 40, 40, ... dB, and each moves the level half way.
    EXPECT_EQ(reports, (std::vector<double>{ -90, -90, -80, -65, -58, -54, -52 }));
}

TEST(Modem, MarkersComeAtTheirShareAndLeaveTheLevelAlone)
{
    Modem modem({ 0.1, 0.0, 0.5, 0.1 }, 1);
    int markers = 0;
    for (int i = 0; i < 10'000; ++i) {
        const double report = modem.report_dbm({ 1.0, 100.0 });
        markers += report == 0 ? 1 : 0;
        EXPECT_TRUE(report == 0 || report == -80) << report;
    }
    EXPECT_NEAR(markers, 1000, 120); // four standard deviations
}

} // namespace
} // namespace gr::irs
