// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

namespace gr::irs {

struct Description;

/*!
 * \brief A physical surface, read from a YAML description (docs/reference/surfaces.md).
 *
 * The sinks take one, and a search takes its size and states from it. Where elements are
 * grouped, the search sees each group as one element. Copies are cheap.
 */
class IRS_API SurfaceDescription
{
public:
    /*!
     * \param name     a shipped description, such as open-source-ris, or a path
     * \param elements sizes a description that has no size, such as text; else 0
     * \param levels   likewise; or how many patterns a board stores
     * \param group    none, rows, columns or RxC, in place of the description's groups
     *
     * A description that is wrong throws std::invalid_argument with its file and line.
     */
    explicit SurfaceDescription(const std::string& name,
                                int elements = 0,
                                int levels = 0,
                                const std::string& group = "");

    //! Boards that stand side by side, from the left, as one surface. Each one's elements
    //! follow the last's. They must have the same states.
    static SurfaceDescription side_by_side(const std::vector<SurfaceDescription>& panels);

    int elements() const; //!< to be searched: rows() × columns()
    int rows() const;     //!< of the groups' grid
    int columns() const;
    int levels() const;
    //! The measured response of each state, or nothing; as SearchSettings takes it.
    std::vector<std::complex<double>> states() const;
    double settle_s() const;
    //! True if a state selects a stored pattern and so has no phase. The method race is
    //! for such a surface.
    bool stores_patterns() const;

    //! `search` with all that the description knows: the size, the states, the grid and
    //! the panels. For stored patterns, a method that needs phases becomes race, and a
    //! `codebook` of elements' states is taken to say what the patterns are.
    SearchSettings complete(SearchSettings search) const;

    //! The configuration of a saved result, for a result_source or a SurfaceDriver.
    //! Throws std::invalid_argument if it is not for such a surface.
    Configuration load(const std::string& result_path) const;

    //! One state per physical element, from one per group or one per physical element.
    Configuration expand(const Configuration& configuration) const;

    //! For the library's own use.
    const Description& details() const { return *d_details; }

private:
    explicit SurfaceDescription(std::shared_ptr<const Description> details);

    std::shared_ptr<const Description> d_details;
};

} // namespace gr::irs
