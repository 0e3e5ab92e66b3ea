// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/lanes.h"
#include "model/moments.h"

#include <vector>

namespace gr::irs::model {

//! A power is |field + w|² + floor, with w complex Gaussian of that variance: equation
//! (3) of docs/theory/methods.md.
struct Noise {
    double variance = 0.0; //!< v
    double floor = 0.0;    //!< b
    double outlier_share =
        0.01; //!< ε, of powers that have nothing to do with their probe
};

//! Where the solver starts, and what it assumes until the data say otherwise.
struct Start {
    Noise noise = {};
    double highest_floor = 0.0;
    double spread = 0.0; //!< power of all that varies between probes, noise included
    double centre = 0.0;
    //! Expects a direct path and a faint surface, as phase estimation does.
    bool cautious = false;
    //! A guess at the paths, up to a factor. Without one they start near 0.
    std::vector<std::complex<double>> paths = {};
    //! No power is an outlier for being too high. A sweep's main lobe lies far beyond
    //! what the other powers predict, and yet one channel explains them all.
    bool trusts_peaks = false;
};

//! One power beside what all the others predict of it, as lengths of fields.
struct Residual {
    float measured = 0.0F;
    float predicted = 0.0F;
    float variance = 0.0F; //!< of their difference
    bool outlier = false;
};

/*!
 * What each power says about the field of its probe. Numbers in brackets are those of the
 * equations in docs/theory/methods.md.
 *
 * A power is compared with its cavity: the field that all the other powers predict, with
 * the uncertainty that they leave. That is what turns the most likely channel into the
 * posterior mean, and what lets the noise be learned from a fit with few powers.
 */
class Likelihood
{
public:
    //! A negative power marks a probe that is left out.
    Likelihood(const std::vector<float>& powers,
               const Start& start,
               Instructions instructions);

    const Noise& noise() const { return d_noise; }

    //! For ProbeMatrix::multiply to fill, before load() adds the centre and takes them.
    std::vector<Moments>& fields() { return d_fields; }
    void load(const Moments& centre);

    struct Slope {
        double first;  //!< of the log likelihood along the step, halved
        double second; //!< the rate at which `first` falls
    };
    //! Moves the fields by that multiple of their step, from where load() put them.
    Slope move_to(double length);

    //! Learns the noise from the cavities if asked, takes up the variances that were
    //! loaded, and renews scores(). Returns their sum, which is the centre's.
    Scores refresh(bool learn);
    const std::vector<Scores>& scores() const { return d_scores; }

    //! One for each probe, up to a whole block.
    std::vector<Residual> residuals() const;


    //! Mean squared error of the powers that the cavities predict; an outlier counts as a
    //! large ordinary one.
    double error() const;

private:
    //! Eight observations.
    struct Block {
        Lanes power; //!< p
        Lanes used;  //!< 1, or 0 for a probe that is left out

        // What load() gave: the field, its change in a whole step, and its covariance.
        Lanes start_re, start_im, step_re, step_im;
        Lanes variance, pseudo_re, pseudo_im;

        Lanes uncertainty;    //!< τ (5)
        Lanes total_variance; //!< V (6)
        Lanes amplitude;      //!< r (6)
        Lanes shortfall;      //!< by which the power lies below the floor, where r is 0
        Lanes trust;          //!< π (14), the probability that the power is no outlier

        // The field, the cavity and the score all point the same way, so one unit vector
        // and three real numbers hold them.
        Lanes unit_re = 1.0F, unit_im; //!< u
        Lanes field;                   //!< |z|
        Lanes cavity;                  //!< |c| (8)
        Lanes score;                   //!< s (7)
        Lanes curvature;               //!< −ds/d|z|
        Lanes misfit;                  //!< D (12)
    };

    //! Some blocks in a row. A step's square roots and divisions wait for each other, so
    //! each step runs over a whole chunk, and the processor overlaps the blocks.
    struct Chunk {
        static constexpr std::size_t most_blocks = 16;
        Block* blocks;
        std::size_t size;

        Block* begin() const { return blocks; }
        Block* end() const { return blocks + size; }
    };
    template <typename Steps>
    void for_each_chunk(const Steps& steps);

    static void solve_cavities(Chunk chunk);
    static void write_scores(const Block& block, const Lanes& earlier, Scores* rows);
    void learn_noise();
    void guess_trust(Block& block) const;
    void update_trust(Block& block) const;
    void match_moments(Block& block) const;

    Instructions d_instructions;
    double d_spread;
    double d_highest_floor;
    float d_highest_gap; //!< above its cavity, that counts against a power
    Noise d_noise;

    std::vector<Block> d_blocks;
    std::vector<Moments> d_fields; //!< by probe, up to a whole block; so is the next
    std::vector<Scores> d_scores;
};

} // namespace gr::irs::model
