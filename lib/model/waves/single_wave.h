// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/scan.h"

namespace gr::irs::model {

//! power = |direct + amplitude·z + w|² + floor, where z is the field that the shape gives
//! a row, and w is complex Gaussian: the noise, and all that the surface adds besides.
struct SingleWave {
    Shape shape = {};
    Complex direct = 0.0;
    double amplitude = 0.0;
    double variance = 0.0; //!< of w
    double floor = 0.0;
    //! The log probability of the powers if there is one wave and it is near this one,
    //! times the prior probability of that.
    double log_evidence = 0.0;
};

//! Fits single waves to rows by their Rician likelihood.
class SingleWaveFit
{
public:
    //! Both must outlive it.
    SingleWaveFit(const Aperture& aperture, const std::vector<WaveScan::Row>& rows);

    //! Fits all but the shape. Only differences of the evidence mean something.
    SingleWave with_shape(const Shape& shape) const;

    //! Fits everything, from `start`.
    SingleWave refined(const SingleWave& start) const;

    //! What a SingleWave's evidence is to be compared with.
    double log_evidence_of_no_effect() const;

private:
    //! A row's z, and its derivative by each term over j.
    struct Field {
        Complex z;
        std::array<Complex, term_count> moments;
    };
    struct Linearised;

    template <bool with_moments>
    std::vector<Field> fields_of(const Shape& shape) const;
    std::vector<SingleWave> starts(const std::vector<Field>& fields) const;
    template <int count>
    Linearised linearise(const SingleWave& wave, const std::vector<Field>& fields) const;
    template <int count>
    SingleWave climb(SingleWave wave, std::vector<Field> fields, int steps) const;

    const Aperture& d_aperture;
    const std::vector<WaveScan::Row>& d_rows;
    std::vector<Lanes> d_responses;                     //!< by row, then element
    std::array<std::vector<Lanes>, term_count> d_terms; //!< by term, then element
    double d_typical_power;
    std::vector<double>
        d_outlier_log_densities;  //!< of each power, times the share of outliers
    std::vector<double> d_floors; //!< 0, and one under the weakest power if that is high
};

} // namespace gr::irs::model
