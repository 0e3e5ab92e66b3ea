// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/tilts.h"

#include "base/units.h"
#include "model/lanes.h"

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

    struct Layout {
        Value* start;
        int stride;   //!< within a transform
        int distance; //!< between transforms
    };

    static FftPlan plan(int length, int count, const Layout& in, const Layout& out)
    {
        // GNU Radio's blocks may be planning too, under a lock of their own.
        static std::once_flag once;
        std::call_once(once, fftwf_make_planner_thread_safe);
        return FftPlan(fftwf_plan_many_dft(1,
                                           &length,
                                           count,
                                           reinterpret_cast<fftwf_complex*>(in.start),
                                           nullptr,
                                           in.stride,
                                           in.distance,
                                           reinterpret_cast<fftwf_complex*>(out.start),
                                           nullptr,
                                           out.stride,
                                           out.distance,
                                           FFTW_BACKWARD,
                                           FFTW_ESTIMATE));
    }

    // The first pass writes each column in one piece, so the tilts run by column, then
    // row. The gap of 4 keeps those pieces from meeting in a few lines of the cache.
    Fft(int filled_rows, int rows, int columns, std::size_t slots)
        : slot_size((rows * columns + 15) / 8 * 8),
          in(zeros(filled_rows * columns)),
          middle(zeros((rows + 4) * columns)),
          out(zeros(slots * slot_size)),
          along(plan(columns,
                     filled_rows,
                     { in.get(), 1, columns },
                     { middle.get(), rows + 4, 1 })),
          down(plan(rows, columns, { middle.get(), 1, rows + 4 }, { out.get(), 1, rows }))
    {
    }

    std::size_t slot_size;
    Buffer in, middle, out;
    FftPlan along, down;
};

Tilts::Tilts(const Aperture& aperture, std::size_t slots)
    : d_rows(padded(aperture.grid().rows())),
      d_columns(padded(aperture.grid().columns())),
      d_row_rad(pi * aperture.grid().rows() / d_rows),
      d_column_rad(pi * aperture.grid().columns() / d_columns),
      d_fft(std::make_unique<Fft>(aperture.grid().rows(), d_rows, d_columns, slots))
{
    for (int n = 0; n < aperture.elements(); ++n) {
        const Grid::Place& place = aperture.grid().place(n);
        const std::size_t cell = place.row * d_columns + place.column;
        if (n == 0 || cell != d_stretches.back().cell + d_stretches.back().length) {
            d_stretches.push_back({ cell, 0 });
        }
        ++d_stretches.back().length;
    }
}

Tilts::Tilts(Tilts&&) noexcept = default;
Tilts& Tilts::operator=(Tilts&&) noexcept = default;
Tilts::~Tilts() = default;

void Tilts::transform(const Value* values, const Value* bend, std::size_t slot)
{
    run_with(fastest_instructions(), [&] {
        const auto* a = reinterpret_cast<const float*>(values);
        const auto* b = reinterpret_cast<const float*>(bend);
        for (const Stretch& stretch : d_stretches) {
            auto* const in = reinterpret_cast<float*>(d_fft->in.get() + stretch.cell);
#pragma omp simd
            for (std::size_t i = 0; i < 2 * stretch.length; i += 2) {
                in[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
                in[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
            }
            a += 2 * stretch.length;
            b += 2 * stretch.length;
        }
    });
    fftwf_execute(d_fft->along.get());
    fftwf_execute_dft(
        d_fft->down.get(),
        reinterpret_cast<fftwf_complex*>(d_fft->middle.get()),
        reinterpret_cast<fftwf_complex*>(d_fft->out.get() + slot * d_fft->slot_size));
}

const Tilts::Value* Tilts::sums(std::size_t slot) const
{
    return d_fft->out.get() + slot * d_fft->slot_size;
}

Shape Tilts::shape_at(std::size_t index, Shape bend) const
{
    const std::size_t column = index / d_rows;
    bend[tilt_x] = std::remainder(column, d_columns) * d_column_rad;
    bend[tilt_y] = std::remainder(index % d_rows, d_rows) * d_row_rad;
    return bend;
}

bool Tilts::is_peak(const std::vector<float>& scores, std::size_t index) const
{
    const int column = index / d_rows;
    const int row = index % d_rows;
    for (const int right : { 0, 1, d_columns - 1 }) {
        for (const int down : { 0, 1, d_rows - 1 }) {
            const int other =
                (column + right) % d_columns * d_rows + (row + down) % d_rows;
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
