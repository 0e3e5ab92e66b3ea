#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Installs what is missing, builds, and runs every test. Arguments go to ctest.
set -euo pipefail
source "$(dirname "$0")/common.sh"

install_missing "${build_packages[@]}" "${radio_packages[@]}" "${test_packages[@]}"
build_in "$build" all -DENABLE_TESTING=ON
test_in "$build" "$@"
