# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by the other scripts. Everything here writes to stderr and leaves stdin alone.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${IRS_BUILD:-$root/build}

# pyenv and conda put a Python and libraries first that GNU Radio was not built for.
PATH=/usr/bin:/bin:/usr/sbin:/sbin:$PATH
unset PYTHONHOME CONDA_PREFIX

build_packages=(g++ cmake ninja-build make pkg-config gnuradio gnuradio-dev libuhd-dev libsoapysdr-dev
    libvolk2-dev libboost-dev libcli11-dev libeigen3-dev libfftw3-dev libfmt-dev libyaml-cpp-dev
    nlohmann-json3-dev pybind11-dev python3-dev python3-numpy python3-matplotlib python3-pyqt5
    gir1.2-gtk-3.0)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev python3-pytest python3-hypothesis
    python3-pandas python3-yaml python3-zmq gcc-avr avr-libc arduino-core-avr libsimavr-dev libelf-dev
    xvfb xauth fonts-dejavu-core dpkg-dev file git iproute2 python3-pyvisa python3-pyvisa-py)

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian; going on as if the equivalents of these are installed: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    {
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}"
    } </dev/null >&2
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
        cmake --build "$folder" -j "$(nproc)" --target $targets |
            sed -u '/Re-checking globbed\|no work to do/d' >&2
    ) 9>"$folder/.lock" </dev/null
}
