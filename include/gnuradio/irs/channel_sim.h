// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/channel_array.h>
#include <gnuradio/irs/scenario.h>
#include <gnuradio/irs/scene.h>
#include <gnuradio/irs/search.h>

namespace gr::irs {

struct ChannelSettings {
    int elements = 200;
    int levels = 8;
    double rate_hz = 1e6;
    std::uint64_t seed = 1; //!< picks the fading and the noise
    //! Gives the channel, scaled so that the noise has power 1 and an input of power 1
    //! stands for `transmit_dbm`.
    Scenario scenario = {};
    //! The direct path, then one path for each element, in place of the scenario.
    std::vector<std::complex<double>> coefficients = {};
    std::vector<std::complex<double>> states = {}; //!< true responses; empty: ideal ones
    double noise_power = 1.0;
    double delay_s = 0.0;  //!< from a command to the switch
    double settle_s = 0.0; //!< from the switch until the field has reached its new value
    //! A room in place of the scenario, scaled as that is. It moves with the samples'
    //! clock.
    std::optional<Scene> scene = {};
    int columns = 0; //!< of the surface's grid in a scene; 0: the squarest
    //! Each has an output. `coefficients` then holds one channel after the other, the
    //! first receiver's bands first.
    int receivers = 1;
    //! With several, a channel is exact at the tones of band_comb(), and a smooth filter
    //! between them.
    int bands = 1;
    double bandwidth_hz = 0.0; //!< that the bands span in a scene; 0: `rate_hz`
    //! Its first trial takes the scenario's place, scaled so that its noise has power 1.
    std::optional<ChannelArray> channel = {};
    //! If above 0, the input is sent in packets of 1 to 4 ms at random moments, for this
    //! share of the time.
    double packet_share = 0.0;
    std::vector<std::complex<float>> preamble = {}; //!< with which each of those begins
    //! The same for another link, which is twice as strong and has a channel of its own.
    double neighbour_share = 0.0;
    //! The link runs for this long before the first probe, as during a radio's warm-up.
    //! With either share, it is at least 0.25 s.
    double idle_s = 0.0;
};

/*!
 * \brief A surface, a channel and a receiver: the input is transmitted, the output
 * received.
 *
 * It takes `probe` and reports `applied` as a sink does, and tags its output as a USRP
 * does. During a run its clock stands still while no probe is waiting, so the flowgraph
 * runs as fast as it can and gives the same result each time. After the run it runs
 * freely.
 */
class IRS_API channel_sim : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_sim>;

    static sptr make(const ChannelSettings& settings);

    //! The true SNR of a configuration for an input of power 1, to score a result.
    virtual double snr_db(const Configuration& configuration) const = 0;

    virtual std::uint64_t dropped() const = 0; //!< malformed messages

    //! snr_db() of the best configuration that there is at this moment.
    virtual double optimum_snr_db() const = 0;

    //! Puts the scene's receiver at this place, at once, and ends its route.
    virtual void move_receiver(const Scene::Point& position_m) = 0;

    //! snr_db() of each band of each receiver; snr_db() itself is the first.
    virtual std::vector<double> each_snr_db(const Configuration& configuration) const = 0;
};

} // namespace gr::irs
