#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Builds a wheel that needs no GNU Radio and carries its libraries, and tests it in an environment
# that holds only Python and NumPy:
#
#     scripts/wheel.sh [PYTHON_VERSION]
#
# The wheel is for the system's Python unless another version is named, and lands in
# build-wheel/dist. Python and the packaging tools come from conda-forge.
set -euo pipefail
source "$(dirname "$0")/common.sh"

conda=$(type -P micromamba mamba conda | head -1) || true
if [[ -z $conda ]]; then
    echo "This needs micromamba, mamba or conda. Without one, \`pip install .\` builds the same" \
        "package on the system's libraries." >&2
    exit 1
fi
install_missing "${plain_packages[@]}" python3-pytest python3-hypothesis python3-scipy

version=${1:-$(python3 -c 'import sys; print(*sys.version_info[:2], sep=".")')}
folder=$build-wheel
tools=$folder/tools-$version
bare=$folder/bare-$version

# environment PREFIX PACKAGES...
environment() {
    local prefix=$1
    shift
    [[ -x $prefix/bin/python ]] ||
        "$conda" create -q -y -p "$prefix" --override-channels -c conda-forge "python=$version" "$@" >&2
}
environment "$tools" pip scikit-build-core pybind11 auditwheel patchelf
environment "$bare" numpy

rm -rf "$folder"/{raw,dist}
# The wheel takes its C++ libraries from the system, and none from the tools' environment.
CMAKE_BUILD_PARALLEL_LEVEL=$(job_count) "$tools/bin/python" -m pip wheel -q "$root" -w "$folder/raw" \
    --no-deps --no-index --no-build-isolation -C build-dir="$folder"
PATH=$PATH:$tools/bin "$tools/bin/python" -m auditwheel repair "$folder"/raw/*.whl -w "$folder/dist" \
    2>"$folder/auditwheel.log" || { cat "$folder/auditwheel.log" >&2 && exit 1; }

"$tools/bin/python" -m pip --python "$bare/bin/python" install -q --root-user-action=ignore \
    --no-index --force-reinstall --no-deps "$folder"/dist/*.whl
IRS_BUILD=$build IRS_WHEEL_PREFIX=$bare python3 -B -m pytest -q -p no:cacheprovider "$root/tests/wheel"
ls "$folder"/dist/*.whl
