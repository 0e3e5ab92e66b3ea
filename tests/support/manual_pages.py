# SPDX-License-Identifier: GPL-3.0-or-later
"""The pages of the manual and their fenced blocks. docs/maintainers/checks.md gives the fences."""
import re
import shlex
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).resolve().parents[2]
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]
FENCED = re.compile(r"^```(.*)\n((?s:.*?))^```$", re.M)


class Block(NamedTuple):
    language: str
    mark: str
    text: str


def blocks(page):
    return [Block(*fence.partition(" ")[::2], text)
            for fence, text in FENCED.findall(page.read_text())]


def prose(page):
    return FENCED.sub("", page.read_text())


def commands_in(script):
    """Each line of a shell script, as its words."""
    lines = script.replace("\\\n", "").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]
