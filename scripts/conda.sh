#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Builds the conda package with conda-forge's GNU Radio, installs it into a new environment, and
# uses it there. Downloads stay in the package caches, so a second run only compiles.
# Arguments go to rattler-build, such as `--variant python=3.12`.
set -euo pipefail

if ! conda=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "This needs micromamba, mamba or conda on PATH. Miniforge has the last two." >&2
    exit 1
fi
source "$(dirname "$0")/common.sh"
unset PYTHONPATH GRC_BLOCKS_PATH LD_LIBRARY_PATH CC CXX
folder=$build/conda
channel=$folder/channel

# create PREFIX [-c CHANNEL] PACKAGE...
create() {
    rm -rf "$1"
    "$conda" create --yes --quiet --override-channels --prefix "$@" -c conda-forge </dev/null >&2
}

[[ -x $folder/tools/bin/rattler-build ]] || create "$folder/tools" rattler-build patchelf
rm -rf "$channel"
CPU_COUNT=$(job_count) "$conda" run --prefix "$folder/tools" rattler-build build \
    --recipe "$root/.conda/recipe" -c conda-forge --output-dir "$channel" "$@" >&2

create "$folder/trial" -c "file://$channel" gnuradio-irs gnuradio-grc
"$conda" run --prefix "$folder/trial" "$folder/trial/bin/python" -I "$root/tests/conda/use_package.py"

echo "The package works. To install it:"
echo "    ${conda##*/} create -n irs -c file://$channel -c conda-forge gnuradio-irs gnuradio"
