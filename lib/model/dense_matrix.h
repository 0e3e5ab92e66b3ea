// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lanes.h"
#include "model/moments.h"
#include "surface/surface.h"

#include <functional>

namespace gr::irs::model {

//! A matrix with the products of ProbeMatrix, for entries that no table holds. Each
//! column is less its mean.
class DenseMatrix
{
public:
    using Entry = std::complex<float>;
    //! Writes the entries of one row, which start as zeros.
    using RowWriter = std::function<void(std::size_t row, std::vector<Entry>& entries)>;

    DenseMatrix(std::size_t rows,
                int columns,
                const RowWriter& write,
                Instructions instructions);

    int columns() const { return static_cast<int>(d_means.size()); }
    const std::vector<Complex>& means() const { return d_means; }
    Entry at(std::size_t row, int column) const
    {
        const ComplexLanes& block = d_entries[row * d_blocks + column / lane_count];
        return { block.re.v[column % lane_count], block.im.v[column % lane_count] };
    }

    //! by_row[t] += Σ_n a_tn·by_column[n]
    void add_product(const std::vector<Moments>& by_column,
                     std::vector<Moments>& by_row) const;

    //! by_column[n] = Σ_t conj(a_tn)·by_row[t]
    void multiply_adjoint(const std::vector<Scores>& by_row,
                          std::vector<Scores>& by_column) const;

private:
    Instructions d_instructions;
    std::size_t d_rows;
    std::size_t d_blocks; //!< of eight columns
    std::vector<Complex> d_means;
    std::vector<ComplexLanes> d_entries; //!< by row, then block
};

} // namespace gr::irs::model
