#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Follows the README as a new user would, in a fresh Debian root:
#
#     sudo scripts/fresh.sh bookworm|trixie [COMMAND ...]
#
# It checks the last commit: both scripts, the install, and the .deb. COMMAND runs in place of
# that. CXX=clang++ picks Clang, and MIRROR a Debian mirror. The root stays in build/fresh/SUITE
# for the next time; remove it to start afresh.
set -euo pipefail
source "$(dirname "$0")/common.sh"

if (($# == 0 || EUID != 0)); then
    echo "usage: sudo $0 bookworm|trixie [COMMAND ...]" >&2
    exit 2
fi
suite=$1
shift
system=$build/fresh/$suite

check='
    scripts/run.sh
    scripts/test.sh
    source scripts/common.sh
    cd /
    cmake --install "$build"
    gr_irs simulate --elements 16 --probes 200
    python3 -c "import gr_irs; from gnuradio import irs; irs.estimator(gr_irs.SearchSettings(16))"
    xargs -d "\n" rm <"$build/install_manifest.txt"
    rm -r /usr/local/lib/python3*/dist-packages/gnuradio
    cpack --config "$build/CPackConfig.cmake" -B "$build"
    apt-get install -y --reinstall "$build"/gr-irs_*.deb
    /usr/bin/gr_irs simulate --elements 16 --probes 200
    python3 -c "import gr_irs; from gnuradio import irs; irs.estimator(gr_irs.SearchSettings(16))"
    apt-get remove -y gr-irs
    echo "fresh: all passed"
'
(($#)) || set -- bash -ec "$check"

install_missing debootstrap debian-archive-keyring git
if [[ ! -e $system/.complete ]]; then
    mkdir -p "$system"
    debootstrap --variant=minbase "$suite" "$system" ${MIRROR:+"$MIRROR"} >&2
    touch "$system/.complete"
fi

# Files keep their times unless they changed, so a second check rebuilds little.
if [[ ! -d $system/gr-irs ]]; then
    git init -q "$system/gr-irs"
fi
git -C "$system/gr-irs" -c safe.directory="$root" fetch -q "$root" HEAD
git -C "$system/gr-irs" checkout -q --force --detach FETCH_HEAD

# The mounts exist only in this namespace, so they end with it. The root is bound onto itself
# because the tests make namespaces of their own, which needs / to be a mount point.
enter='
    system=$1
    shift
    mount --bind "$system" "$system"
    mount -t proc proc "$system/proc"
    mount -t sysfs -o ro sysfs "$system/sys"
    mount --rbind /dev "$system/dev"
    exec chroot "$system" env -C /gr-irs "$@"
'
cp /etc/hosts /etc/resolv.conf "$system/etc"
exec unshare --mount env -u IRS_BUILD -u PYTHONPATH HOME=/root LANG=C.UTF-8 \
    bash -ec "$enter" enter "$system" "$@"
