# SPDX-License-Identifier: GPL-3.0-or-later
"""The fastest of several tries, which a busy machine disturbs least."""
import json
import subprocess
import time
from pathlib import Path
from typing import Any, Callable


def best_seconds(action: Callable[[], object], tries: int = 5) -> float:
    def once() -> float:
        start = time.perf_counter()
        action()
        return time.perf_counter() - start
    return min(once() for _ in range(tries))


def native_runs(build: Path, pattern: str, tries: int = 7) -> list[dict[str, Any]]:
    """Google Benchmark's record of each try of the C++ benchmarks whose names match."""
    output = subprocess.run(
        [str(build / "benchmarks/irs_benchmarks"), f"--benchmark_filter={pattern}",
         "--benchmark_format=json", f"--benchmark_repetitions={tries}", "--benchmark_min_time=0.1",
         "--benchmark_enable_random_interleaving=true"], check=True, capture_output=True).stdout
    return [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]


def native_seconds(build: Path, pattern: str) -> dict[str, float]:
    """Seconds per iteration of each."""
    best: dict[str, float] = {}
    for run in native_runs(build, pattern):
        name = run["name"].removesuffix("/real_time")
        seconds = run["real_time"] * {"ns": 1e-9, "us": 1e-6, "ms": 1e-3}[run["time_unit"]]
        best[name] = min(seconds, best.get(name, seconds))
    return best
