// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gmock/gmock.h>

#include <stdexcept>

//! The statement throws std::invalid_argument, and the message names `cause`.
#define EXPECT_REFUSED(statement, cause)                                                 \
    EXPECT_THAT(                                                                         \
        [&] { statement; },                                                              \
        testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)))
