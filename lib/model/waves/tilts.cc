// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/tilts.h"

#include "base/units.h"
#include "model/lanes.h"

#include <fftw3.h>

#include <algorithm>
#include <mutex>

namespace gr::irs::model {
namespace {

//! After each row of a buffer. It keeps the rows from meeting in a few lines of the
//! cache.
constexpr int gap = 4;

//! At least `factor` times the side, and a size at which the FFT is fast.
int padded(int side, int factor)
{
    int size = 1;
    while (side > 1 && size < factor * side) {
        size *= 2;
    }
    return size >= 8 && size / 4 * 3 >= factor * side ? size / 4 * 3 : size;
}

//! products_n = a_n·b_n
void multiply(const Tilts::Value* a,
              const Tilts::Value* b,
              std::size_t count,
              Tilts::Value* products)
{
    constexpr std::size_t at_once = lane_count / 2;
    std::size_t n = 0;
    for (; n + at_once <= count; n += at_once) {
        const Lanes first = lanes_at(a + n);
        const Lanes second = lanes_at(b + n);
        store_at(first * shuffled<0, 0, 2, 2, 4, 4, 6, 6>(second, second) +
                     times_j(first) * shuffled<1, 1, 3, 3, 5, 5, 7, 7>(second, second),
                 products + n);
    }
    for (; n < count; ++n) {
        products[n] =
            a[n] * b[n].real() + Tilts::Value(-a[n].imag(), a[n].real()) * b[n].imag();
    }
}

} // namespace

//! Down the columns that hold elements, then along all rows.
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

    Fft(int filled_columns, int rows, int columns, std::size_t slots)
        : slot_size((rows * columns + 15) / 8 * 8),
          in(zeros((filled_columns + gap) * rows)),
          middle(zeros((rows + gap) * (columns + gap))),
          out(zeros(slots * slot_size))
    {
        // FFTW is fastest when it reads short transforms side by side, and long ones each
        // in one piece.
        const bool is_short = columns <= 64;
        const int next_row = is_short ? 1 : columns + gap;
        const int next_column = is_short ? rows + gap : 1;
        down = plan(rows,
                    filled_columns,
                    { in.get(), filled_columns + gap, 1 },
                    { middle.get(), next_row, next_column });
        along = plan(columns,
                     rows,
                     { middle.get(), next_column, next_row },
                     { out.get(), 1, columns });
    }

    std::size_t slot_size;
    Buffer in, middle, out;
    FftPlan down, along;
};

Tilts::Tilts(const Aperture& aperture, std::size_t slots, int per_beam)
    : d_rows(padded(aperture.grid().rows(), per_beam)),
      d_columns(padded(aperture.grid().columns(), per_beam)),
      d_row_rad(pi * aperture.grid().rows() / d_rows),
      d_column_rad(pi * aperture.grid().columns() / d_columns),
      d_fft(std::make_unique<Fft>(aperture.grid().columns(), d_rows, d_columns, slots))
{
    for (int n = 0; n < aperture.elements(); ++n) {
        const Grid::Place& place = aperture.grid().place(n);
        const std::size_t cell =
            place.row * (aperture.grid().columns() + gap) + place.column;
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
        for (const Stretch& stretch : d_stretches) {
            multiply(values, bend, stretch.length, d_fft->in.get() + stretch.cell);
            values += stretch.length;
            bend += stretch.length;
        }
    });
    fftwf_execute(d_fft->down.get());
    fftwf_execute_dft(
        d_fft->along.get(),
        reinterpret_cast<fftwf_complex*>(d_fft->middle.get()),
        reinterpret_cast<fftwf_complex*>(d_fft->out.get() + slot * d_fft->slot_size));
}

const Tilts::Value* Tilts::sums(std::size_t slot) const
{
    return d_fft->out.get() + slot * d_fft->slot_size;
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
    for (const int right : { 0, 1, d_columns - 1 }) {
        for (const int down : { 0, 1, d_rows - 1 }) {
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
