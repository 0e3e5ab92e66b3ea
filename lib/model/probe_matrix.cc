// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/probe_matrix.h"

#include "base/random.h"

#include <algorithm>
#include <map>

namespace gr::irs::model {
namespace {

constexpr std::size_t tile_size = 8;
constexpr std::size_t largest_group_table = 64;

// A code is stored as its entry's distance from the tile's first, in the largest unit
// that an x86 address scales by. That halves the instructions of a lookup.
constexpr std::size_t code_unit_bytes = 8;
constexpr std::size_t units_per_entry = sizeof(Lanes) / code_unit_bytes;

Lanes& entry_at(Lanes* tables, std::size_t code)
{
    return *reinterpret_cast<Lanes*>(reinterpret_cast<char*>(tables) +
                                     code * code_unit_bytes);
}

} // namespace

ProbeMatrix::ProbeMatrix(const Surface& surface,
                         const std::uint8_t* probes,
                         std::size_t rows,
                         Instructions instructions)
    : d_instructions(instructions),
      d_rows(rows),
      d_levels(surface.levels()),
      d_column_of(surface.elements(), no_column),
      d_table_size(d_levels)
{
    // A table repays its filling only if it is read several times over.
    while (d_table_size * d_levels <= std::min(largest_group_table, rows / 4)) {
        d_table_size *= d_levels;
        ++d_group_size;
    }
    pack(probes, merge_elements(probes));
    set_states(surface.states());
}

// Returns the first element of each column. Elements are matched by a 64-bit random
// checksum of their states, since comparing them in pairs would take N²·T.
std::vector<int> ProbeMatrix::merge_elements(const std::uint8_t* probes)
{
    const std::size_t elements = d_column_of.size();
    std::vector<std::uint64_t> checksums(elements);
    std::uint64_t checksum_of_ones = 0;
    run_with(d_instructions, [&] {
        Random random(0, Purpose::method);
        std::uint64_t* const sums = checksums.data();
        for (std::size_t t = 0; t < d_rows; ++t) {
            const std::uint64_t key = random.bits();
            const std::uint8_t* const probe = probes + t * elements;
            checksum_of_ones += key;
            for (std::size_t n = 0, end = elements; n < end; ++n) {
                sums[n] += key * probe[n];
            }
        }
    });

    std::vector<int> leaders;
    std::map<std::uint64_t, int> columns;
    for (std::size_t n = 0; n < elements; ++n) {
        if (checksums[n] != checksum_of_ones * probes[n]) {
            const auto [entry, is_new] = columns.emplace(checksums[n], leaders.size());
            if (is_new) {
                leaders.push_back(n);
                d_members.push_back(0);
            }
            d_column_of[n] = entry->second;
            ++d_members[entry->second];
        }
    }
    return leaders;
}

void ProbeMatrix::pack(const std::uint8_t* probes, const std::vector<int>& leaders)
{
    const std::size_t tile_columns = tile_size * d_group_size;
    d_tiles = (leaders.size() + tile_columns - 1) / tile_columns;
    d_codes.resize(d_tiles * d_rows * tile_size);
    for (std::size_t i = 0; i < d_codes.size(); ++i) {
        d_codes[i] = i % tile_size * d_table_size * units_per_entry;
    }
    d_tables.resize(tile_size * d_table_size);
    d_cells.resize(d_tiles * tile_columns * d_levels);

    // Rows go in blocks, so that a block stays in the cache for all of its columns.
    constexpr std::size_t block = 64;
    const std::size_t elements = d_column_of.size();
    for (std::size_t first = 0; first < d_rows; first += block) {
        const std::size_t count = std::min(block, d_rows - first);
        std::size_t place = 1;
        for (std::size_t n = 0; n < leaders.size(); ++n) {
            place = n % d_group_size == 0 ? units_per_entry : place * d_levels;
            const std::size_t group = n / d_group_size;
            const std::uint8_t* const states = probes + first * elements + leaders[n];
            std::uint16_t* const codes =
                &d_codes[(group / tile_size * d_rows + first) * tile_size +
                         group % tile_size];
            for (std::size_t t = 0; t < count; ++t) {
                codes[t * tile_size] += states[t * elements] * place;
            }
        }
    }

    d_real_parts.resize(leaders.size() * d_levels);
    d_imaginary_parts.resize(d_real_parts.size());
    std::vector<Lanes> unused(leaders.size());
    multiply_adjoint(std::vector<Lanes>(d_rows, 1.0F), unused);
    for (std::size_t cell = 0; cell < d_real_parts.size(); ++cell) {
        d_shares.push_back(d_cells[cell].v[0] / static_cast<double>(d_rows));
    }
}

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
            for (int i = 0; i < lane_count; ++i) {
                d_real_parts[n * d_levels + k].v[i] = factors[i / 2].real();
                d_imaginary_parts[n * d_levels + k].v[i] = factors[i / 2].imag();
            }
        }
    }
}

void ProbeMatrix::fill_table(std::size_t group, Lanes* table) const
{
    const Lanes* cells = &d_cells[group * d_group_size * d_levels];
    std::copy_n(cells, d_levels, table);
    for (std::size_t filled = d_levels; filled < d_table_size; filled *= d_levels) {
        cells += d_levels;
        for (std::size_t k = d_levels; k-- > 0;) {
            const Lanes cell = cells[k];
            for (std::size_t code = 0; code < filled; ++code) {
                table[k * filled + code] = table[code] + cell;
            }
        }
    }
}

// Sums the table over all columns of the group but one, for each in turn.
void ProbeMatrix::empty_table(std::size_t group, Lanes* table)
{
    Lanes* cells = &d_cells[(group + 1) * d_group_size * d_levels];
    for (std::size_t left = d_table_size / d_levels; left > 0; left /= d_levels) {
        cells -= d_levels;
        for (std::size_t k = 0; k < d_levels; ++k) {
            Lanes total;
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

void ProbeMatrix::multiply(const std::vector<Lanes>& by_column,
                           std::vector<Lanes>& by_row)
{
    run_with(d_instructions, [&] {
        std::size_t cell = 0;
        for (int n = 0; n < columns(); ++n) {
            const Lanes value = by_column[n];
            const Lanes across = turned(value);
            for (std::size_t k = 0; k < d_levels; ++k, ++cell) {
                d_cells[cell] =
                    value * d_real_parts[cell] + across * d_imaginary_parts[cell];
            }
        }
        std::fill(d_cells.begin() + cell, d_cells.end(), Lanes());
        std::fill(by_row.begin(), by_row.end(), Lanes());

        Lanes* const tables = d_tables.data();
        const std::size_t size = d_table_size;
        const std::uint16_t* codes = d_codes.data();
        for (std::size_t tile = 0; tile < d_tiles; ++tile) {
            for (std::size_t i = 0; i < tile_size; ++i) {
                fill_table(tile * tile_size + i, tables + i * size);
            }
            for (Lanes *row = by_row.data(), *end = row + d_rows; row < end;
                 ++row, codes += tile_size) {
                const auto term = [&](std::size_t i) {
                    return entry_at(tables, codes[i]);
                };
                *row += ((term(0) + term(1)) + (term(2) + term(3))) +
                        ((term(4) + term(5)) + (term(6) + term(7)));
            }
        }
    });
}

void ProbeMatrix::multiply_adjoint(const std::vector<Lanes>& by_row,
                                   std::vector<Lanes>& by_column)
{
    run_with(d_instructions, [&] {
        Lanes* const tables = d_tables.data();
        const std::size_t size = d_table_size;
        const std::uint16_t* codes = d_codes.data();
        for (std::size_t tile = 0; tile < d_tiles; ++tile) {
            std::fill(d_tables.begin(), d_tables.end(), Lanes());
            for (const Lanes *row = by_row.data(), *end = row + d_rows; row < end;
                 ++row, codes += tile_size) {
                const Lanes value = *row;
#pragma GCC unroll 8
                for (std::size_t i = 0; i < tile_size; ++i) {
                    entry_at(tables, codes[i]) += value;
                }
            }
            for (std::size_t i = 0; i < tile_size; ++i) {
                empty_table(tile * tile_size + i, tables + i * size);
            }
        }

        std::size_t cell = 0;
        for (int n = 0; n < columns(); ++n) {
            Lanes along;
            Lanes across;
            for (std::size_t k = 0; k < d_levels; ++k, ++cell) {
                along += d_cells[cell] * d_real_parts[cell];
                across += d_cells[cell] * d_imaginary_parts[cell];
            }
            by_column[n] = along - turned(across);
        }
    });
}

} // namespace gr::irs::model
