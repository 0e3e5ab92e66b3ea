# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts the gpiochips of tests/devices/virtual_gpiochip.cc under a child process."""
import os
from pathlib import Path

# How the shipped descriptions are wired.
BOARDS = {
    "direct-pins": "pins 0 1 2 3 4 5 6 7",
    "shift-register": "shift 32 4 5 0 1 2 3",
    "stored-patterns": "index 6 5 4 3 2 1 0",
}
CHIPS = "0:gpio-brcmstb:32 1:gpio-brcmstb:4 4:pinctrl-rp1:54"


def gpio_environment(board, log, chips=CHIPS, unplug_after=0):
    """`board` is a shipped name or a wiring. It hangs on the last chip."""
    library = Path(os.environ["IRS_BUILD"]) / "tests" / "devices" / "libvirtual_gpiochip.so"
    sanitizer = os.environ.get("ASAN_OPTIONS", "")
    return {
        **os.environ,
        "LD_PRELOAD": f"{os.environ.get('LD_PRELOAD', '')} {library}".strip(),
        "ASAN_OPTIONS": f"{sanitizer}:verify_asan_link_order=0",
        "IRS_GPIO_CHIPS": chips,
        "IRS_GPIO_BOARD": BOARDS.get(board, board),
        "IRS_GPIO_LOG": str(log),
        "IRS_GPIO_UNPLUG": str(unplug_after),
    }


def read_changes(lines, width=1):
    """[(time in ns, configuration)] from a log, for plain binary codes of `width` bits."""
    return [(int(at), [int(bits[i:i + width], 2) for i in range(0, len(bits), width)])
            for at, bits in map(str.split, lines)]
