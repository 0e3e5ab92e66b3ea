// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/dense_matrix.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

//! Eight Moments or Scores, with a Lanes for each of their floats.
using Members = std::array<Lanes, lane_count>;

//! The rows whose entries stay in the first-level cache while each block is summed.
constexpr std::size_t cached_rows = 32;

//! Adds each member of `values`, times its own factor of a, to that of `sums`.
void add_terms(const ComplexLanes& a, const Members& values, Members& sums)
{
    const auto add = [&](int i, const ComplexLanes& factor) {
        const ComplexLanes term = factor * ComplexLanes(values[i], values[i + 1]);
        sums[i] += term.re;
        sums[i + 1] += term.im;
    };
    add(0, a);
    add(2, a);
    add(4, a * a);
    sums[6] += (a.re * a.re + a.im * a.im) * values[6];
}

} // namespace

DenseMatrix::DenseMatrix(std::size_t rows,
                         int columns,
                         const RowWriter& write,
                         Instructions instructions)
    : d_instructions(instructions),
      d_rows(rows),
      d_blocks((columns + lane_count - 1) / lane_count),
      d_means(columns),
      d_entries(rows * d_blocks)
{
    std::vector<Entry> entries;
    const auto block_of = [&](std::size_t block) {
        const Lanes low = lanes_at(&entries[block * lane_count]);
        const Lanes high = lanes_at(&entries[block * lane_count + lane_count / 2]);
        return ComplexLanes(shuffled<0, 2, 4, 6, 8, 10, 12, 14>(low, high),
                            shuffled<1, 3, 5, 7, 9, 11, 13, 15>(low, high));
    };
    for (std::size_t t = 0; t < rows; ++t) {
        entries.assign(d_blocks * lane_count, 0.0F);
        write(t, entries);
        for (int n = 0; n < columns; ++n) {
            d_means[n] += entries[n];
        }
        for (std::size_t block = 0; block < d_blocks; ++block) {
            d_entries[t * d_blocks + block] = block_of(block);
        }
    }
    for (int n = 0; n < columns; ++n) {
        d_means[n] /= static_cast<double>(rows);
        entries[n] = -d_means[n];
    }
    for (std::size_t block = 0; block < d_blocks; ++block) {
        const ComplexLanes less_mean = block_of(block);
        for (std::size_t t = 0; t < rows; ++t) {
            d_entries[t * d_blocks + block] += less_mean;
        }
    }
}

void DenseMatrix::add_product(const std::vector<Moments>& by_column,
                              std::vector<Moments>& by_row) const
{
    std::vector<Members> values(d_blocks);
    run_with(d_instructions, [&] {
        for (int n = 0; n < columns(); ++n) {
            values[n / lane_count][n % lane_count] = lanes_of(by_column[n]);
        }
        for (Members& block : values) {
            block = transposed(block);
        }
        for (std::size_t t = 0; t < d_rows; ++t) {
            Members sums;
            for (std::size_t block = 0; block < d_blocks; ++block) {
                add_terms(d_entries[t * d_blocks + block], values[block], sums);
            }
            Lanes total = lanes_of(by_row[t]);
            for (const Lanes& part : transposed(sums)) {
                total += part;
            }
            store(total, by_row[t]);
        }
    });
}

void DenseMatrix::multiply_adjoint(const std::vector<Scores>& by_row,
                                   std::vector<Scores>& by_column) const
{
    std::vector<Members> totals(d_blocks);
    run_with(d_instructions, [&] {
        std::array<Members, cached_rows> values;
        for (std::size_t first = 0; first < d_rows; first += cached_rows) {
            const std::size_t rows = std::min(cached_rows, d_rows - first);
            for (std::size_t t = 0; t < rows; ++t) {
                const Lanes row = lanes_of(by_row[first + t]);
                for (int i = 0; i < lane_count; ++i) {
                    values[t][i] = row.v[i];
                }
            }
            for (std::size_t block = 0; block < d_blocks; ++block) {
                Members sums = totals[block];
                for (std::size_t t = 0; t < rows; ++t) {
                    const ComplexLanes& a = d_entries[(first + t) * d_blocks + block];
                    add_terms({ a.re, 0.0F - a.im }, values[t], sums);
                }
                totals[block] = sums;
            }
        }
        for (Members& block : totals) {
            block = transposed(block);
        }
        for (int n = 0; n < columns(); ++n) {
            store(totals[n / lane_count][n % lane_count], by_column[n]);
        }
    });
}

} // namespace gr::irs::model
