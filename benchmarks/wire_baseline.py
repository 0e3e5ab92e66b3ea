# SPDX-License-Identifier: GPL-3.0-or-later
"""How busy a serial link is kept, on the tests' virtual board in real time."""
import importlib
import sys
import tempfile
from pathlib import Path

from gnuradio import irs

SOURCE = Path(__file__).parents[1]
COMMAND_S = 68 * 10 / 115200  # "!0x", 64 digits and a line end, of 10 bits each
HOLD_S = 0.004


def busy_share(buffered: bool) -> float:
    """Fails if a window overlaps a switch of the board."""
    sink_bench = importlib.import_module("sink_bench")
    board = importlib.import_module("virtual_surface").VirtualSurface()
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file, board:
        file.write((SOURCE / "surfaces/open-source-ris.yaml").read_text()
                   + f"  buffered: {str(buffered).lower()}\n")
        file.flush()
        sink = irs.serial_sink(irs.SurfaceDescription(file.name), board.port)
        with sink_bench.Bench(sink) as bench:
            reports = bench.sweep(sink_bench.random_configurations(600, 256), hold_s=HOLD_S)
    sink_bench.check_windows(reports, board.changes)
    confirmed = sum(not report["doubt"] for report in reports[1:])
    return float(confirmed * COMMAND_S * 1e9 / (board.changes[-1][0] - board.changes[0][0]))


def rows(build: Path) -> list[tuple[str, str, str]]:
    sys.path.append(str(SOURCE / "tests/support"))
    return [("the share of time that a serial link carries confirmed commands",
             f"{100 * busy_share(False):.0f} %", ""),
            ("the same with `buffered: true`", f"{100 * busy_share(True):.0f} %", "90 %")]
