# SPDX-License-Identifier: GPL-3.0-or-later
"""Points every Python test at the build tree, which IRS_BUILD names (default: build/)."""
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

SOURCE = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.setdefault("IRS_BUILD", str(SOURCE / "build")))

sys.path[:0] = [str(BUILD / "test_modules"), str(SOURCE / "tests" / "support")]
os.environ["PYTHONPATH"] = str(BUILD / "test_modules")
os.environ["GRC_BLOCKS_PATH"] = str(SOURCE / "grc")
os.environ["PATH"] = f"{BUILD / 'apps'}{os.pathsep}{os.environ['PATH']}"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path, tmp_path_factory, monkeypatch):
    """GNU Radio and grcc write under $HOME, and tests write to the current folder.

    All tests share grcc's list of blocks and Matplotlib's of fonts, which take seconds to make.
    Both programs make theirs anew if they find it half written.
    """
    home = tmp_path_factory.mktemp("home")
    (home / ".cache").mkdir()
    for name in ("grc_gnuradio", "matplotlib"):
        shared = BUILD / "tests" / "cache" / name
        shared.mkdir(parents=True, exist_ok=True)
        (home / ".cache" / name).symlink_to(shared)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def source():
    return SOURCE


@pytest.fixture
def build():
    return BUILD


@pytest.fixture
def gr_irs():
    """Runs the command and checks its exit status."""
    def run(*arguments, status=0, **options):
        done = subprocess.run(["gr_irs", *map(str, arguments)], capture_output=True, text=True,
                              timeout=300, **options)
        assert done.returncode == status, done.stderr
        return done
    return run
