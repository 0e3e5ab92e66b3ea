// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/aperture.h"

#include <memory>

namespace gr::irs::model {

//! Σ_n values_n·exp(j·phase_n) for every tilt at once, by a zero-padded 2-D FFT. Each
//! sum is right up to a phase that depends only on the
//! tilt.
class Tilts
{
public:
    using Value = std::complex<float>;

    //! It keeps the sums of `slots` transforms. At least `per_beam` tilts lie within the
    //! width of a beam.
    explicit Tilts(const Aperture& aperture, std::size_t slots = 1, int per_beam = 2);
    Tilts(Tilts&&) noexcept;
    Tilts& operator=(Tilts&&) noexcept;
    ~Tilts();

    std::size_t size() const { return static_cast<std::size_t>(d_rows) * d_columns; }

    //! Finds the sums of `values` times `bend`, which both have one number for each
    //! element.
    void transform(const Value* values, const Value* bend, std::size_t slot = 0);
    //! One for each tilt, and zeros up to a multiple of 8.
    const Value* sums(std::size_t slot = 0) const;

    //! `bend` with the tilt of that index.
    Shape shape_at(std::size_t index, Shape bend) const;

    //! True if no neighbouring tilt has a higher score.
    bool is_peak(const std::vector<float>& scores, std::size_t index) const;

private:
    struct Fft;
    //! Elements that follow each other in the FFT's input too.
    struct Stretch {
        std::size_t cell;
        std::size_t length;
    };

    int d_rows;
    int d_columns;
    double d_row_rad;    //!< a step of the index, as a factor of tilt_y
    double d_column_rad; //!< and of tilt_x
    std::vector<Stretch> d_stretches;
    std::unique_ptr<Fft> d_fft;
};

//! Aperture::paths_of() in single precision.
std::vector<Tilts::Value> rounded_paths_of(const Aperture& aperture, const Shape& shape);

} // namespace gr::irs::model
