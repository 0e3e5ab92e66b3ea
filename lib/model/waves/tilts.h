// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/aperture.h"

#include <memory>

namespace gr::irs::model {

//! Σ_n values_n·exp(j·phase_n) for every tilt at once, by a zero-padded 2-D FFT. The
//! tilts lie half a beam apart. Each sum is right up to a phase that depends only on the
//! tilt.
class Tilts
{
public:
    using Value = std::complex<float>;

    explicit Tilts(const Aperture& aperture);
    Tilts(Tilts&&) noexcept;
    Tilts& operator=(Tilts&&) noexcept;
    ~Tilts();

    std::size_t size() const { return static_cast<std::size_t>(d_rows) * d_columns; }

    //! The sums of `values` times `bend`, which both have one number for each element.
    //! They are valid until the next call, and zeros fill them up to a multiple of 8.
    const Value* transform(const Value* values, const Value* bend);

    //! `bend` with the tilt of that index.
    Shape shape_at(std::size_t index, Shape bend) const;

    //! True if no neighbouring tilt has a higher score.
    bool is_peak(const std::vector<float>& scores, std::size_t index) const;

private:
    struct Fft;

    int d_rows;
    int d_columns;
    double d_row_rad;                 //!< a step of the index, as a factor of tilt_y
    double d_column_rad;              //!< and of tilt_x
    std::vector<std::size_t> d_cells; //!< of each element in the padded grid
    std::unique_ptr<Fft> d_fft;
};

//! Aperture::paths_of() in single precision.
std::vector<Tilts::Value> rounded_paths_of(const Aperture& aperture, const Shape& shape);

} // namespace gr::irs::model
