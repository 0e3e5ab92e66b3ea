# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by the other scripts. Everything here writes to stderr and leaves stdin alone.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# CXX=clang++ builds with Clang, in a folder of its own.
if [[ ${CXX:-} == clang++ ]]; then
    export CC=clang
    compiler=clang
    build=${IRS_BUILD:-$root/build-clang}
else
    compiler=g++
    build=${IRS_BUILD:-$root/build}
fi

# pyenv and conda put a Python and libraries first that GNU Radio was not built for.
PATH=/usr/bin:/bin:/usr/sbin:/sbin:$PATH
unset PYTHONHOME CONDA_PREFIX

# Of "a|b", the first that the system offers is installed.
plain_packages=("$compiler" cmake ninja-build libboost-dev libcli11-dev libeigen3-dev libfftw3-dev
    libfmt-dev libmatio-dev libyaml-cpp-dev nlohmann-json3-dev zlib1g-dev python3-dev python3-numpy)
build_packages=("${plain_packages[@]}" make pkg-config gnuradio gnuradio-dev libuhd-dev
    libsoapysdr-dev "libvolk-dev|libvolk2-dev" pybind11-dev python3-matplotlib python3-pyqt5
    gir1.2-gtk-3.0)
# The radios' drivers, their udev rules, and the program that fetches a USRP's firmware.
radio_packages=(uhd-host soapysdr-module-rtlsdr soapysdr-module-hackrf soapysdr-module-lms7
    limesuite-udev)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev python3-pytest python3-hypothesis
    python3-pandas python3-yaml python3-zmq gcc-avr avr-libc arduino-core-avr libsimavr-dev libelf-dev
    xvfb xauth fonts-dejavu-core dpkg-dev file git iproute2 python3-pyvisa python3-pyvisa-py
    librtlsdr-dev libhackrf-dev python3-scipy python3-serial python3-websocket nec2c octave
    "default-jre-headless|openjdk-17-jre-headless")
lint_packages=(libbenchmark-dev clang-format clang-tidy flake8 mypy)

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

is_offered() {
    [[ $(LC_ALL=C apt-cache policy "$1") == *"Candidate: "[0-9]* ]]
}

# first_that TEST "a|b" prints the first of those packages that passes the test.
first_that() {
    local package
    for package in ${2//|/ }; do
        if "$1" "$package"; then
            echo "$package"
            return
        fi
    done
    return 1
}

install_missing() {
    if ! command -v apt-get >/dev/null; then
        {
            echo "This system has no apt, so nothing is installed. It needs what Debian calls:"
            echo "${*//|/ or }" | fold -s -w 90 | sed 's/^/    /'
        } >&2
        return
    fi
    local choice missing=() chosen=() as_root=()
    for choice in "$@"; do
        first_that is_installed "$choice" >/dev/null || missing+=("$choice")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        as_root=(sudo)
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, install: ${missing[*]//|/ or }" >&2
            return 1
        fi
    fi
    "${as_root[@]}" apt-get update -qq </dev/null >&2
    for choice in "${missing[@]}"; do
        if ! chosen+=("$(first_that is_offered "$choice")"); then
            echo "apt offers no ${choice//|/ or }; gr-irs needs a system as new as Debian 12" >&2
            return 1
        fi
    done
    echo "Installing ${chosen[*]}" >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${chosen[@]}" </dev/null >&2
}

# job_count [MEMINFO]: one for each core, as far as the free memory holds their compilers.
job_count() {
    local compiler_kb=1100000 free_kb cores count
    free_kb=$(awk '$1 == "MemAvailable:" { print $2 }' "${1:-/proc/meminfo}")
    cores=$(nproc)
    count=$((${free_kb:-0} / compiler_kb))
    echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((count < 1 ? 1 : count < cores ? count : cores))}"
}

# build_in FOLDER "TARGETS" [CMAKE FLAGS]. It says nothing if there is nothing to do.
build_in() {
    local folder=$1 targets=$2
    shift 2
    mkdir -p "$folder"
    (
        flock 9
        if [[ ! -f $folder/CMakeCache.txt ]]; then
            echo "Building in $folder; the first time takes some minutes" >&2
            set -- -G Ninja "$@"
        elif (($# == 0)) && [[ ! -f $folder/build.ninja && ! -f $folder/Makefile ]]; then
            set -- --fresh -G Ninja
        fi
        if (($#)) && ! cmake -S "$root" -B "$folder" "$@" >"$folder/configure.log" 2>&1; then
            cat "$folder/configure.log" >&2
            exit 1
        fi
        # shellcheck disable=SC2086
        cmake --build "$folder" -j "$(job_count)" --target $targets |
            sed -u '/Re-checking globbed\|no work to do/d' >&2
    ) 9>"$folder/.lock" </dev/null
}

# test_in FOLDER [CTEST FLAGS]. tests/schedule.cmake says how many tests of each kind run at once.
test_in() {
    ctest --test-dir "$1" --output-on-failure -j $((3 * $(nproc))) "${@:2}"
}
