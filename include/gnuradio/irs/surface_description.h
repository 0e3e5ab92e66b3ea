// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

namespace gr::irs {

struct Description;

/*!
 * \brief A physical surface, read from a YAML description (docs/surfaces.md).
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
     * \param levels   likewise
     * \param group    none, rows, columns or RxC, in place of the description's groups
     *
     * A description that is wrong throws std::invalid_argument with its file and line.
     */
    explicit SurfaceDescription(const std::string& name,
                                int elements = 0,
                                int levels = 0,
                                const std::string& group = "");

    int elements() const; //!< to be searched: rows() × columns()
    int rows() const;     //!< of the groups' grid
    int columns() const;
    int levels() const;
    //! The measured response of each state, or nothing; as SearchSettings takes it.
    std::vector<std::complex<double>> states() const;
    double settle_s() const;
    //! True if a state selects a stored pattern and so has no phase. Only the methods csm
    //! and rms can search such a surface.
    bool stores_patterns() const;

    //! One state per physical element, from one per group or one per physical element.
    Configuration expand(const Configuration& configuration) const;

    //! For the library's own use.
    const Description& details() const { return *d_details; }

private:
    std::shared_ptr<const Description> d_details;
};

} // namespace gr::irs
