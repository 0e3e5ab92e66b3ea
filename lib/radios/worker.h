// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <thread>

namespace gr::irs {

//! A thread for calls that may never return, so that the caller can give up on them.
class Worker
{
public:
    //! `name` is that of whoever is called, for the error.
    Worker(std::string name, double patience_s);
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    //! Waits for `action`, and throws what it throws. If it takes too long, this call and
    //! every later one fail. It then runs on, so it must own all that it uses.
    void run(std::function<void()> action);
    bool stuck() const { return d_stuck; }

private:
    struct Shared;

    const std::string d_name;
    const double d_patience_s;
    const std::shared_ptr<Shared> d_shared;
    bool d_stuck = false;
    std::thread d_thread;
};

} // namespace gr::irs
