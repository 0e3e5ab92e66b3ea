// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>

namespace gr::irs::model {

constexpr int lane_count = 8;

//! Eight floats that are computed on together.
struct alignas(32) Lanes {
    using Vector = float __attribute__((vector_size(32)));
    Vector v = {};

    Lanes() = default;
    Lanes(const Vector& vector) : v(vector) {}
    Lanes(float x) : v{ x, x, x, x, x, x, x, x } {}

    //! Lanes 2i and 2i + 1 as one number.
    std::complex<float> pair(int i) const { return { v[2 * i], v[2 * i + 1] }; }
    void set_pair(int i, std::complex<float> value)
    {
        v[2 * i] = value.real();
        v[2 * i + 1] = value.imag();
    }
};

inline Lanes operator+(const Lanes& a, const Lanes& b) { return a.v + b.v; }
inline Lanes operator-(const Lanes& a, const Lanes& b) { return a.v - b.v; }
inline Lanes operator*(const Lanes& a, const Lanes& b) { return a.v * b.v; }
inline Lanes operator/(const Lanes& a, const Lanes& b) { return a.v / b.v; }
inline void operator+=(Lanes& a, const Lanes& b) { a.v += b.v; }
inline Lanes max(const Lanes& a, const Lanes& b) { return a.v > b.v ? a.v : b.v; }
inline Lanes min(const Lanes& a, const Lanes& b) { return a.v < b.v ? a.v : b.v; }

inline Lanes sqrt(const Lanes& a)
{
    Lanes root;
    for (int i = 0; i < lane_count; ++i) {
        root.v[i] = __builtin_sqrtf(a.v[i]);
    }
    return root;
}

inline double sum(const Lanes& a)
{
    double total = 0.0;
    for (int i = 0; i < lane_count; ++i) {
        total += a.v[i];
    }
    return total;
}

//! Each pair times j.
inline Lanes turned(const Lanes& a)
{
    const Lanes::Vector& v = a.v;
    return Lanes::Vector{ v[1], v[0], v[3], v[2], v[5], v[4], v[7], v[6] } *
           Lanes::Vector{ -1, 1, -1, 1, -1, 1, -1, 1 };
}

//! Both do the same operations in the same order, so their results agree to the bit.
enum class Instructions {
    portable, //!< what every processor of the target has: SSE2 on x86-64, NEON on ARM
    avx2,
};

#if defined(__x86_64__) || defined(__i386__)

inline Instructions fastest_instructions()
{
    return __builtin_cpu_supports("avx2") ? Instructions::avx2 : Instructions::portable;
}

template <typename Kernel>
[[gnu::target("avx2"), gnu::flatten]] void run_with_avx2(const Kernel& kernel)
{
    kernel();
}

#else

inline Instructions fastest_instructions() { return Instructions::portable; }

template <typename Kernel>
void run_with_avx2(const Kernel& kernel)
{
    kernel();
}

#endif

//! Compiles `kernel`, and all that it calls, once for each set of instructions.
template <typename Kernel>
[[gnu::flatten]] void run_with(Instructions instructions, const Kernel& kernel)
{
    if (instructions == Instructions::avx2) {
        run_with_avx2(kernel);
    } else {
        kernel();
    }
}

} // namespace gr::irs::model
