// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lanes.h"
#include "model/response/response.h"
#include "surface/channel.h"

namespace gr::irs::model {

//! The waves on a coupled surface under one configuration, and how the field at the
//! receiver depends on each number of the response. It takes O(N) for each.
class Reflections
{
public:
    //! `response` must be coupled. `paths` holds h for each element; without it only
    //! set() and response() mean anything.
    explicit Reflections(const Response& response,
                         const std::vector<Complex>& paths = {},
                         Instructions instructions = fastest_instructions());

    //! One state for each element.
    void set(const std::uint8_t* configuration);
    //! u_n
    std::complex<float> response(int element) const
    {
        return d_reflected.back().at(d_neighbourhood->cell(element));
    }
    //! Σ h_n·u_n
    Complex field() const;

    //! Follows the bounces back from the receiver, for the next two.
    void trace_back();
    //! The slope of field() in the element's g: its path, with its neighbours' help.
    std::complex<float> effective_path(int element) const
    {
        return d_effective.at(d_neighbourhood->cell(element));
    }
    //! The slope of field() in κ_d.
    Complex coupling_slope(std::size_t offset) const
    {
        return { sum(d_slopes[offset].re), sum(d_slopes[offset].im) };
    }

private:
    //! A complex number for each cell, and zeros as far beyond them as a step reaches.
    class Plane
    {
    public:
        Plane(int cells, int margin)
            : d_margin(margin), d_re(cells + 2 * margin), d_im(d_re)
        {
        }
        std::complex<float> at(int cell) const
        {
            return { d_re[d_margin + cell], d_im[d_margin + cell] };
        }
        void set(int cell, std::complex<float> value)
        {
            d_re[d_margin + cell] = value.real();
            d_im[d_margin + cell] = value.imag();
        }
        ComplexLanes from(int cell) const
        {
            return { lanes_at(&d_re[d_margin + cell]), lanes_at(&d_im[d_margin + cell]) };
        }
        void put(int cell, const ComplexLanes& values)
        {
            store_at(values.re, &d_re[d_margin + cell]);
            store_at(values.im, &d_im[d_margin + cell]);
        }

    private:
        int d_margin;
        std::vector<float> d_re;
        std::vector<float> d_im;
    };

    struct Tap {
        ComplexLanes coefficient;
        int step;
    };

    //! Σ_d κ_d·plane(cell + direction·d), for eight cells.
    ComplexLanes gathered(const Plane& plane, int cell, int direction) const;

    std::shared_ptr<const Neighbourhood> d_neighbourhood;
    Instructions d_instructions;
    int d_cells; //!< in whole Lanes
    std::vector<std::complex<float>> d_states;
    std::vector<Tap> d_taps; //!< those that are not 0
    Plane d_paths;
    Plane d_effective;
    Plane d_heard; //!< by the receiver, of what an element reflects in one bounce
    Plane d_sent;  //!< the same, of what falls on it
    std::vector<Plane> d_reflected; //!< u before the first bounce, and after each
    std::vector<Plane> d_incident;  //!< in each bounce
    std::vector<ComplexLanes> d_slopes;
};

//! The channel without coupling that has the same field at that configuration, and the
//! same slope in each element's response. `response` must be coupled.
Channel tangent_of(const Channel& channel,
                   const Response& response,
                   const Configuration& configuration);

} // namespace gr::irs::model
