#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# clang-format, clang-tidy, flake8 and mypy. Any warning fails.
set -euo pipefail
source "$(dirname "$0")/common.sh"
cd "$root"

install_missing "${build_packages[@]}" "${test_packages[@]}" libbenchmark-dev \
    clang-format clang-tidy flake8 mypy
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.cc' '*.h' '*.ino' | xargs -0 clang-format --dry-run --Werror
files '*.py' | xargs -0 flake8
files '*.py' ':!tests' | xargs -0 mypy --cache-dir "$build/mypy"

folder=$build/lint
cmake -S . -B "$folder" -G Ninja -DENABLE_TESTING=ON -DENABLE_BENCHMARKS=ON \
    -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON >/dev/null
files '*.cc' | xargs -0 -n 1 -P "$(job_count)" clang-tidy -p "$folder" --quiet 2>&1 |
    sed '/warnings generated/d'
echo "lint: clean"
