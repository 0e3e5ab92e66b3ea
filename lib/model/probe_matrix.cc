// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/probe_matrix.h"

#include "base/random.h"
#include "model/response/reflections.h"

#include <algorithm>
#include <array>
#include <map>

namespace gr::irs::model {
namespace {


constexpr std::size_t largest_group_table = 64;


//! Reads each `Size` states as the digits of a number, the least significant first.
template <std::size_t Size>
void combine_states(const std::uint8_t* states,
                    std::size_t groups,
                    std::uint16_t levels,
                    std::uint16_t* __restrict numbers)
{
    for (std::size_t group = 0; group < groups; ++group, states += Size) {
        std::uint16_t number = 0;
        for (std::size_t i = Size; i-- > 0;) {
            number = number * levels + states[i];
        }
        numbers[group] = number;
    }
}

//! By the size of a group, from 1. A size that is known in advance gives vector code.
constexpr std::array combiners = { combine_states<1>, combine_states<2>,
                                   combine_states<3>, combine_states<4>,
                                   combine_states<5>, combine_states<6> };
static_assert(1U << combiners.size() == largest_group_table);

} // namespace

ProbeMatrix::ProbeMatrix(const Surface& surface,
                         const std::uint8_t* probes,
                         std::size_t rows,
                         Instructions instructions)
    : d_instructions(instructions),
      d_rows(rows),
      d_levels(surface.levels()),
      d_column_of(surface.elements(), no_column),
      d_first_probe(probes, probes + surface.elements()),
      d_table_size(d_levels)
{
    // A table repays its filling only if it is read several times over.
    while (d_table_size * d_levels <= std::min(largest_group_table, rows / 4)) {
        d_table_size *= d_levels;
        ++d_group_size;
    }
    // The first rows of most logs tell all elements apart already.
    std::vector<int> leaders = merge_elements(probes, std::min<std::size_t>(rows, 64));
    if (leaders.size() < d_column_of.size()) {
        leaders = merge_elements(probes, rows);
    }
    pack(probes, leaders);
    count_states();
    set_response({ surface.states() });
}

// Returns the first element of each column. Elements are matched by a 64-bit random
// checksum of their states, since comparing them in pairs would take N²·T.
std::vector<int> ProbeMatrix::merge_elements(const std::uint8_t* probes, std::size_t rows)
{
    const std::size_t elements = d_column_of.size();
    std::vector<std::uint64_t> checksums(elements);
    std::uint64_t checksum_of_ones = 0;
    run_with(d_instructions, [&] {
        Random random(0, Purpose::method);
        std::uint64_t* const sums = checksums.data();
        for (std::size_t t = 0; t < rows; ++t) {
            const std::uint64_t key = random.bits();
            const std::uint8_t* const probe = probes + t * elements;
            checksum_of_ones += key;
            for (std::size_t n = 0, end = elements; n < end; ++n) {
                sums[n] += key * probe[n];
            }
        }
    });

    d_members.clear();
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
    const std::size_t word_columns = codes_per_word * d_group_size;
    d_words = (leaders.size() + word_columns - 1) / word_columns;
    const std::size_t tiles = (d_words + 1) / 2;
    d_codes.resize(2 * tiles * d_rows);
    d_tables.resize(tile_size * d_table_size);
    d_cells.resize(d_words * word_columns * d_levels);
    d_digits.resize(d_tables.size());
    for (std::size_t code = 0; code < d_digits.size(); ++code) {
        for (std::size_t i = 0, rest = code; i < d_group_size; ++i, rest /= d_levels) {
            d_digits[code][i] = rest % d_levels;
        }
    }

    const auto word_of = [](const std::uint16_t* numbers) {
        return (numbers[0] | std::uint64_t{ numbers[1] } << 16 |
                std::uint64_t{ numbers[2] } << 32 | std::uint64_t{ numbers[3] } << 48) *
               units_per_entry;
    };
    std::array<std::uint16_t, tile_size> table_starts = {};
    for (std::size_t i = 0; i < tile_size; ++i) {
        table_starts[i] = i * d_table_size;
    }
    const std::uint64_t low_starts = word_of(&table_starts[0]);
    const std::uint64_t high_starts = word_of(&table_starts[codes_per_word]);

    const std::size_t elements = d_column_of.size();
    std::vector<std::uint8_t> states(2 * tiles * word_columns);
    std::vector<std::uint16_t> numbers(tiles * tile_size);
    for (std::size_t t = 0; t < d_rows; ++t) {
        const std::uint8_t* const probe = probes + t * elements;
        if (leaders.size() == elements) {
            std::copy_n(probe, elements, states.begin());
        } else {
            std::transform(leaders.begin(), leaders.end(), states.begin(), [&](int n) {
                return probe[n];
            });
        }
        combiners[d_group_size - 1](
            states.data(), numbers.size(), d_levels, numbers.data());
        for (std::size_t tile = 0; tile < tiles; ++tile) {
            std::uint64_t* const words = &d_codes[2 * (tile * d_rows + t)];
            words[0] = low_starts + word_of(&numbers[tile * tile_size]);
            words[1] = high_starts + word_of(&numbers[tile * tile_size + codes_per_word]);
        }
    }
}

void ProbeMatrix::count_states()
{
    d_real_parts.resize(columns() * d_levels);
    d_imaginary_parts.resize(d_real_parts.size());
    std::vector<Scores> unused(columns());
    multiply_adjoint(std::vector<Scores>(d_rows, { 1.0F }), unused);
    for (int n = 0; n < columns(); ++n) {
        for (std::size_t k = 0; k < d_levels; ++k) {
            d_shares.push_back(d_cells[n * d_levels + k].v[0] /
                               static_cast<double>(d_rows));
        }
    }
}

void ProbeMatrix::probe(std::size_t row, Configuration& configuration) const
{
    configuration.resize(d_words * codes_per_word * d_group_size + sizeof d_digits[0]);
    std::uint8_t* states = configuration.data();
    for (std::size_t word = 0; word < d_words; ++word) {
        std::uint64_t codes = d_codes[2 * (word / 2 * d_rows + row) + word % 2];
        for (std::size_t i = 0; i < codes_per_word; ++i, codes >>= 16) {
            const auto& digits = d_digits[(codes & 0xffff) / units_per_entry];
            std::memcpy(states, digits.data(), sizeof digits);
            states += d_group_size;
        }
    }
    configuration.resize(columns());
    if (columns() < elements()) {
        configuration = by_element(configuration);
    }
}

Configuration ProbeMatrix::by_element(const Configuration& columns) const
{
    Configuration configuration = d_first_probe;
    for (int n = 0; n < elements(); ++n) {
        if (d_column_of[n] != no_column) {
            configuration[n] = columns[d_column_of[n]];
        }
    }
    return configuration;
}

Configuration ProbeMatrix::by_column(const Configuration& configuration) const
{
    Configuration states(columns());
    for (int n = 0; n < elements(); ++n) {
        if (d_column_of[n] != no_column) {
            states[d_column_of[n]] = configuration[n];
        }
    }
    return states;
}

std::vector<Complex> ProbeMatrix::by_element(const std::vector<Complex>& paths) const
{
    std::vector<Complex> shares(elements());
    for (int n = 0; n < elements(); ++n) {
        if (const int column = d_column_of[n]; column != no_column) {
            shares[n] = paths[column] / (1.0 * d_members[column]);
        }
    }
    return shares;
}

void ProbeMatrix::set_response(const Response& response)
{
    if (response.states == d_response.states &&
        response.coupling == d_response.coupling) {
        return;
    }
    d_response = response;
    d_coupled.reset();
    if (!response.coupled()) {
        set_states(response.states);
        return;
    }
    Reflections reflections(response, {}, d_instructions);
    Configuration configuration;
    const auto write = [&](std::size_t row, std::vector<DenseMatrix::Entry>& entries) {
        probe(row, configuration);
        reflections.set(configuration.data());
        for (int n = 0; n < elements(); ++n) {
            if (const int column = d_column_of[n]; column != no_column) {
                entries[column] +=
                    reflections.response(n) / static_cast<float>(d_members[column]);
            }
        }
    };
    d_coupled = std::make_shared<DenseMatrix>(d_rows, columns(), write, d_instructions);
    d_mean_responses = d_coupled->means();
}

} // namespace gr::irs::model
