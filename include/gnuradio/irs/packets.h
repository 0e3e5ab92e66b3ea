// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>

#include <complex>
#include <string>
#include <vector>

namespace gr::irs {

//! How to tell our link's packets from a neighbour's. Give one of the two. With neither,
//! every burst counts. docs/reference/links.md explains it.
struct OwnPackets {
    //! The samples with which each of ours begins, at the receiver's sample rate.
    std::vector<std::complex<float>> preamble = {};
    //! The key of the stream tags that mark ours. A value of true opens a gate and false
    //! closes it, an integer is the packet's length in samples, and with any other value
    //! the packet lasts as long as its power does.
    std::string tag = {};
};

//! Reads a preamble from a file of complex float32 samples. One that cannot be read or
//! cannot be a preamble throws std::invalid_argument.
IRS_API std::vector<std::complex<float>> read_preamble(const std::string& path);

} // namespace gr::irs
