// SPDX-License-Identifier: GPL-3.0-or-later

// Receivers that SoapySDR loads from SOAPY_SDR_PLUGIN_PATH, with the signal path and the
// settings of the virtual USRP. `driver=lime` and `driver=plutosdr` follow the source of
// their drivers. For `driver=virtual`, what it does with time and lost samples can be
// chosen.

#include "virtual_radio.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>

namespace {

using SoapySDR::Kwargs;
using SoapySDR::Stream;
using std::size_t;
using std::string;

class VirtualSoapy : public SoapySDR::Device
{
public:
    size_t getNumChannels(int direction) const override
    {
        return direction == SOAPY_SDR_RX ? 2 : 0;
    }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return { { 1e4, 1e7 } };
    }
    void setSampleRate(int, size_t, double rate_hz) override
    {
        d_radio.rate_hz = rate_hz;
    }
    double getSampleRate(int, size_t) const override { return d_radio.rate_hz; }

    void setFrequency(int, size_t, double frequency_hz, const Kwargs&) override
    {
        d_radio.tuned_hz = std::clamp(frequency_hz, 70e6, 6e9);
        d_radio.note("rx-oscillator " + std::to_string(std::llround(d_radio.tuned_hz)));
    }
    double getFrequency(int, size_t) const override { return d_radio.tuned_hz; }

    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool automatic) override
    {
        d_radio.note(automatic ? "automatic-gain" : "manual-gain");
    }
    SoapySDR::Range getGainRange(int, size_t) const override { return { 0, 40 }; }
    void setGain(int, size_t, double gain_db) override
    {
        d_radio.note("rx-gain " + std::to_string(std::lround(gain_db)));
        d_gain_db = gain_db;
    }
    double getGain(int, size_t) const override { return d_gain_db; }

    std::vector<string> listClockSources() const override
    {
        return { "internal", "external" };
    }
    void setClockSource(const string& source) override
    {
        d_radio.note("clock_source " + source);
        d_radio.shares_reference = source == "external";
    }
    bool hasHardwareTime(const string&) const override
    {
        return d_radio.number("counts_time") != 0;
    }

    SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override
    {
        SoapySDR::ArgInfoList arguments(1);
        arguments[0].key = "bufflen";
        return arguments;
    }
    Stream* setupStream(int,
                        const string&,
                        const std::vector<size_t>& channels,
                        const Kwargs& arguments) override
    {
        d_channels = channels.size();
        // As in the RTL-SDR's driver: bytes, two to a sample.
        const auto given = arguments.find("bufflen");
        d_block.resize(given != arguments.end() ? std::stod(given->second) / 2 : block());
        d_radio.note("block " + std::to_string(d_block.size()));
        return reinterpret_cast<Stream*>(this);
    }
    size_t getStreamMTU(Stream*) const override { return d_block.size(); }
    int deactivateStream(Stream*, int, long long) override
    {
        d_radio.stream(false);
        return 0;
    }
    int activateStream(Stream*, int, long long, size_t) override
    {
        d_radio.stream(true);
        return 0;
    }
    int readStream(Stream*,
                   void* const* buffers,
                   size_t count,
                   int&,
                   long long& time_ns,
                   long timeout_us) override
    {
        while (d_left == 0) {
            uhd::rx_metadata_t metadata;
            d_left = d_radio.receive(
                { d_block.data() }, d_block.size(), metadata, 1e-6 * timeout_us);
            if (metadata.error_code == uhd::rx_metadata_t::ERROR_CODE_TIMEOUT) {
                return SOAPY_SDR_TIMEOUT;
            }
            if (d_left == 0 && d_radio.number("silent_loss") == 0) {
                return SOAPY_SDR_OVERFLOW;
            }
        }
        count = std::min(count, d_left);
        std::copy_n(d_block.end() - d_left,
                    count,
                    static_cast<VirtualRadio::Sample*>(buffers[0]));
        // The second channel hears the same, 6 dB weaker.
        if (d_channels > 1) {
            const auto* const first = static_cast<VirtualRadio::Sample*>(buffers[0]);
            std::transform(first,
                           first + count,
                           static_cast<VirtualRadio::Sample*>(buffers[1]),
                           [](auto sample) { return 0.5F * sample; });
        }
        time_ns = std::llround(1e9 * d_delivered / d_radio.rate_hz);
        d_left -= count;
        d_delivered += count;
        return static_cast<int>(count);
    }

protected:
    //! Samples that are delivered together.
    virtual size_t block() const { return d_radio.number("block"); }

    VirtualRadio d_radio{ uhd::device_addr_t(std::getenv("IRS_USRP")) };
    size_t d_channels = 1;

private:
    double d_gain_db = 0.0;
    std::vector<VirtualRadio::Sample> d_block;
    size_t d_left = 0;
    std::uint64_t d_delivered = 0;
};

//! A LimeSDR-USB under LimeSuite 22.09.
class VirtualLime : public VirtualSoapy
{
public:
    string getHardwareKey() const override { return "LimeSDR-USB"; }
    bool hasGainMode(int, size_t) const override { return false; }
    bool hasHardwareTime(const string&) const override { return true; }
    SoapySDR::Range getGainRange(int, size_t) const override { return { -12, 61 }; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override
    {
        return { { 0, 3.8e9 } };
    }

    std::vector<string> listAntennas(int, size_t) const override
    {
        return { "NONE", "LNAH", "LNAL", "LNAW", "LB1", "LB2" };
    }
    void setAntenna(int, size_t, const string& name) override { d_antenna = name; }
    string getAntenna(int, size_t) const override { return d_antenna; }

    SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override
    {
        SoapySDR::ArgInfoList arguments;
        for (const char* key :
             { "bufferLength", "latency", "linkFormat", "skipCal", "alignPhase" }) {
            arguments.emplace_back().key = key;
        }
        return arguments;
    }

    //! It returns only when the whole request is filled, and reports no lost samples.
    int readStream(Stream* stream,
                   void* const* buffers,
                   size_t count,
                   int& flags,
                   long long& time_ns,
                   long timeout_us) override
    {
        for (size_t filled = 0; filled < count;) {
            void* rest[2] = {};
            for (size_t channel = 0; channel < d_channels; ++channel) {
                rest[channel] =
                    static_cast<VirtualRadio::Sample*>(buffers[channel]) + filled;
            }
            long long part_ns = 0;
            const int got = VirtualSoapy::readStream(
                stream, rest, count - filled, flags, part_ns, timeout_us);
            if (got == SOAPY_SDR_TIMEOUT) {
                return filled > 0 ? static_cast<int>(filled) : got;
            }
            time_ns = filled == 0 ? part_ns : time_ns;
            filled += std::max(got, 0);
        }
        return static_cast<int>(count);
    }

private:
    //! Packets of 1020 samples, shared by the channels, come in batches that grow with
    //! the rate.
    size_t block() const override
    {
        size_t packets = 1;
        while (2 * packets < (d_radio.rate_hz / 1e6 + 5) * 0.5 * d_channels) {
            packets *= 2;
        }
        return 1020 * packets / d_channels;
    }

    string d_antenna = "LNAL";
};

//! An ADALM-Pluto under SoapyPlutoSDR 0.2.
class VirtualPluto : public VirtualSoapy
{
public:
    string getHardwareKey() const override { return "ADALM-PLUTO"; }
    size_t getNumChannels(int) const override { return 1; }
    SoapySDR::Range getGainRange(int, size_t) const override { return { 0, 73 }; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override
    {
        return { { 70e6, 6e9 } };
    }
    std::vector<string> listAntennas(int, size_t) const override
    {
        return { "A_BALANCED" };
    }
    string getAntenna(int, size_t) const override { return "A_BALANCED"; }
    SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override { return {}; }

    int
    activateStream(Stream* stream, int flags, long long time_ns, size_t count) override
    {
        if (d_radio.number("busy") != 0) {
            throw std::runtime_error("Unable to create buffer!\n");
        }
        return VirtualSoapy::activateStream(stream, flags, time_ns, count);
    }

private:
    size_t block() const override
    {
        return std::exp2(std::ceil(std::log2(d_radio.rate_hz / 60)));
    }
};

template <typename Device>
SoapySDR::Registry offer(const char* driver)
{
    return { driver,
             [](const Kwargs&) { return SoapySDR::KwargsList(1); },
             [](const Kwargs&) -> SoapySDR::Device* { return new Device(); },
             SOAPY_SDR_ABI_VERSION };
}

const SoapySDR::Registry registries[] = { offer<VirtualSoapy>("virtual"),
                                          offer<VirtualLime>("lime"),
                                          offer<VirtualPluto>("plutosdr") };

} // namespace
