#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Installs what is missing, builds, and runs `gr_irs ARGS`, or `gr_irs simulate` with none.
set -euo pipefail
source "$(dirname "$0")/common.sh"

install_missing "${build_packages[@]}" "${radio_packages[@]}"
build_in "$build" gr_irs
exec "$build/apps/gr_irs" "${@:-simulate}"
