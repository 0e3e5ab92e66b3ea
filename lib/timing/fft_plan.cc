// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/fft_plan.h"

#include <fftw3.h>

#include <mutex>

namespace gr::irs {

FftPlan::FftPlan(std::complex<float>* from,
                 std::complex<float>* to,
                 std::size_t size,
                 Direction direction)
    : d_plan(nullptr, fftwf_destroy_plan)
{
    // GNU Radio's blocks may be planning too, under a lock of their own.
    static std::once_flag once;
    std::call_once(once, fftwf_make_planner_thread_safe);
    d_plan.reset(fftwf_plan_dft_1d(size,
                                   reinterpret_cast<fftwf_complex*>(from),
                                   reinterpret_cast<fftwf_complex*>(to),
                                   direction == forward ? FFTW_FORWARD : FFTW_BACKWARD,
                                   FFTW_ESTIMATE));
}

void FftPlan::run() const { fftwf_execute(d_plan.get()); }

} // namespace gr::irs
