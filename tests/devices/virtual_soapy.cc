// SPDX-License-Identifier: GPL-3.0-or-later

// A receiver of `driver=virtual`, which SoapySDR loads from SOAPY_SDR_PLUGIN_PATH. It has
// the signal path and the settings of the virtual USRP, and like most such radios, no
// time tags.

#include "virtual_radio.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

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
        return direction == SOAPY_SDR_RX ? 1 : 0;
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

    Stream*
    setupStream(int, const string&, const std::vector<size_t>&, const Kwargs&) override
    {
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
                   long long&,
                   long timeout_us) override
    {
        uhd::rx_metadata_t metadata;
        const size_t received =
            d_radio.receive(static_cast<VirtualRadio::Sample*>(buffers[0]),
                            std::min<size_t>(count, 1024),
                            metadata,
                            1e-6 * timeout_us);
        const bool overflow =
            metadata.error_code == uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
        return received > 0 ? static_cast<int>(received)
               : overflow   ? SOAPY_SDR_OVERFLOW
                            : SOAPY_SDR_TIMEOUT;
    }

private:
    VirtualRadio d_radio{ uhd::device_addr_t(std::getenv("IRS_USRP")) };
    double d_frequency_hz = 0.0;
};

const SoapySDR::Registry registry(
    "virtual",
    [](const Kwargs&) { return SoapySDR::KwargsList(1); },
    [](const Kwargs&) -> SoapySDR::Device* { return new VirtualSoapy(); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
