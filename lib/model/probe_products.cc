// SPDX-License-Identifier: GPL-3.0-or-later

// The products of a ProbeMatrix, by tables. probe_matrix.cc packs the codes that they
// read.

#include "model/probe_matrix.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

template <std::size_t Value>
using Count = std::integral_constant<std::size_t, Value>;

//! The entry for group `i` of a tile, from a row's two words.
Lanes& entry_at(Lanes* tables, std::uint64_t low, std::uint64_t high, std::size_t i)
{
    const auto half = static_cast<std::uint32_t>((i < 4 ? low : high) >> (i & 2) * 16);
    const std::size_t code = i % 2 == 0 ? half & 0xffff : half >> 16;
    return *reinterpret_cast<Lanes*>(reinterpret_cast<char*>(tables) +
                                     code * ProbeMatrix::code_unit_bytes);
}

} // namespace

void ProbeMatrix::set_states(const std::vector<Complex>& states)
{
    d_mean_responses.assign(columns(), 0.0);
    for (int n = 0; n < columns(); ++n) {
        for (std::size_t k = 0; k < d_levels; ++k) {
            d_mean_responses[n] += share(n, k) * states[k];
        }
        for (std::size_t k = 0; k < d_levels; ++k) {
            const std::complex<float> a(states[k] - d_mean_responses[n]);
            const std::complex<float> factors[] = { a, a, a * a, std::norm(a) };
            for (int i = 0; i < lane_count; ++i) { // in the order of Moments and Scores
                d_real_parts[n * d_levels + k].v[i] = factors[i / 2].real();
                d_imaginary_parts[n * d_levels + k].v[i] = factors[i / 2].imag();
            }
        }
    }
}

// Each entry is the sum of one cell from each column of the group.
void ProbeMatrix::fill_table(std::size_t group, Lanes* table) const
{
    const std::size_t levels = d_levels;
    const std::size_t size = d_table_size;
    const Lanes* cells = &d_cells[group * d_group_size * levels];
    for (std::size_t k = 0; k < levels; ++k) {
        table[k] = cells[k];
    }
    for (std::size_t filled = levels; filled < size; filled *= levels) {
        cells += levels;
        for (std::size_t k = levels; k-- > 0;) {
            const Lanes cell = cells[k];
#pragma GCC unroll 4
            for (std::size_t code = 0; code < filled; ++code) {
                table[k * filled + code] = table[code] + cell;
            }
        }
    }
}

// Sums the table over all columns of the group but one, for each in turn.
void ProbeMatrix::empty_table(std::size_t group, Lanes* table)
{
    const std::size_t levels = d_levels;
    Lanes* cells = &d_cells[(group + 1) * d_group_size * levels];
    for (std::size_t left = d_table_size / levels; left > 0; left /= levels) {
        cells -= levels;
        for (std::size_t k = 0; k < levels; ++k) {
            Lanes total;
#pragma GCC unroll 4
            for (std::size_t code = 0; code < left; ++code) {
                const Lanes entry = table[k * left + code];
                total += entry;
                if (k > 0) {
                    table[code] += entry;
                }
            }
            cells[k] = total;
        }
    }
}

// Calls kernel(first group, codes, groups). The last is a constant, so loops over it
// unroll.
template <typename Kernel>
void ProbeMatrix::for_each_tile(const Kernel& kernel) const
{
    for (std::size_t word = 0; word < d_words; word += 2) {
        const std::uint64_t* const codes = &d_codes[word * d_rows];
        if (word + 1 < d_words) {
            kernel(word * codes_per_word, codes, Count<tile_size>());
        } else {
            kernel(word * codes_per_word, codes, Count<codes_per_word>());
        }
    }
}

void ProbeMatrix::multiply(const std::vector<Moments>& by_column,
                           std::vector<Moments>& by_row)
{
    std::fill(by_row.begin(), by_row.end(), Moments());
    if (d_coupled) {
        d_coupled->add_product(by_column, by_row);
        return;
    }
    run_with(d_instructions, [&] {
        std::size_t cell = 0;
        for (int n = 0; n < columns(); ++n) {
            const Lanes value = lanes_of(by_column[n]);
            const Lanes across = times_j(value);
            for (std::size_t k = 0; k < d_levels; ++k, ++cell) {
                d_cells[cell] =
                    value * d_real_parts[cell] + across * d_imaginary_parts[cell];
            }
        }
        std::fill(d_cells.begin() + cell, d_cells.end(), Lanes());

        Lanes* const tables = d_tables.data();
        const std::size_t size = d_table_size;
        for_each_tile([&](std::size_t first, const std::uint64_t* codes, auto groups) {
            for (std::size_t i = 0; i < groups; ++i) {
                fill_table(first + i, tables + i * size);
            }
            for (Moments *row = by_row.data(), *end = row + d_rows; row < end;
                 ++row, codes += 2) {
                const auto term = [&, low = codes[0], high = codes[1]](std::size_t i) {
                    return entry_at(tables, low, high, i);
                };
                Lanes terms = (term(0) + term(1)) + (term(2) + term(3));
                if (groups == tile_size) {
                    terms += (term(4) + term(5)) + (term(6) + term(7));
                }
                store(lanes_of(*row) + terms, *row);
            }
        });
    });
}

void ProbeMatrix::multiply_adjoint(const std::vector<Scores>& by_row,
                                   std::vector<Scores>& by_column)
{
    if (d_coupled) {
        d_coupled->multiply_adjoint(by_row, by_column);
        return;
    }
    run_with(d_instructions, [&] {
        Lanes* const tables = d_tables.data();
        const std::size_t size = d_table_size;
        for_each_tile([&](std::size_t first, const std::uint64_t* codes, auto groups) {
            std::fill_n(tables, groups * size, Lanes());
            for (const Scores *row = by_row.data(), *end = row + d_rows; row < end;
                 ++row, codes += 2) {
                const std::uint64_t low = codes[0];
                const std::uint64_t high = codes[1];
                const Lanes value = lanes_of(*row);
#pragma GCC unroll 8
                for (std::size_t i = 0; i < groups.value; ++i) {
                    entry_at(tables, low, high, i) += value;
                }
            }
            for (std::size_t i = 0; i < groups; ++i) {
                empty_table(first + i, tables + i * size);
            }
        });

        std::size_t cell = 0;
        for (int n = 0; n < columns(); ++n) {
            Lanes along;
            Lanes across;
            for (std::size_t k = 0; k < d_levels; ++k, ++cell) {
                along += d_cells[cell] * d_real_parts[cell];
                across += d_cells[cell] * d_imaginary_parts[cell];
            }
            store(along - times_j(across), by_column[n]);
        }
    });
}

} // namespace gr::irs::model
