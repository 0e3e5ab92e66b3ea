# SPDX-License-Identifier: GPL-3.0-or-later
"""The least processor time of several tries, which a busy machine disturbs least."""
import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable


def processor_seconds() -> float:
    """Of all threads, and of the child processes that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best_seconds(action: Callable[[], object], tries: int = 5) -> float:
    def once() -> float:
        start = processor_seconds()
        action()
        return processor_seconds() - start
    return min(once() for _ in range(tries))


def native_runs(build: Path, pattern: str, tries: int = 7) -> list[dict[str, Any]]:
    """Google Benchmark's record of each try of the C++ benchmarks whose names match."""
    # GNU Radio logs to standard output.
    with tempfile.NamedTemporaryFile() as record:
        subprocess.run(
            [str(build / "benchmarks/irs_benchmarks"), f"--benchmark_filter={pattern}",
             f"--benchmark_out={record.name}", f"--benchmark_repetitions={tries}",
             "--benchmark_min_time=0.1", "--benchmark_enable_random_interleaving=true"],
            check=True, capture_output=True)
        runs = json.load(record)["benchmarks"]
    for run in runs:
        if run.get("error_occurred"):
            raise RuntimeError(f"{run['name']}: {run['error_message']}")
    return [run for run in runs if run["run_type"] == "iteration"]


def seconds_of(run: dict[str, Any]) -> float:
    return float(run["cpu_time"] * {"ns": 1e-9, "us": 1e-6, "ms": 1e-3}[run["time_unit"]])


def native_seconds(build: Path, pattern: str) -> dict[str, float]:
    """Seconds per iteration of each."""
    best: dict[str, float] = {}
    for run in native_runs(build, pattern):
        best[run["name"]] = min(seconds_of(run), best.get(run["name"], float("inf")))
    return best
