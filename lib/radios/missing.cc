// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/missing.h"

#include "base/format.h"

#include <SoapySDR/Registry.hpp>
#include <uhd/exception.hpp>
#include <uhd/utils/paths.hpp>

#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <vector>

namespace gr::irs {
namespace {

struct UsbRadio {
    const char* driver;
    const char* name;
    const char* install; //!< how to get its SoapySDR module
    const char* ids;     //!< each VENDOR:PRODUCT by which it shows on USB
};

constexpr UsbRadio usb_radios[] = {
    { "uhd", "USRP B2xx", "", "2500:0020 2500:0021 2500:0022 3923:7813 3923:7814" },
    { "rtlsdr",
      "RTL-SDR",
      "sudo apt install soapysdr-module-rtlsdr",
      "0bda:2832 0bda:2838" },
    { "hackrf",
      "HackRF",
      "sudo apt install soapysdr-module-hackrf",
      "1d50:6089 1d50:604b" },
    { "lime",
      "LimeSDR",
      "sudo apt install soapysdr-module-lms7 limesuite-udev",
      "1d50:6108 0403:601f" },
    { "plutosdr",
      "Pluto",
      "Debian 12 has none, so build github.com/pothosware/SoapyPlutoSDR",
      "0456:b673" },
};

//! What follows `start` on the first line of a file that begins so.
std::string line_after(const std::filesystem::path& path, const std::string& start = "")
{
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        if (line.rfind(start, 0) == 0) {
            return line.substr(start.size());
        }
    }
    return {};
}

std::string permission_for(const std::string& node,
                           const std::string& vendor,
                           const std::string& product)
{
    struct stat status = {};
    const group* const owners = stat(node.c_str(), &status) == 0 && status.st_gid != 0 &&
                                        (status.st_mode & S_IWGRP) != 0
                                    ? getgrgid(status.st_gid)
                                    : nullptr;
    if (owners != nullptr) {
        return fmt::format("sudo adduser $USER {}, and log in again", owners->gr_name);
    }
    return fmt::format(
        R"(echo 'ATTR{{idVendor}}=="{}", ATTR{{idProduct}}=="{}", MODE="0666"')"
        " | sudo tee -a /etc/udev/rules.d/60-gr-irs.rules, and plug it in again",
        vendor,
        product);
}

//! Sets `plugged` if the radio is on USB.
std::string missing_permission(const UsbRadio& radio, bool& plugged)
{
    std::string advice;
    std::error_code no_usb;
    for (const auto& entry :
         std::filesystem::directory_iterator("/sys/bus/usb/devices", no_usb)) {
        const std::string vendor = line_after(entry.path() / "idVendor");
        const std::string product = line_after(entry.path() / "idProduct");
        if (vendor.empty() || std::string_view(radio.ids).find(fmt::format(
                                  "{}:{}", vendor, product)) == std::string::npos) {
            continue;
        }
        plugged = true;
        const std::string node =
            "/dev/" + line_after(entry.path() / "uevent", "DEVNAME=");
        if (access(node.c_str(), R_OK | W_OK) != 0) {
            advice += fmt::format("\nThe {} is plugged in, but you may not use {}: {}",
                                  radio.name,
                                  node,
                                  permission_for(node, vendor, product));
        }
    }
    return advice;
}

std::string missing_images()
{
    try {
        ::uhd::find_image_path("usrp_b200_fw.hex");
        return {};
    } catch (const ::uhd::exception&) {
        return "\nThe firmware and FPGA images of a B2xx are not installed: sudo apt "
               "install uhd-host && sudo uhd_images_downloader -t b2xx";
    }
}

} // namespace

std::string what_is_missing(const std::string& driver)
{
    const auto modules = SoapySDR::Registry::listFindFunctions();
    std::string advice;
    bool known = driver.empty();
    for (const UsbRadio& radio : usb_radios) {
        const bool usrp = radio.driver == std::string_view("uhd");
        const bool named = radio.driver == driver;
        if (!named && (usrp || !driver.empty())) {
            continue;
        }
        known = true;
        bool plugged = false;
        advice += missing_permission(radio, plugged);
        if (usrp) {
            advice += missing_images();
        } else if ((named || plugged) && modules.count(radio.driver) == 0) {
            advice += fmt::format("\nSoapySDR's module for the {} is not installed: {}",
                                  radio.name,
                                  radio.install);
        }
        if (named && !plugged) {
            advice += fmt::format("\nNo {} is plugged into USB.", radio.name);
        }
    }
    if (!known && modules.count(driver) == 0) {
        advice +=
            fmt::format("\nSoapySDR has no module with the driver '{}'. This lists the "
                        "packages: apt search soapysdr-module",
                        driver);
    }
    return advice;
}

} // namespace gr::irs
