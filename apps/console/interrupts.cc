// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/interrupts.h"

#include <atomic>
#include <csignal>

namespace gr::irs::app {
namespace {

std::atomic<bool> interrupt_seen = false;

} // namespace

void catch_interrupts()
{
    struct sigaction action = {};
    action.sa_handler = [](int /*signal*/) { interrupt_seen = true; };
    action.sa_flags = SA_RESETHAND;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
}

bool interrupted() { return interrupt_seen; }

} // namespace gr::irs::app
