// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lanes.h"
#include "surface/surface.h"

namespace gr::irs::model {

/*!
 * The probes as a matrix: row t, column n holds a = g(s_tn) − ḡ_n, the response of the
 * element less its mean over the probes. Elements that always move together share a
 * column, and those that never move have none.
 *
 * One product serves four complex vectors, the pairs of a Lanes. Pairs 0 and 1 meet a,
 * pair 2 meets a² and pair 3 meets |a|², so means and covariances travel together.
 */
class ProbeMatrix
{
public:
    static constexpr int no_column = -1;

    //! `probes` holds `rows` configurations, one after the other.
    ProbeMatrix(const Surface& surface,
                const std::uint8_t* probes,
                std::size_t rows,
                Instructions instructions = fastest_instructions());

    std::size_t rows() const { return d_rows; }
    int columns() const { return static_cast<int>(d_members.size()); }
    Instructions instructions() const { return d_instructions; }
    int column_of(int element) const { return d_column_of[element]; }
    //! How many elements share the column.
    int members(int column) const { return d_members[column]; }
    //! Share of the probes in which the column had that state.
    double share(int column, int state) const
    {
        return d_shares[column * d_levels + state];
    }
    Complex mean_response(int column) const { return d_mean_responses[column]; }
    //! Table entries that one product reads or adds to.
    std::size_t lookups() const { return d_codes.size(); }

    void set_states(const std::vector<Complex>& states);

    //! by_row[t] = Σ_n a_tn·by_column[n].
    void multiply(const std::vector<Lanes>& by_column, std::vector<Lanes>& by_row);

    //! by_column[n] = Σ_t conj(a_tn)·by_row[t].
    void multiply_adjoint(const std::vector<Lanes>& by_row,
                          std::vector<Lanes>& by_column);

    //! After multiply_adjoint: the sum of `by_row` where the column had that state.
    const Lanes& state_sum(int column, int state) const
    {
        return d_cells[column * d_levels + state];
    }

private:
    std::vector<int> merge_elements(const std::uint8_t* probes);
    void pack(const std::uint8_t* probes, const std::vector<int>& leaders);
    void fill_table(std::size_t group, Lanes* table) const;
    void empty_table(std::size_t group, Lanes* table);

    Instructions d_instructions;
    std::size_t d_rows;
    std::size_t d_levels;
    std::vector<int> d_column_of;
    std::vector<int> d_members;
    std::vector<double> d_shares;
    std::vector<Complex> d_mean_responses;

    // The states of a group of columns form one code, which indexes a table of their
    // summed terms. The tables of a tile of groups fit the first-level cache together.
    std::size_t d_group_size = 1;
    std::size_t d_table_size;
    std::size_t d_tiles = 0;
    std::vector<std::uint16_t> d_codes; //!< by tile, then row, then group
    std::vector<Lanes> d_tables;
    std::vector<Lanes> d_cells; //!< by column, then state; so are the next two
    std::vector<Lanes> d_real_parts;
    std::vector<Lanes> d_imaginary_parts;
};

} // namespace gr::irs::model
