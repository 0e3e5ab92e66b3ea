#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Runs every benchmark beside its baseline, or those named: accuracy, coupling, fit, geometry, log,
# packets, rooms, search, several, stream, thresholds, tracking, waves, wire.
set -euo pipefail
source "$(dirname "$0")/common.sh"

install_missing "${build_packages[@]}" libbenchmark-dev python3-pandas libopenblas0-pthread time
build_in "$build" "gr_irs irs_python irs_benchmarks" -DENABLE_BENCHMARKS=ON
PYTHONPATH=$build/test_modules exec /usr/bin/python3 -B "$root/benchmarks/run.py" "$build" "$@"
