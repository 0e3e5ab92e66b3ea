# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints each benchmark beside its baseline and its target: run.py BUILD [NAME ...]."""
import ctypes
import importlib
import os
import sys
from pathlib import Path


def keep_freed_memory() -> None:
    """Else NumPy's temporaries go back to the kernel, and the baselines time page faults."""
    trim_threshold, mmap_threshold = -1, -3
    libc = ctypes.CDLL(None)
    libc.mallopt(trim_threshold, 1 << 30)
    libc.mallopt(mmap_threshold, 32 << 20)


def main() -> None:
    # Like is compared with like: one core each, except where a row says otherwise.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    keep_freed_memory()
    build, names = Path(sys.argv[1]), sys.argv[2:]
    known = sorted(path.stem.removesuffix("_baseline")
                   for path in Path(__file__).parent.glob("*_baseline.py"))
    if not set(names) <= set(known):
        sys.exit(f"the benchmarks are: {', '.join(known)}")
    print("| what | measured | target |\n|---|---|---|")
    for name in names or known:
        for row in importlib.import_module(f"{name}_baseline").rows(build):
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
