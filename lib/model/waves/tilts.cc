// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/tilts.h"

#include "base/units.h"

#include <fftw3.h>

#include <algorithm>
#include <mutex>

namespace gr::irs::model {
namespace {

//! At least twice the side, and a size at which the FFT is fast.
int padded(int side)
{
    int size = 1;
    while (side > 1 && size < 2 * side) {
        size *= 2;
    }
    return size >= 8 && size / 4 * 3 >= 2 * side ? size / 4 * 3 : size;
}

} // namespace

//! Along the rows that hold elements, then down all columns.
struct Tilts::Fft {
    struct Free {
        void operator()(Value* values) const { fftwf_free(values); }
        void operator()(fftwf_plan plan) const { fftwf_destroy_plan(plan); }
    };
    using Buffer = std::unique_ptr<Value, Free>;
    using FftPlan = std::unique_ptr<std::remove_pointer_t<fftwf_plan>, Free>;

    static Buffer zeros(std::size_t size)
    {
        Buffer buffer(reinterpret_cast<Value*>(fftwf_alloc_complex(size)));
        if (!buffer) {
            throw std::bad_alloc();
        }
        std::fill_n(buffer.get(), size, Value());
        return buffer;
    }

    //! `count` transforms of `length`, which begin `distance` apart.
    static FftPlan
    plan(int length, int count, int stride, int distance, Value* in, Value* out)
    {
        // GNU Radio's blocks may be planning too, under a lock of their own.
        static std::once_flag once;
        std::call_once(once, fftwf_make_planner_thread_safe);
        return FftPlan(fftwf_plan_many_dft(1,
                                           &length,
                                           count,
                                           reinterpret_cast<fftwf_complex*>(in),
                                           nullptr,
                                           stride,
                                           distance,
                                           reinterpret_cast<fftwf_complex*>(out),
                                           nullptr,
                                           stride,
                                           distance,
                                           FFTW_BACKWARD,
                                           FFTW_ESTIMATE));
    }

    Fft(int filled_rows, int rows, int columns)
        : in(zeros(filled_rows * columns)),
          middle(zeros(rows * columns)),
          out(zeros(rows * columns + 7)),
          along(plan(columns, filled_rows, 1, columns, in.get(), middle.get())),
          down(plan(rows, columns, columns, 1, middle.get(), out.get()))
    {
    }

    Buffer in, middle, out;
    FftPlan along, down;
};

Tilts::Tilts(const Aperture& aperture)
    : d_rows(padded(aperture.grid().rows())),
      d_columns(padded(aperture.grid().columns())),
      d_row_rad(pi * aperture.grid().rows() / d_rows),
      d_column_rad(pi * aperture.grid().columns() / d_columns),
      d_fft(std::make_unique<Fft>(aperture.grid().rows(), d_rows, d_columns))
{
    for (int n = 0; n < aperture.elements(); ++n) {
        const Grid::Place& place = aperture.grid().place(n);
        d_cells.push_back(place.row * d_columns + place.column);
    }
}

Tilts::Tilts(Tilts&&) noexcept = default;
Tilts& Tilts::operator=(Tilts&&) noexcept = default;
Tilts::~Tilts() = default;

const Tilts::Value* Tilts::transform(const Value* values, const Value* bend)
{
    Value* const in = d_fft->in.get();
    for (std::size_t n = 0; n < d_cells.size(); ++n) {
        const Value a = values[n];
        const Value b = bend[n];
        // Written out, since operator* also looks for infinities.
        in[d_cells[n]] = { a.real() * b.real() - a.imag() * b.imag(),
                           a.real() * b.imag() + a.imag() * b.real() };
    }
    fftwf_execute(d_fft->along.get());
    fftwf_execute(d_fft->down.get());
    return d_fft->out.get();
}

Shape Tilts::shape_at(std::size_t index, Shape bend) const
{
    const std::size_t row = index / d_columns;
    bend[tilt_x] = std::remainder(index % d_columns, d_columns) * d_column_rad;
    bend[tilt_y] = std::remainder(row, d_rows) * d_row_rad;
    return bend;
}

bool Tilts::is_peak(const std::vector<float>& scores, std::size_t index) const
{
    const int row = index / d_columns;
    const int column = index % d_columns;
    for (const int down : { 0, 1, d_rows - 1 }) {
        for (const int right : { 0, 1, d_columns - 1 }) {
            const int other =
                (row + down) % d_rows * d_columns + (column + right) % d_columns;
            if (scores[other] > scores[index]) {
                return false;
            }
        }
    }
    return true;
}

std::vector<Tilts::Value> rounded_paths_of(const Aperture& aperture, const Shape& shape)
{
    const std::vector<Complex> paths = aperture.paths_of(shape);
    return { paths.begin(), paths.end() };
}

} // namespace gr::irs::model
