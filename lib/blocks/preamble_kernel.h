// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/fft_plan.h"

#include <volk/volk_alloc.hh>

#include <complex>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace gr::irs {

constexpr std::size_t longest_preamble = 1 << 16;

//! Throws if these samples cannot serve as a preamble.
void check_preamble(const std::vector<std::complex<float>>& preamble);

/*!
 * Finds a preamble in a stream, at any carrier offset and any power.
 *
 * 1. The product of each sample with the conjugate of an earlier one turns an offset into
 *    a constant phase. One matched filter on these products gives the candidates.
 * 2. A candidate's samples are multiplied by the preamble's conjugate. It is a preamble
 *    if one line of their spectrum holds more of their energy than noise would.
 */
class PreambleKernel
{
public:
    using Sample = std::complex<float>;

    explicit PreambleKernel(const std::vector<Sample>& preamble);

    //! Adds the number of each preamble's first sample to `starts`, counted from the
    //! first that was fed. One is found a preamble's length after its end.
    void
    feed(const Sample* samples, std::size_t count, std::deque<std::uint64_t>& starts);

private:
    struct Match {
        std::uint64_t start;
        float share;
    };

    std::size_t
    search(const Sample* samples, std::size_t count, std::deque<std::uint64_t>& starts);
    void filter(const Sample* samples, std::size_t count);
    float share_in_one_line(const Sample* samples);
    void try_start(const Sample* samples,
                   std::uint64_t start,
                   std::deque<std::uint64_t>& starts);
    void confirm_before(std::uint64_t start, std::deque<std::uint64_t>& starts);

    volk::vector<Sample> d_preamble; //!< of energy 1
    std::size_t d_lag;
    float d_candidate_share;
    float d_match_share;

    volk::vector<Sample> d_filter; //!< its spectrum
    volk::vector<Sample> d_products;
    volk::vector<Sample> d_spectrum;
    volk::vector<Sample> d_output;
    volk::vector<float> d_energies; //!< of the products
    volk::vector<float> d_scores;
    volk::vector<Sample> d_despread;
    volk::vector<Sample> d_lines;
    volk::vector<float> d_line_powers;
    FftPlan d_forward;
    FftPlan d_backward;
    FftPlan d_to_lines;

    std::vector<Sample> d_rest; //!< at which a preamble may yet begin
    std::uint64_t d_next = 0;   //!< the number of the first of those
    std::optional<Match> d_best;
};

} // namespace gr::irs
