// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <memory>

struct fftwf_plan_s;

namespace gr::irs {

//! FFTW's unscaled transform from one vector into another of the same size. Their values
//! must stay where they are for as long as it exists.
class FftPlan
{
public:
    enum Direction { forward, backward };

    template <typename Vector>
    FftPlan(Vector& from, Vector& to, Direction direction = forward)
        : FftPlan(from.data(), to.data(), from.size(), direction)
    {
    }

    void run() const;

private:
    FftPlan(std::complex<float>* from,
            std::complex<float>* to,
            std::size_t size,
            Direction direction);

    std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan_s*)> d_plan;
};

} // namespace gr::irs
