// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstring>

namespace gr::irs::model {

constexpr int lane_count = 8;

//! Eight floats that are computed on together. docs/theory/performance.md says why they
//! are not a library's.
struct alignas(32) Lanes {
    using Vector = float __attribute__((vector_size(32)));
    Vector v = {};

    Lanes() = default;
    Lanes(const Vector& vector) : v(vector) {}
    Lanes(float x) : v{ x, x, x, x, x, x, x, x } {}
};

inline Lanes operator+(const Lanes& a, const Lanes& b) { return a.v + b.v; }
inline Lanes operator-(const Lanes& a, const Lanes& b) { return a.v - b.v; }
inline Lanes operator*(const Lanes& a, const Lanes& b) { return a.v * b.v; }
inline Lanes operator/(const Lanes& a, const Lanes& b) { return a.v / b.v; }
inline void operator+=(Lanes& a, const Lanes& b) { a.v += b.v; }

//! The compiler makes this loop into whichever vector instructions it has. If it unrolled
//! the loop first, or compared whole Vectors without AVX, it would go float by float.
template <typename Function>
Lanes lane_by_lane(const Lanes& a, const Lanes& b, const Function& function)
{
    Lanes result;
#if !defined(__clang__)
#pragma GCC unroll 1
#endif
    for (int i = 0; i < lane_count; ++i) {
        result.v[i] = function(a.v[i], b.v[i]);
    }
    return result;
}

inline Lanes max(const Lanes& a, const Lanes& b)
{
    return lane_by_lane(a, b, [](float x, float y) { return x > y ? x : y; });
}

inline Lanes min(const Lanes& a, const Lanes& b)
{
    return lane_by_lane(a, b, [](float x, float y) { return x < y ? x : y; });
}

inline Lanes sqrt(const Lanes& a)
{
    return lane_by_lane(a, a, [](float x, float /*same*/) { return __builtin_sqrtf(x); });
}

inline double sum(const Lanes& a)
{
    double total = 0.0;
    for (int i = 0; i < lane_count; ++i) {
        total += a.v[i];
    }
    return total;
}

//! A struct of eight floats, as Lanes.
template <typename Struct>
Lanes lanes_of(const Struct& from)
{
    static_assert(sizeof from == sizeof(Lanes));
    Lanes lanes;
    std::memcpy(&lanes.v, &from, sizeof from);
    return lanes;
}

template <typename Struct>
void store(const Lanes& lanes, Struct& to)
{
    static_assert(sizeof to == sizeof(Lanes));
    using Anything [[gnu::may_alias]] = Lanes::Vector;
    *reinterpret_cast<Anything*>(&to) = lanes.v;
}

//! Eight floats or four complex numbers in a row, as Lanes.
template <typename Number>
Lanes lanes_at(const Number* from)
{
    Lanes lanes;
    std::memcpy(&lanes.v, from, sizeof lanes.v);
    return lanes;
}

template <typename Number>
void store_at(const Lanes& lanes, Number* to)
{
    // GCC would split a memcpy() in two, by way of the stack.
    struct [[gnu::packed, gnu::may_alias]] Unaligned { Lanes::Vector v; };
    reinterpret_cast<Unaligned*>(to)->v = lanes.v;
}

//! Eight complex numbers.
struct ComplexLanes {
    Lanes re;
    Lanes im;

    ComplexLanes() = default;
    ComplexLanes(const Lanes& real, const Lanes& imaginary) : re(real), im(imaginary) {}
    ComplexLanes(std::complex<float> z) : re(z.real()), im(z.imag()) {}
};

inline ComplexLanes operator+(const ComplexLanes& a, const ComplexLanes& b)
{
    return { a.re + b.re, a.im + b.im };
}
inline ComplexLanes operator*(const ComplexLanes& a, const ComplexLanes& b)
{
    return { a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re };
}
inline void operator+=(ComplexLanes& a, const ComplexLanes& b) { a = a + b; }

//! Picks from the sixteen floats of `a` and then `b`.
template <int... Picks>
Lanes shuffled(const Lanes& a, const Lanes& b)
{
#if defined(__clang__)
    return __builtin_shufflevector(a.v, b.v, Picks...);
#else
    using Indices = int __attribute__((vector_size(32)));
    return __builtin_shuffle(a.v, b.v, Indices{ Picks... });
#endif
}

//! Four complex numbers, each times j.
inline Lanes times_j(const Lanes& a)
{
    return shuffled<1, 0, 3, 2, 5, 4, 7, 6>(a, a) *
           Lanes::Vector{ -1, 1, -1, 1, -1, 1, -1, 1 };
}

//! Of an 8×8 matrix: single floats, then pairs, then halves change places.
inline std::array<Lanes, lane_count> transposed(const std::array<Lanes, lane_count>& rows)
{
    std::array<Lanes, lane_count> a;
    std::array<Lanes, lane_count> b;
    for (const int i : { 0, 2, 4, 6 }) {
        a[i] = shuffled<0, 8, 1, 9, 4, 12, 5, 13>(rows[i], rows[i + 1]);
        a[i + 1] = shuffled<2, 10, 3, 11, 6, 14, 7, 15>(rows[i], rows[i + 1]);
    }
    for (const int i : { 0, 2, 4, 6 }) {
        const int from = i / 4 * 4 + i / 2 % 2;
        b[i] = shuffled<0, 1, 8, 9, 4, 5, 12, 13>(a[from], a[from + 2]);
        b[i + 1] = shuffled<2, 3, 10, 11, 6, 7, 14, 15>(a[from], a[from + 2]);
    }
    for (const int i : { 0, 1, 2, 3 }) {
        a[i] = shuffled<0, 1, 2, 3, 8, 9, 10, 11>(b[i], b[i + 4]);
        a[i + 4] = shuffled<4, 5, 6, 7, 12, 13, 14, 15>(b[i], b[i + 4]);
    }
    return a;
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
