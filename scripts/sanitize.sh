#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Runs the C++ tests under sanitizers: `address,undefined` (the default), or `thread` for the layers
# that start threads.
set -euo pipefail
source "$(dirname "$0")/common.sh"

sanitizers=${1:-address,undefined}
folder=$build/sanitize-${sanitizers%%,*}
targets=layer_tests layers=layers
if [[ $sanitizers == thread ]]; then
    targets="links_tests sim_tests blocks_tests" layers='^(links|sim|blocks)$'
fi
install_missing "${build_packages[@]}" "${test_packages[@]}"
build_in "$folder" "$targets" -DENABLE_TESTING=ON -DENABLE_PYTHON=OFF -DSANITIZE="$sanitizers"
# GCC 12's sanitizers can fail to start under the address randomisation of newer kernels.
ctest() { setarch -R ctest "$@"; }
TSAN_OPTIONS="suppressions=$root/tests/support/tsan.supp" test_in "$folder" -L "$layers"
