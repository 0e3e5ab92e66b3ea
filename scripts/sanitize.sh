#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Runs the C++ tests under sanitizers: `address,undefined` (the default) or `thread`.
set -euo pipefail
source "$(dirname "$0")/common.sh"

sanitizers=${1:-address,undefined}
folder=$build/sanitize-${sanitizers%%,*}
install_missing "${build_packages[@]}" "${test_packages[@]}"
build_in "$folder" room_tests -DENABLE_TESTING=ON -DENABLE_PYTHON=OFF -DSANITIZE="$sanitizers"
# GCC 12's sanitizers can fail to start under the address randomisation of newer kernels.
TSAN_OPTIONS="suppressions=$root/tests/support/tsan.supp" \
    setarch -R ctest --test-dir "$folder" --output-on-failure -L rooms -j 2
