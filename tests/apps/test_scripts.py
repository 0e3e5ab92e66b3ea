# SPDX-License-Identifier: GPL-3.0-or-later
"""How the scripts choose packages and jobs, with shell functions in place of apt."""
import subprocess
from pathlib import Path

import pytest

SYSTEM = """
dpkg-query() { [[ " $INSTALLED " == *" $4 "* ]] && echo installed; }
apt-cache() {
    [[ " $OFFERED " == *" $2 "* ]] && echo "  Candidate: 1.0" || echo "  Candidate: (none)"
}
apt-get() { echo "$*" >>calls; }
env() { shift; "$@"; }
sudo() { "$@"; }
nproc() { echo 4; }
"""


@pytest.fixture
def shell(source):
    def run(script, **variables):
        return subprocess.run(
            ["/bin/bash", "-euc", f'source "$0"\n{SYSTEM}\n{script}', source / "scripts/common.sh"],
            env={"PATH": "/usr/bin:/bin", "INSTALLED": "", "OFFERED": "", **variables},
            text=True, capture_output=True)
    return run


@pytest.mark.parametrize("offered, chosen", [("a new old", "a new"), ("a old", "a old")])
def test_the_first_name_that_apt_offers_is_installed(shell, offered, chosen):
    assert shell("install_missing a b 'new|old'", OFFERED=offered, INSTALLED="b").returncode == 0
    assert Path("calls").read_text().endswith(f"--no-install-recommends {chosen}\n")


def test_apt_is_left_alone_when_either_name_is_installed(shell):
    done = shell("install_missing 'new|old'", OFFERED="new", INSTALLED="old")
    assert (done.returncode, done.stderr) == (0, "") and not Path("calls").exists()


def test_a_package_that_apt_lacks_is_named_and_nothing_installed(shell):
    done = shell("install_missing a 'new|old'", OFFERED="a")
    assert done.returncode == 1 and "no new or old" in done.stderr
    assert "install" not in Path("calls").read_text()


def test_without_apt_the_packages_are_listed(shell):
    done = shell('command() { false; }; install_missing "${build_packages[@]}"')
    assert done.returncode == 0 and done.stdout == "" and not Path("calls").exists()
    assert "libvolk-dev or libvolk2-dev" in " ".join(done.stderr.split())


@pytest.mark.parametrize("free_mb, jobs", [(400, 1), (1700, 1), (3600, 3), (64000, 4)])
def test_jobs_are_limited_by_memory_and_by_cores(shell, free_mb, jobs):
    Path("meminfo").write_text(f"MemTotal: 99999999 kB\nMemAvailable: {free_mb * 1024} kB\n")
    assert shell("job_count meminfo").stdout == f"{jobs}\n"
    assert shell("job_count meminfo", CMAKE_BUILD_PARALLEL_LEVEL="7").stdout == "7\n"


def test_every_file_that_states_the_version_agrees_with_the_program(source, gr_irs):
    version = gr_irs("--version").stdout.strip()
    assert f'\nversion = "{version}"\n' in (source / "pyproject.toml").read_text()
    assert f"\nversion: {version}\n" in (source / "CITATION.cff").read_text()
    assert f"\n## {version}\n" in (source / "CHANGELOG.md").read_text()
