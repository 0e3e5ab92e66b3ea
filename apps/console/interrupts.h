// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::irs::app {

//! From now on Ctrl-C and SIGTERM only set a flag and break off a blocking read. A second
//! one ends the process.
void catch_interrupts();
bool interrupted();

} // namespace gr::irs::app
