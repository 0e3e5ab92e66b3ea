#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# clang-format, clang-tidy, flake8 and mypy. Any warning fails.
set -euo pipefail
source "$(dirname "$0")/common.sh"
cd "$root"

install_missing "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.cc' '*.h' '*.ino' | xargs -0 clang-format --dry-run --Werror
files '*.py' | xargs -0 flake8
files '*.py' ':!tests' ':!examples' | xargs -0 mypy --cache-dir "$build/mypy"
# The examples apart, with the packages under the names by which they import them.
mkdir -p "$build/typed/gnuradio"
printf 'import typing\ndef __getattr__(name: str) -> typing.Any: ...\n' \
    >"$build/typed/gnuradio/__init__.pyi"
ln -sfn "$root/python/irs" "$build/typed/gnuradio/irs"
ln -sfn "$root/python/irs/gr_irs" "$build/typed/gr_irs"
files 'examples/*.py' | MYPYPATH=$build/typed xargs -0 mypy --cache-dir "$build/typed/cache"

# Each target is read as one file. That is quicker, and shows any two files whose private names
# would clash in a batch.
folder=$build/lint
cmake -S . -B "$folder" -G Ninja -DENABLE_TESTING=ON -DENABLE_BENCHMARKS=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DIRS_HEAVY_BATCH_SIZE=0 >/dev/null
{
    sed -n 's/^ *"file": "\([^"]*\)".*/\1/p' "$folder/compile_commands.json" |
        xargs -d '\n' -n 1 -P "$(job_count)" clang-tidy -p "$folder" --quiet
    # These belong to no target of that build.
    files 'fuzz/*.cc' 'examples/*.cc' |
        xargs -0 -I FILE clang-tidy --quiet FILE -- -std=c++17 -Iinclude -Ilib -isystem /usr/include/eigen3
} 2>&1 | sed -u '/warnings generated/d'
echo "lint: clean"
