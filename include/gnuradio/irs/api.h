// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

//! Marks what the shared library exports. It needs no GNU Radio header, so the core can
//! use it.
#define IRS_API __attribute__((visibility("default")))
