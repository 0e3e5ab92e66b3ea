// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>
#include <gnuradio/irs/configuration.h>
#include <gnuradio/irs/track.h>

#include <complex>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::irs {

//! How an instrument's readings lag behind the surface, as a modem's reports do. Time is
//! counted in readings. As it stands, it is a prompt instrument.
struct Lag {
    //! 0 to 64. With a fraction, a reading is a blend of two probes.
    double delay = 0.0;
    //! The share of a reading that is new, 0.01 to 1. The rest is the last reading.
    double weight = 1.0;
    bool in_db = true; //!< false if that mean is of linear powers
    int renewal = 1;   //!< the value changes only at every so many readings, 1 to 64

    bool prompt() const { return delay == 0 && weight == 1 && renewal == 1; }
};

class OwnMethod; // in own_method.h

struct SearchSettings {
    int elements = 0;            //!< N, 1 to 65,536
    int levels = 2;              //!< K, states per element, 2 to 256
    std::uint64_t probes = 2000; //!< T, the most that ask() hands out
    std::string method = "pe";   //!< one of those in docs/theory/methods.md
    std::uint64_t seed = 1;      //!< the same seed gives the same probes everywhere
    //! Measured response of each state. Empty: state k has amplitude 1 and phase 2πk/K.
    std::vector<std::complex<double>> states = {};
    //! For fit and adaptive with K > 2 and no `states`: learn the response from the data.
    //! Otherwise they learn it only if the powers contradict the states.
    bool learn_states = false;
    //! Probes to use, in order and again from the top, in place of random ones.
    std::vector<Configuration> codebook = {};
    //! For fit and adaptive: stop once the surface shows an effect and more probes would
    //! gain less than this. 0: never.
    double target_loss_db = 0.0;
    //! How many probes adaptive plans beyond the measurements it has, so that probing can
    //! go on while it refits.
    std::uint64_t lookahead = 0;
    //! The elements lie on a grid, so many to a row. 0: their places are not known.
    int columns = 0;
    //! For panels side by side: the columns of each, from the left. The elements then run
    //! panel by panel.
    std::vector<int> panel_columns = {};
    //! With a grid, fit and adaptive look for waves across it. False turns that off.
    bool waves = true;
    //! A measurement holds receivers · bands powers, the first receiver's bands first.
    int receivers = 1; //!< 1 to 64
    int bands = 1;     //!< 1 to 256
    //! What is best for several powers: "min" raises the weakest, "sum" their sum, and
    //! "rate" the sum of their logarithms.
    std::string objective = "min";
    //! Receivers to keep power away from, counted from 0. The objective of the others is
    //! divided by their power; if there are no others, it is minimised.
    std::vector<int> nulls = {};
    //! For each receiver or each power, what to add to make the powers comparable. Empty:
    //! 0.
    std::vector<double> offsets_db = {};
    //! For each receiver or each power, how much it counts; for "min", the share of power
    //! that it should get. 0 only listens. Empty: 1.
    std::vector<double> weights = {};
    //! For race: the elements' states in the stored pattern that each row of `codebook`
    //! selects. With too few probes for all, a fit then chooses which to try.
    std::vector<Configuration> patterns = {};
    //! fit and adaptive: aim, then keep following the channel until `probes` are
    //! measured.
    bool track = false;
    double duration_s = 0.0; //!< ends a flowgraph's tracking after this long; 0: never
    //! Empty: fit and adaptive learn it from the readings, and the others take it as
    //! prompt.
    std::optional<Lag> lag = {};
    //! Your own methods, by the names that `method` and a sweep may then give. Each
    //! function makes a fresh object for one search.
    std::map<std::string, std::function<OwnMethod(const SearchSettings&)>>
        own_methods = {};
};

//! How much of what an element's neighbour reflects falls on the element, over the wave
//! that falls on it directly. It is one number for all such pairs of a surface.
struct Coupling {
    int rows = 0;    //!< by which the neighbour lies lower, −2 to 2
    int columns = 0; //!< and further right
    std::complex<double> coefficient = 0.0;
    double variance = 0.0; //!< E|error|², were the other coefficients known
};

//! A fitted channel: power = |direct + Σ paths[n]·states[s_n]|² + noise_power, and
//! whatever `coupling` adds to the field. predict() includes that.
struct Model {
    std::complex<double> direct = 0.0;
    std::vector<std::complex<double>> paths = {};
    std::vector<std::complex<double>> states = {};
    double noise_power = 0.0;
    //! The variance of each path: E|error|², and E error², which gives its direction.
    std::vector<double> variances = {};
    std::vector<std::complex<double>> pseudo_variances = {};
    //! E|error|² of each state. Empty unless they were learned.
    std::vector<double> state_variances = {};
    //! Empty unless the powers show that the elements couple (docs/theory/response.md).
    std::vector<Coupling> coupling = {};
    //! With `coupling`, the columns of each panel of the grid, from the left.
    std::vector<int> panel_columns = {};
};

//! The power that a model expects of a configuration, with the noise. Throws
//! std::invalid_argument unless the two fit together.
IRS_API double predict(const Model& model, const Configuration& configuration);

//! A wave across the grid. Its paths have the phase, in turns,
//! tilt_x·x + tilt_y·y + bend_x·x² + bend_y·y², plus a constant, where x counts columns
//! to the right and y rows downward from the centre. With two states, powers cannot tell
//! a wave from the one with all four signs reversed.
struct Wave {
    double tilt_x = 0.0; //!< −0.5 to 0.5
    double tilt_y = 0.0;
    double bend_x = 0.0;
    double bend_y = 0.0;
    double share = 0.0; //!< of the power of all paths
};

//! What a result says of one power: one band of one receiver. The fields mean what those
//! of Result do.
struct PowerResult {
    int receiver = 0;
    int band = 0;
    bool nulled = false;
    std::uint64_t probes = 0; //!< that it did not miss
    bool effect = false;      //!< without one, it has no say in a fitted configuration
    double mean_power = 0.0;
    std::optional<double> predicted_gain_db = {}; //!< below 0 for a null: its depth
    std::optional<double> explained = {};
    std::optional<Model> model = {};
    std::optional<double> gain_db = {}; //!< as a run measured it
};

enum class Verdict {
    beam,      //!< the surface has an effect, and the configuration makes use of it
    undecided, //!< the data can neither show an effect nor rule one out
    no_effect, //!< the data rule a useful gain out
};

//! "beam", "undecided" or "no effect".
inline const char* to_words(Verdict verdict)
{
    return verdict == Verdict::beam        ? "beam"
           : verdict == Verdict::undecided ? "undecided"
                                           : "no effect";
}

//! The best configuration that was measured. An outlier does not count.
struct BestRow {
    std::uint64_t index = 0; //!< of its measurement, from 0
    Configuration configuration = {};
    double power = 0.0; //!< the mean of its repeats, if it has any
};

//! With several powers, `predicted_gain_db` is that of the objective, and `mean_power`
//! its value for the mean powers. `model`, `amplitudes`, `phases_rad` and `waves` are
//! those of the first power that counts, and `explained` is the least of any that does.
struct Result {
    Configuration configuration = {};
    std::string method = {};
    std::uint64_t probes = 0; //!< measurements that went into it
    //! False if the powers do not depend on the configuration by more than chance, or if
    //! they belong to neighbouring probes, which a warning then says. The configuration
    //! is then not to be trusted.
    bool effect = false;
    //! Mean power of the probes that this method did not steer. Measured gains are stated
    //! over it.
    double mean_power = 0.0;
    //! Strength of each element's path, the strongest being 1. Empty for csm and rms.
    std::vector<double> amplitudes = {};
    //! Phase that each element should add, in (−π, π]. Empty for csm and rms.
    std::vector<double> phases_rad = {};
    //! fit and adaptive: expected power of `configuration` over the mean power of
    //! uniformly random probes, both with the receiver's noise.
    std::optional<double> predicted_gain_db = {};
    //! fit and adaptive: share of the power's variance that the model explains on probes
    //! it was not fitted to, 0 to 1. Noise lowers it as a wrong model does.
    std::optional<double> explained = {};
    std::optional<Model> model = {}; //!< fit and adaptive
    std::vector<std::string> warnings = {};
    //! Which explanation of the powers won: "waves", or "independent" elements. Empty if
    //! no waves were looked for.
    std::string explanation = {};
    std::vector<Wave> waves = {}; //!< the strongest first
    //! Both are empty if there is one power and it is to be strong.
    std::string objective = {};
    std::vector<PowerResult> powers = {};
    Verdict verdict =
        Verdict::undecided; //!< a beam if, and only if, there is an `effect`
    //! Why there is no beam, or why it is only the best row. Otherwise empty.
    std::string reason = {};
    //! It is the `configuration` too, unless the method's own is shown to be better.
    BestRow best_row = {};
    //! Expected power of `configuration` over that of the best row, after its luck.
    std::optional<double> over_best_row_db = {};
    //! With a `reason` that is a lack of probes: how many random ones to measure next.
    std::uint64_t next_probes = 0;
    std::optional<Track> track = {};
    //! fit and adaptive: by how much the best of all configurations is expected to beat
    //! this one, if the model is right. Empty if the model predicts too little to say.
    std::optional<double> expected_loss_db = {};
    Lag lag = {}; //!< that was given or found, and allowed for
};

/*!
 * \brief Decides what to probe next and which configuration is best.
 *
 * Set each configuration that ask() returns, measure its power with any instrument, and
 * tell() it. Configurations that were never asked for may be told too, which is how a log
 * is evaluated or a run is resumed. A method that chooses its own probes spends a few of
 * them on measuring its answer. The same calls always give the same answers. Bad input
 * throws std::invalid_argument and changes nothing. Use one Search from one thread at a
 * time.
 */
class IRS_API Search
{
public:
    explicit Search(SearchSettings settings);
    Search(Search&&) noexcept;
    Search& operator=(Search&&) noexcept;
    ~Search();

    //! The next probe. Nothing once all are handed out, or while the method needs the
    //! measurements of earlier ones first.
    std::optional<Configuration> ask();

    //! As ask(), but `adaptive` does not wait: it steers by the measurements that it has.
    //! Its probes then depend on when those were told.
    std::optional<Configuration> ask_now();

    //! Adds a measurement. `power` is linear, in any unit.
    void tell(const Configuration& configuration, double power);

    //! Adds a measurement of several powers, the first receiver's bands first. NaN is a
    //! reading that was missed; the others still count.
    void tell(const Configuration& configuration, const std::vector<double>& powers);

    //! True once every probe is measured, or `target_loss_db` is reached.
    bool done() const;

    //! The best configuration from the measurements so far; there must be at least one.
    Result best() const;

    //! Null unless it tracks. Valid until the next call.
    const Track* track() const;

private:
    friend struct SearchInternals;

    struct State;
    std::unique_ptr<State> d_state;
};

} // namespace gr::irs
