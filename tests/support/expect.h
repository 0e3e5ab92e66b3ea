// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gmock/gmock.h>

#include <stdexcept>

//! The statement throws std::invalid_argument, and the message names `cause`.
#define EXPECT_REFUSED(statement, cause)                                                 \
    EXPECT_THAT(                                                                         \
        [&] { statement; },                                                              \
        testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)))

//! For a test of many trials or of a long run. It runs no code that quicker tests
//! do not, and a sanitizer or an emulator makes it twenty times slower.
#ifdef IRS_SLOWED
#define SKIP_IF_SLOWED() GTEST_SKIP()
#else
#define SKIP_IF_SLOWED() static_cast<void>(0)
#endif
