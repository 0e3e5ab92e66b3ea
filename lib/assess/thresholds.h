// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::irs {

//! Every number on which a verdict turns. `scripts/benchmark.sh thresholds` measures
//! those that are called calibrated, on scenes that the manual does not report.
struct Thresholds {
    // Is there an effect?

    //! The p-value, after the correction, below which there is one. We promise a false
    //! beam in at most 1 % of runs, and keep half of that for noise that the tests do not
    //! expect.
    double effect_p = 0.005;
    //! The same for a search that is to stop. It may look at its data some 16 times
    //! before the log has changed enough to count as new.
    double clear_p = effect_p / 16;
    //! A band counts at this p-value once its receiver has shown an effect. It is then
    //! likelier to have one than not, so no correction is made.
    double band_p = 0.02;
    //! Noise gives a Bayes factor over B with a probability of at most 1/B (Markov). That
    //! of the waves is held against the best of many kinds of noise, which makes it so
    //! many times rarer. Calibrated, at the upper end of its error.
    double wave_p_factor = 0.02;

    //! A search that keeps the better of two rises by 0.4 of its rms step in each row,
    //! and by less with many states or in noise. Under a fifth of that, it is not what
    //! climbs.
    double least_climb_per_step = 0.4 / 5;

    //! The peak of a sweep may be interference, so the reading of a like probe must reach
    //! this p-value too.
    double witness_p = 0.02;
    //! A fit is good enough to steer by once it leaves less than this share of the
    //! powers' variance. No verdict rests on that.
    double most_error_if_learned = 0.4;

    // Is there none?

    //! "No effect" must rule out twice the mean power,
    double useful_gain_db = 3.0;
    //! with 95 % confidence: this is the rest.
    double absence_p = 0.05;
    //! It needs a steady signal of four times the noise, or amplitudes that scatter by at
    //! most 1/√(2·4) of their mean. Below that a weak surface changes powers only in
    //! second order, and no test sees it.
    double most_scatter = 0.35;
    //! Fewer patterns may be alike by symmetry, as opposite ones are with no direct path.
    std::size_t least_patterns = 8;
    //! 4N powers determine N complex paths (Balan, Casazza and Edidin), and 32 the noise.
    static constexpr std::size_t probes_for_a_model(std::size_t elements)
    {
        return 4 * elements + 32;
    }
    //! With half as many again, a fit to four fifths of them still has that many.
    static constexpr std::size_t plenty_of_probes(std::size_t elements)
    {
        return 6 * elements + 32;
    }

    // Is the model's answer better than the best row?

    //! A model must predict this share of the variance of held-out powers before it may
    //! overrule a reading. From 200 rows that is three standard errors.
    double least_explained = 0.05;
    //! Probes that are not varied leave the paths' errors alike, and it must predict more
    //! than it leaves.
    double least_explained_if_alike = 0.5;
    //! Below twice the least, the loss that it expects means nothing.
    double credible_explained = 2 * least_explained;
    //! From a lab's own probes, the answer must lie at most this far below the best row,
    //! half the default target,
    double allowed_loss_db = 0.25;
    //! even at so many standard deviations: it is the best of many, and so owes up to
    //! √(2·ln 3000) of them to luck.
    double sure_deviations = 4.0;

    // What do measurements of the answer say?

    //! A mean of 16 random probes, the reference of a gain, is 3 dB too high once in 1000
    //! runs. A larger shortfall or loss gets a warning.
    double large_loss_db = 3.0;
    //! A shortfall is real beyond so many standard errors, which noise gives once in 700.
    double shortfall_errors = 3.0;
    //! A null's depth has a standard deviation of 5.6 dB, that of any Rayleigh field.
    double shallow_null_db = 6.0;
    //! When the first probes are measured again, a drift is real beyond so many standard
    //! errors,
    double drift_errors = 4.0;
    //! and from so many repeats on. Fewer cannot tell their own noise well enough.
    std::size_t least_repeats_for_drift = 16;
    //! What a method that predicts nothing is taken to promise: the least that a meter in
    //! whole dB shows.
    double least_gain_db = 1.0;
    //! Fewer probes can show only an effect that stands far above the noise.
    std::size_t few_probes = 64;
    //! Below this many times the noise, 13 dB, five readings leave a gain uncertain by
    //! more than half a dB.
    double near_noise = 20.0;

    // What else is worth a warning?

    //! A change of the level is named from the default target on.
    double named_level_db = 0.5;
    //! So is what the model's own errors cost.
    double named_misfit_db = named_level_db;
    //! Dead elements are named if so many are dead with that probability. One path near 0
    //! may be a fade, whatever its probability: the tails are only a model.
    int least_dead_to_name = 2;
    double sure_death = 0.95;
    //! Fewer paths are too small a sample to say how often the room has fades.
    std::size_t least_paths_for_fades = 32;
    //! States that cost less than this are as true as those of any real board.
    double least_states_cost_db = 0.3;

    // Does the instrument lag?

    //! Where the probes have shown no effect yet, it is prompt at these odds. A quarter
    //! of the prior is a pure delay, which then passes about once in 100 times.
    double prompt_odds = 400.0;
    //! It lags at these. A false lag would spoil a good bench, so they are those of
    //! `clear_p`.
    double lag_odds = 1 / clear_p;
    //! A lag is known well enough once each of its errors leaks at most about this share
    //! of one probe's level into the next: under 1 dB for random probes.
    double lag_error = 0.12;
    //! A jump of the power must be this large to show that no filter follows it: the
    //! share `lag_error` of it is then more than the rounding to whole dB.
    double clear_jump_db = 6.0;
    //! So many held probes have shown their repeats at any delay, unless noise hides
    //! them.
    std::size_t least_blocks_in_noise = 5;

    // May a search stop?

    //! With waves, few powers tell the variance of the elements' own parts only roughly,
    //! and hide the weaker waves. The expected loss is multiplied by 1 + this/√T, to
    //! cover the true one on average. Calibrated.
    double wave_caution = 9.0;
    //! The p-value at which a fit leaves more than the noise that repeats show.
    double misfit_p = 0.01;
    //! An answer may keep failing its check, however sure of it the model grows. The
    //! search ends once this share of the target is all that more probes could gain: the
    //! log has then doubled twice since the first claim.
    double stalled_share = 0.25;
    //! A race need not tell apart amplitudes that are this close: 0.1 dB.
    double tie = 0.0116;

    // Does a tracked beam still hold?

    //! A reading is low if it has lost half of the beam's gain, within these limits.
    double least_fall_db = 3.0;
    double most_fall_db = 6.0;
    //! A reading this far below the smoothed level may be mostly noise.
    double sudden_fall_db = 10.0;
    //! The beam is then held against so many random probes. Their mean is 5 dB too high
    //! once in 5000 times,
    std::size_t test_readings = 6;
    //! so a beam that came from waves holds if it lacks no more than this of its gain.
    double most_gain_missing_db = 6.0;
    //! One that fails but still leads by this much may only have the direct path against
    //! it for the moment, and gets so many further tests.
    double least_lead_db = 2.0;
    int most_unclear_tests = 2;
};

inline constexpr Thresholds thresholds;

} // namespace gr::irs
