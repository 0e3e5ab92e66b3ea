#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Builds the layers that need no GNU Radio for ARM, and runs their tests under qemu-user:
#
#     scripts/cross.sh arm64|armhf [LAYER ...]
#
# It needs Debian, whose mirrors hold every architecture. The target's libraries are unpacked
# into the build folder, not installed.
set -euo pipefail
source "$(dirname "$0")/common.sh"

architecture=${1:-}
case $architecture in
arm64) triplet=aarch64-linux-gnu processor=aarch64 ;;
armhf) triplet=arm-linux-gnueabihf processor=arm ;;
*)
    echo "usage: $0 arm64|armhf [LAYER ...]" >&2
    exit 2
    ;;
esac
shift
folder=$build/cross-$architecture
sysroot=$folder/sysroot

fetch_libraries() {
    local state=$folder/apt package
    local apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
        -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
        -o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)")
    mkdir -p "$state"/{lists,archives}/partial "$sysroot/usr/lib"
    touch "$state/status"
    ln -sfn usr/lib "$sysroot/lib"
    "${apt[@]}" update
    "${apt[@]}" install -y --download-only --no-install-recommends libboost-dev libeigen3-dev \
        libfftw3-dev libfmt-dev libyaml-cpp-dev nlohmann-json3-dev libgmock-dev librapidcheck-dev \
        libmatio-dev zlib1g-dev libcli11-dev
    for package in "$state"/archives/*.deb; do
        dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$sysroot"
    done
    rm -r "$state"
    touch "$sysroot/.complete"
}

install_missing cmake ninja-build qemu-user "g++-$triplet"
[[ -e $sysroot/.complete ]] || fetch_libraries >&2

targets=layer_tests layers=layers
if (($#)); then
    targets=${*/%/_tests} layers="^($(IFS="|" && echo "$*"))$"
fi
build_in "$folder" "$targets" -DENABLE_GNURADIO=OFF -DENABLE_PYTHON=OFF -DENABLE_TESTING=ON \
    -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=$processor -DCMAKE_SYSROOT="$sysroot" \
    -DCMAKE_C_COMPILER=$triplet-gcc -DCMAKE_CXX_COMPILER=$triplet-g++ \
    -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE,PACKAGE}=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
    -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-$processor;-L;$sysroot"
test_in "$folder" -L "$layers"
