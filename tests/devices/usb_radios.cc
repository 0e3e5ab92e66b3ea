// SPDX-License-Identifier: GPL-3.0-or-later

// Stand-ins for librtlsdr and libhackrf, to be preloaded under the system's own SoapySDR
// modules. Each has one radio, which delivers 8-bit samples in real time. Their settings
// are in IRS_USRP, and tests/support/virtual_usrp.py lists them.

#include "virtual_air.h"

#include <libhackrf/hackrf.h>
#include <rtl-sdr.h>

#include <atomic>
#include <cstring>
#include <functional>
#include <random>
#include <thread>

namespace {

double setting(const std::string& name)
{
    const std::string all = std::string(",") + std::getenv("IRS_USRP");
    return std::stod(all.substr(all.find("," + name + "=") + name.size() + 2));
}

void note(const std::string& name, double value)
{
    std::ofstream("events", std::ios::app) << name << ' ' << std::llround(value) << '\n';
}

} // namespace

//! One crystal drives the oscillator and the converter, so its error moves both.
struct EightBitRadio {
    double rate_hz = 0.0;
    double tuned_hz = 0.0;
    double gain_db = 0.0;
    std::atomic<bool> streaming = false;

    //! Until `streaming` is cleared. `zero` is the byte that stands for no signal.
    void stream(std::size_t bytes,
                std::size_t transfers,
                float zero,
                const std::function<void(std::uint8_t*)>& deliver)
    {
        Air air("channel", "changes", setting("ramp_s"));
        const double speed = 1 + 1e-6 * setting("ppm");
        const double true_rate_hz = rate_hz * speed;
        const double tone = (setting("carrier_hz") - tuned_hz * speed) / true_rate_hz;
        // The hidden channel is as the converter sees it at a gain of 30 dB.
        const double gain = 128 * std::pow(10.0, (gain_db - 30) / 20);
        const double heard = std::abs(tone) < 0.5 ? gain : 0.0;
        const std::complex<float> dc(128 * setting("dc") + zero, zero);
        const auto image = static_cast<float>(setting("image"));
        const double dies_after_s = setting("dies_after_s");

        // A sine and fresh noise for each sample would be too slow for a busy host.
        constexpr std::size_t piece = 16;
        std::complex<float> turns[piece];
        for (std::size_t i = 0; i < piece; ++i) {
            turns[i] = std::polar(1.0, 2 * M_PI * tone * i);
        }
        const std::complex<double> turn = std::polar(1.0, 2 * M_PI * tone * piece);
        std::complex<double> phasor = heard;
        std::minstd_rand random(1);
        std::normal_distribution<float> normal(0,
                                               std::hypot(gain * setting("noise"), 0.5));
        std::vector<std::complex<float>> noise(1 << 16);
        for (std::complex<float>& one : noise) {
            one = { normal(random), normal(random) };
        }

        std::vector<std::uint8_t> block(bytes);
        const double start_s = host_now_s();
        const auto time_of = [&](std::uint64_t n) { return start_s + n / true_rate_hz; };
        std::uint64_t count = 0;
        for (std::uint64_t known = 0; streaming && count / rate_hz < dies_after_s;) {
            // Once every transfer is full, the radio drops samples and tells nobody.
            if (host_now_s() > time_of(count + transfers * bytes / 2)) {
                count = (host_now_s() - start_s) * true_rate_hz;
                note("lost", 1);
            }
            const std::uint64_t end = count + bytes / 2;
            for (std::uint8_t* out = block.data(); count < end; count += piece) {
                // The block fills as time passes, so that it is ready when it is due.
                if (count >= known) {
                    known = count + std::min<std::uint64_t>(end - count, 8192);
                    std::this_thread::sleep_for(
                        std::chrono::duration<double>(time_of(known) - host_now_s()));
                    air.read_log();
                }
                const std::complex<float> field(air.field_at(time_of(count)) * phasor);
                const std::complex<float>* hiss =
                    &noise[random() % (noise.size() - piece)];
                phasor *= turn;
                for (const std::complex<float>& one_turn : turns) {
                    const std::complex<float> wave = field * one_turn;
                    const std::complex<float> sample =
                        wave + image * std::conj(wave) + dc + *hiss++;
                    *out++ = std::clamp(sample.real() + 0.5F, 0.0F, 255.0F);
                    *out++ = std::clamp(sample.imag() + 0.5F, 0.0F, 255.0F);
                }
            }
            deliver(block.data());
        }
    }
};

constexpr int rtl_gains[] = { 0,   9,   14,  27,  37,  77,  87,  125, 144, 157,
                              166, 197, 207, 229, 254, 280, 297, 328, 338, 364,
                              372, 386, 402, 421, 434, 439, 445, 480, 496 };

// librtlsdr 0.6, with an R820T tuner.

struct rtlsdr_dev : EightBitRadio {
    int correction_ppm = 0;
    int asked_gain = 0; //!< in tenths of a dB
};

uint32_t rtlsdr_get_device_count() { return setting("plugged"); }
const char* rtlsdr_get_device_name(uint32_t) { return "Generic RTL2832U OEM"; }
int rtlsdr_get_device_usb_strings(uint32_t, char* maker, char* product, char* serial)
{
    std::strcpy(maker, "Realtek");
    std::strcpy(product, "RTL2838UHIDIR");
    std::strcpy(serial, "00000001");
    return 0;
}
int rtlsdr_get_index_by_serial(const char*) { return 0; }
int rtlsdr_open(rtlsdr_dev_t** device, uint32_t)
{
    *device = new rtlsdr_dev;
    return 0;
}
int rtlsdr_close(rtlsdr_dev_t* device)
{
    delete device;
    return 0;
}
rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t*) { return RTLSDR_TUNER_R820T; }

int rtlsdr_set_center_freq(rtlsdr_dev_t* device, uint32_t hz)
{
    const bool locks = hz >= 24e6 && hz <= 1766e6;
    device->tuned_hz = locks ? hz : 0;
    note("rx-oscillator", device->tuned_hz);
    return locks ? 0 : -1;
}
uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t* device) { return device->tuned_hz; }
int rtlsdr_set_freq_correction(rtlsdr_dev_t* device, int ppm)
{
    const bool same = device->correction_ppm == ppm;
    device->correction_ppm = ppm;
    return same ? -2 : 0;
}
int rtlsdr_get_freq_correction(rtlsdr_dev_t* device) { return device->correction_ppm; }

int rtlsdr_set_sample_rate(rtlsdr_dev_t* device, uint32_t hz)
{
    if (hz <= 225000 || hz > 3200000 || (hz > 300000 && hz <= 900000)) {
        return -EINVAL;
    }
    constexpr double scaled_crystal_hz = 28.8e6 * (1 << 22);
    const uint32_t ratio = static_cast<uint32_t>(scaled_crystal_hz / hz) & 0x0ffffffc;
    device->rate_hz = scaled_crystal_hz / (ratio | ((ratio & 0x08000000) << 1));
    return 0;
}
uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t* device) { return device->rate_hz; }

int rtlsdr_get_tuner_gains(rtlsdr_dev_t*, int* gains)
{
    if (gains != nullptr) {
        std::copy(std::begin(rtl_gains), std::end(rtl_gains), gains);
    }
    return std::size(rtl_gains);
}
int rtlsdr_set_tuner_gain(rtlsdr_dev_t* device, int gain)
{
    device->asked_gain = gain;
    device->gain_db =
        *std::lower_bound(std::begin(rtl_gains), std::end(rtl_gains) - 1, gain) / 10.0;
    note("rx-gain", device->gain_db);
    return 0;
}
int rtlsdr_get_tuner_gain(rtlsdr_dev_t* device) { return device->asked_gain; }
int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t*, int manual)
{
    note("manual-gain", manual);
    return 0;
}

int rtlsdr_reset_buffer(rtlsdr_dev_t*) { return 0; }
int rtlsdr_read_async(rtlsdr_dev_t* device,
                      rtlsdr_read_async_cb_t callback,
                      void* context,
                      uint32_t transfers,
                      uint32_t bytes)
{
    bytes = bytes > 0 && bytes % 512 == 0 ? bytes : 16 * 32 * 512;
    note("block", bytes / 2.0);
    device->streaming = true;
    device->stream(bytes, transfers > 0 ? transfers : 15, 127.4F, [&](uint8_t* block) {
        callback(block, bytes, context);
    });
    return 0;
}
//! As in the library, this does nothing until the stream has begun.
int rtlsdr_cancel_async(rtlsdr_dev_t* device)
{
    return device->streaming.exchange(false) ? 0 : -2;
}

// libhackrf 2022.09, with a HackRF One.

struct hackrf_device : EightBitRadio {
    int lna_db = 0;
    int vga_db = 0;
    int amplifier_db = 0;
    std::thread transfers;

    int set_gain(int& stage, const char* name, int value_db)
    {
        note(name, stage = value_db);
        gain_db = lna_db + vga_db + amplifier_db;
        return HACKRF_SUCCESS;
    }
};

int hackrf_init() { return HACKRF_SUCCESS; }
int hackrf_exit() { return HACKRF_SUCCESS; }
hackrf_device_list_t* hackrf_device_list()
{
    auto* const list = new hackrf_device_list_t();
    list->devicecount = setting("plugged");
    return list;
}
void hackrf_device_list_free(hackrf_device_list_t* list) { delete list; }
int hackrf_open_by_serial(const char*, hackrf_device** device)
{
    *device = new hackrf_device;
    return HACKRF_SUCCESS;
}
int hackrf_device_list_open(hackrf_device_list_t*, int, hackrf_device** device)
{
    return hackrf_open_by_serial("", device);
}
int hackrf_close(hackrf_device* device)
{
    hackrf_stop_rx(device);
    delete device;
    return HACKRF_SUCCESS;
}
int hackrf_board_id_read(hackrf_device*, uint8_t* id)
{
    *id = 2;
    return HACKRF_SUCCESS;
}
int hackrf_version_string_read(hackrf_device*, char* version, uint8_t)
{
    std::strcpy(version, "2022.09.1");
    return HACKRF_SUCCESS;
}
int hackrf_board_partid_serialno_read(hackrf_device*, read_partid_serialno_t* numbers)
{
    *numbers = { { 1, 2 }, { 0, 0, 3, 4 } };
    return HACKRF_SUCCESS;
}

//! The library takes any frequency, and the firmware ignores one that it cannot reach.
int hackrf_set_freq(hackrf_device* device, uint64_t hz)
{
    device->tuned_hz = hz <= 7250e6 ? hz : device->tuned_hz;
    note("rx-oscillator", device->tuned_hz);
    return HACKRF_SUCCESS;
}
int hackrf_set_sample_rate(hackrf_device* device, double hz)
{
    device->rate_hz = hz;
    return HACKRF_SUCCESS;
}
int hackrf_set_baseband_filter_bandwidth(hackrf_device*, uint32_t)
{
    return HACKRF_SUCCESS;
}
int hackrf_set_lna_gain(hackrf_device* device, uint32_t db)
{
    return db > 40 ? HACKRF_ERROR_INVALID_PARAM
                   : device->set_gain(device->lna_db, "lna", db & ~7U);
}
int hackrf_set_vga_gain(hackrf_device* device, uint32_t db)
{
    return db > 62 ? HACKRF_ERROR_INVALID_PARAM
                   : device->set_gain(device->vga_db, "vga", db & ~1U);
}
int hackrf_set_amp_enable(hackrf_device* device, uint8_t on)
{
    return device->set_gain(device->amplifier_db, "amplifier", on != 0 ? 14 : 0);
}

int hackrf_start_rx(hackrf_device* device,
                    hackrf_sample_block_cb_fn callback,
                    void* context)
{
    constexpr int bytes = 262144;
    device->streaming = true;
    device->transfers = std::thread([=] {
        device->stream(bytes, 4, 128.0F, [&](uint8_t* block) {
            std::for_each(block, block + bytes, [](uint8_t& byte) { byte ^= 0x80; });
            hackrf_transfer transfer = { device, block, bytes, bytes, context, nullptr };
            callback(&transfer);
        });
    });
    return HACKRF_SUCCESS;
}
int hackrf_is_streaming(hackrf_device* device)
{
    return device->streaming ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}
int hackrf_stop_rx(hackrf_device* device)
{
    device->streaming = false;
    if (device->transfers.joinable()) {
        device->transfers.join();
    }
    return HACKRF_SUCCESS;
}
