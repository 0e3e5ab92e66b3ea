# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs what the README and the tutorial show, and checks the manual against the program."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

# These install, build or need hardware or a display. Other tests run the same steps.
ELSEWHERE = ("scripts/test.sh", "cmake ", "cpack ", "sudo ", "gnuradio-companion", "gr_irs run")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_commands_and_code_run(source, page):
    text = (source / page).read_text()
    for folder in ("scripts", "examples"):
        Path(folder).symlink_to(source / folder)
    lines = "".join(blocks(text, "sh")).replace("\\\n", "").splitlines()
    commands = [line for line in lines if not line.startswith(ELSEWHERE)]
    assert commands
    script = "\n".join(commands).replace("scripts/run.sh", f"{source}/scripts/run.sh")
    done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], text=True,
                          capture_output=True, timeout=600)
    assert done.returncode == 0, done.stderr
    for code in blocks(text, "python"):
        subprocess.run([sys.executable, "-c", code], check=True, timeout=300)


def test_the_page_for_researchers_runs(source):
    text = (source / "docs/research.md").read_text()
    subprocess.run([sys.executable, "-c", "".join(blocks(text, "python"))], check=True, timeout=300)
    subprocess.run(["bash", "-e", "-c", "".join(blocks(text, "sh"))], check=True, timeout=300)


def test_every_link_leads_to_a_file(source):
    for page in [source / "README.md", *(source / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", page.read_text()):
            assert os.path.exists(page.parent / target), f"{page}: {target}"


def test_every_flag_is_in_the_manual_and_no_other(gr_irs, source):
    commands = re.findall(r"^  (\w+)  ", gr_irs("--help").stdout.split("Subcommands:")[1], re.M)
    helps = "".join(gr_irs(command, "--help").stdout for command in commands)
    flags = set(re.findall(r"--[a-z][a-z-]+", helps + gr_irs("--help").stdout))
    manual = set(re.findall(r"--[a-z][a-z-]+", (source / "docs/command-line.md").read_text()))
    assert len(commands) >= 13 and flags == manual


def test_every_message_key_is_in_the_manual(source):
    keys = re.findall(r"^IRS_KEY\((\w+)\);", (source / "lib/blocks/messages.h").read_text(), re.M)
    manual = (source / "docs/blocks.md").read_text()
    assert [key for key in keys if f"`{key}`" not in manual] == []
