// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/dense_matrix.h"
#include "model/response/response.h"

namespace gr::irs::model {

/*!
 * The probes as the matrix a of equation (2) in docs/theory/methods.md: row t, column n
 * holds the element's response less its mean over the probes. Elements that always move
 * together share a column, which holds the mean of their responses, and those that never
 * move have none. Without coupling an entry depends on one state, and tables give the
 * products; with it the entries are stored.
 *
 * A product multiplies each member of Moments or Scores by its own factor: means and
 * scores by a, pseudo-variances and pseudo-information by a², and the real members by
 * |a|².
 */
class ProbeMatrix
{
public:
    static constexpr int no_column = -1;
    //! A code is stored as its entry's distance from the tile's first, in the largest
    //! unit that an x86 address scales by. That halves the instructions of a lookup.
    static constexpr std::size_t code_unit_bytes = 8;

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
    std::size_t lookups() const { return d_rows * d_words * codes_per_word; }

    int elements() const { return static_cast<int>(d_column_of.size()); }
    //! Sets `configuration` to that row's.
    void probe(std::size_t row, Configuration& configuration) const;
    //! A configuration of the columns as one of the elements. Those that never moved keep
    //! their state.
    Configuration by_element(const Configuration& columns) const;
    //! The other way round: each column's state, from one for each element.
    Configuration by_column(const Configuration& configuration) const;
    //! Each element's share of its column's path; 0 if it never moved.
    std::vector<Complex> by_element(const std::vector<Complex>& paths) const;

    void set_response(const Response& response);

    //! From the paths to the fields: by_row[t] = Σ_n a_tn·by_column[n].
    void multiply(const std::vector<Moments>& by_column, std::vector<Moments>& by_row);

    //! And back: by_column[n] = Σ_t conj(a_tn)·by_row[t].
    void multiply_adjoint(const std::vector<Scores>& by_row,
                          std::vector<Scores>& by_column);


private:
    static constexpr std::size_t codes_per_word = 4;
    static constexpr std::size_t tile_size = 2 * codes_per_word;
    static constexpr std::size_t units_per_entry = sizeof(Lanes) / code_unit_bytes;

    std::vector<int> merge_elements(const std::uint8_t* probes, std::size_t rows);
    void pack(const std::uint8_t* probes, const std::vector<int>& leaders);
    void count_states();
    void set_states(const std::vector<Complex>& states);
    template <typename Kernel>
    void for_each_tile(const Kernel& kernel) const;
    void fill_table(std::size_t group, Lanes* table) const;
    void empty_table(std::size_t group, Lanes* table);

    Instructions d_instructions;
    std::size_t d_rows;
    std::size_t d_levels;
    std::vector<int> d_column_of;
    std::vector<int> d_members;
    Configuration d_first_probe;
    std::vector<double> d_shares;
    std::vector<Complex> d_mean_responses;
    Response d_response;
    std::shared_ptr<const DenseMatrix> d_coupled; //!< null without coupling

    // The states of a group of columns form one code, which indexes a table of their
    // summed terms. The tables of a tile of groups fit the first-level cache together.
    std::size_t d_group_size = 1;
    std::size_t d_table_size;
    std::size_t d_words = 0; //!< per row: two for each tile, but the last may need one
    //! By tile, then row, then group. Loads limit the products, so a word holds four.
    std::vector<std::uint64_t> d_codes;
    std::vector<std::array<std::uint8_t, 8>> d_digits; //!< of each code: the states
    std::vector<Lanes> d_tables;
    std::vector<Lanes> d_cells; //!< by column, then state; so are the next two
    std::vector<Lanes> d_real_parts;
    std::vector<Lanes> d_imaginary_parts;
};

} // namespace gr::irs::model
