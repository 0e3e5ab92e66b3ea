// SPDX-License-Identifier: GPL-3.0-or-later

// A receiver of `driver=virtual`, which SoapySDR loads from SOAPY_SDR_PLUGIN_PATH. It has
// the signal path and the settings of the virtual USRP, and what the real drivers do
// with time and lost samples can be chosen.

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
        d_frequency_hz = std::clamp(frequency_hz, 70e6, 6e9);
        d_radio.note("rx-oscillator " + std::to_string(std::llround(d_frequency_hz)));
    }
    double getFrequency(int, size_t) const override { return d_frequency_hz; }

    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool automatic) override
    {
        d_radio.note(automatic ? "automatic-gain" : "manual-gain");
    }
    SoapySDR::Range getGainRange(int, size_t) const override { return { 0, 40 }; }
    void setGain(int, size_t, double gain_db) override
    {
        d_radio.note("rx-gain " + std::to_string(std::lround(gain_db)));
    }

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
        d_block.resize(given != arguments.end() ? std::stod(given->second) / 2
                                                : d_radio.number("block"));
        d_radio.note("block " + std::to_string(d_block.size()));
        return reinterpret_cast<Stream*>(this);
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
                d_block.data(), d_block.size(), metadata, 1e-6 * timeout_us);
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

private:
    VirtualRadio d_radio{ uhd::device_addr_t(std::getenv("IRS_USRP")) };
    double d_frequency_hz = 0.0;
    std::vector<VirtualRadio::Sample> d_block;
    size_t d_channels = 1;
    size_t d_left = 0;
    std::uint64_t d_delivered = 0;
};

const SoapySDR::Registry registry(
    "virtual",
    [](const Kwargs&) { return SoapySDR::KwargsList(1); },
    [](const Kwargs&) -> SoapySDR::Device* { return new VirtualSoapy(); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
