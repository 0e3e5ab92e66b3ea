// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/json_document.h"

#include <string>
#include <vector>

namespace gr::irs {

//! The most numbers that a file of arrays may unpack to; they then take 256 MiB.
constexpr std::size_t max_array_values = 32 << 20;
constexpr std::size_t max_variables = 4096;

//! A variable of a binary file. The last axis runs fastest.
struct Array {
    std::string name = {};
    std::vector<std::size_t> shape = {};
    std::vector<double> real = {};
    std::vector<double> imaginary = {};  //!< empty unless complex
    std::vector<std::string> texts = {}; //!< in place of numbers
    bool single = false;                 //!< the numbers were stored in single precision
    std::string unreadable = {};         //!< what it is, if neither numbers nor texts
};

using Arrays = std::vector<Array>;

//! The variables that "FILE:A,B" names, and what is left of the limit on their size.
class Unpacking
{
public:
    explicit Unpacking(const std::string& list = "");

    bool wants(const std::string& variable) const;
    //! Call before making room for an array. Returns how many values `shape` holds, and
    //! refuses it if, at `weight` numbers each, they pass the limit.
    std::size_t admit(const std::string& variable,
                      const std::vector<std::size_t>& shape,
                      double weight = 1);
    //! Refuses a name in the list that none of the arrays has.
    void check_found(const Arrays& arrays) const;

private:
    std::vector<std::string> d_names;
    double d_values = 0;
    std::size_t d_arrays = 0;
};

//! For each value of an array in turn, the last axis fastest: Σ index · stride.
class Walk
{
public:
    Walk(std::vector<std::size_t> shape, std::vector<std::size_t> strides);
    std::size_t next();

private:
    std::vector<std::size_t> d_shape, d_strides, d_index;
    std::size_t d_offset = 0;
};

//! Of values that lie `step` apart along the first axis, or along the last.
std::vector<std::size_t> strides_of(const std::vector<std::size_t>& shape,
                                    bool first_fastest,
                                    std::size_t step = 1);

} // namespace gr::irs
