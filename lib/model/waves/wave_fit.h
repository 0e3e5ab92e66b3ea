// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/posterior.h"
#include "model/waves/wave_search.h"

namespace gr::irs::model {

//! One of the waves that the paths share.
struct FittedWave {
    Shape shape = {};
    std::vector<Complex> amplitudes = {}; //!< of each element's path, panel by panel

    double power() const; //!< mean square of the amplitudes
};

//! Where to look for waves. It does not own them.
struct WaveHint {
    const Aperture& aperture;
    const Candidates& candidates;
};

//! A posterior whose prior has waves, with independent elements around them.
struct WaveFit {
    Posterior posterior = {};
    std::vector<FittedWave>
        waves = {}; //!< the strongest first; none if the data show none
    //! The prior of `posterior`: each wave's amplitudes, and small changes of its shape.
    std::vector<Component> components = {};
    //! If the scan was sure of a wave and yet none is left: the last fit that had one.
    //! A wrong response scatters a wave into the elements' own parts.
    std::shared_ptr<const WaveFit> abandoned = {};
};

//! Starts from the likeliest candidate, if it is likelier than none. Waves are then added
//! while the elements' own parts still show one, and dropped if the data do not need
//! them. `scale` is the power that counts as 1 in `powers`. With `from`, it goes on
//! from that fit instead.
WaveFit fit_waves(ProbeMatrix& matrix,
                  const std::vector<float>& powers,
                  double scale,
                  const std::vector<Complex>& states,
                  const FitOptions& options,
                  const WaveHint& hint,
                  const WaveFit* from = nullptr);

} // namespace gr::irs::model
