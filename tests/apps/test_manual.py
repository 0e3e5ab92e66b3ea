# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs every listing of the README and the manual, and checks their words against the program.

A block's fence says how it is checked, and one that says nothing known fails.
docs/maintainers/checks.md lists the fences."""
import ast
import functools
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import irs

from manual_pages import PAGES, SOURCE, Block, blocks, commands_in, prose

# What a listing may need that this test lacks. test_hardware_commands.py has virtual hardware.
NEEDS = ("hardware", "root", "network", "display")
FOLDERS = ("apps", "examples", "grc", "include", "lib", "matlab", "python", "scripts", "surfaces",
           "tests")
FLAG = r"(?<![\w-])--[a-z][a-z-]*"
OTHER_PROGRAMS_FLAGS = {"--build", "--config", "--install", "--prefix", "--rerun-failed"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(SOURCE)))


def run(*words):
    done = subprocess.run(words, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          stdin=subprocess.DEVNULL, timeout=600)
    assert done.returncode == 0, f"{words[-1]}\n{done.stdout}"
    return done.stdout


@functools.cache
def flags_by_command():
    """The program's own flags are under the empty name."""
    usage = run("gr_irs", "--help")
    names = re.findall(r"^  (\w+)  ", usage.split("Subcommands:")[1], re.M)
    helps = {"": usage, **{name: run("gr_irs", name, "--help") for name in names}}
    return {name: set(re.findall(FLAG, " ".join(re.findall(r"^  (-\S+)", text, re.M))))
            for name, text in helps.items()}


def check_command(words):
    """Without running it: its flags are the program's, and its files are the project's."""
    if words[0] == "gr_irs" and len(words) > 1 and not words[1].isupper():
        command = "" if words[1].startswith("-") else words[1]
        assert command in flags_by_command(), words
        assert set(re.findall(FLAG, " ".join(words))) <= flags_by_command()[command], words
    for word in words:
        if word.partition("/")[0] in FOLDERS and "/" in word:
            assert (SOURCE / word).exists(), word


def check_names(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in ("irs", "gr_irs"):
            assert hasattr(irs, node.attr), node.attr


def run_shell(script):
    # The script finds the rest of the project from its own path.
    return run("bash", "-e", "-o", "pipefail", "-c",
               script.replace("scripts/run.sh", f"{SOURCE}/scripts/run.sh"))


def written(name, text):
    Path(name).write_text(text)
    return name


def without_figures(text):
    """Processors round differently, so a seed's figures may differ slightly from the manual's."""
    return re.sub(r"-?\d+\.\d+", "#", text)


def check_block(block, printed):
    """`printed` is the output of the block before, or None if that could not be run. Returns the
    same for this block."""
    match block:
        case Block("sh", "", script):
            return run_shell(script)
        case Block("sh", "trials", script):
            return run_shell(re.sub(r"--trials \d+", "--trials 1", script))
        case Block("python", "", code):
            return run(sys.executable, "-B", "-c", code)
        case Block("matlab", "", code):
            return run("octave-cli", "--norc", "--no-history", "--quiet", written("page.m", code))
        case Block("yaml", "surface", text):
            irs.SurfaceDescription(written("board.yaml", text))
        case Block("yaml", "scene", text):
            irs.Scene(written("scene.yaml", text))
        case Block("sh", need, script) if need in NEEDS:
            run("bash", "-n", "-c", script)
            for words in commands_in(script):
                check_command(words)
            return None
        case Block("python", need, code) if need in NEEDS:
            check_names(code)
            return None
        case Block("yaml", need, text) if need in NEEDS:
            yaml.safe_load(text)
        case Block(_, mark, text) if mark.startswith("from="):
            assert text in (SOURCE / mark.removeprefix("from=")).read_text(), text
        case Block("text", "output", text):
            for line in text.splitlines() if printed is not None else []:
                assert without_figures(line) in without_figures(printed)
        case Block("text", "formula" | "diagram", text):
            assert not re.search(r"gr_irs|scripts/|import ", text), text
        case _:
            raise AssertionError(f"nothing checks a block of '{block.language} {block.mark}'")
    return ""


def check_listings(page):
    assert not re.search(r"\n\n(    |\t)|^\s*(```|~~~)", prose(page), re.M), "an unfenced block"
    printed = ""
    for block in blocks(page):
        printed = check_block(block, printed)


@each_page
def test_the_listings_run(page):
    for folder in ("examples", "matlab"):
        Path(folder).symlink_to(SOURCE / folder)
    check_listings(page)


@pytest.mark.parametrize("listing", [
    "    gr_irs simulate", "```\ngr_irs simulate\n```", "- a list\n  ```sh\n  true\n  ```",
    "```sh\nfalse | true\n```", "```sh later\ntrue\n```", "```text formula\ngr_irs simulate\n```",
    "```sh hardware\ngr_irs run --hex\n```", "```sh root\nscripts/none.sh\n```",
    "```python hardware\nirs.none()\n```", "```sh\necho beam\n```\n```text output\nnull\n```",
])
def test_a_listing_that_is_wrong_or_unchecked_fails(listing):
    with pytest.raises(AssertionError):
        check_listings(Path(written("page.md", f"# A page\n\n{listing}\n")))


def anchors(page):
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.M)}


def links(page):
    """Each link within the project, as its file and its anchor."""
    return [(Path(os.path.normpath(page.parent / path)) if path else page, anchor)
            for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose(page))]


@each_page
def test_links_flags_and_paths_exist(page):
    for target, anchor in links(page):
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{target}#{anchor}"
    known = OTHER_PROGRAMS_FLAGS.union(*flags_by_command().values())
    assert set(re.findall(FLAG, prose(page))) <= known
    for code in re.findall(r"`([^`]+)`", prose(page)):
        check_command(code.split())


def test_the_readme_leads_to_every_page_and_each_picture_is_shown():
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set((SOURCE / "docs/pictures").iterdir()) <= shown


def test_the_code_names_only_pages_that_exist():
    for folder in (*FOLDERS, "firmware"):
        for path in (SOURCE / folder).rglob("*.*"):
            if path.is_file() and "released" not in path.relative_to(SOURCE).parts:
                for name in re.findall(rb"docs/[\w/-]+\.md", path.read_bytes()):
                    assert (SOURCE / name.decode()).exists(), f"{path}: {name}"


def test_the_readmes_figures_are_those_of_the_accuracy_page():
    rows = re.findall(r"\|(?: [\d.]+ \([\d.]+\) \|)+", PAGES[0].read_text())
    assert rows and all(row in prose(SOURCE / "docs/theory/accuracy.md") for row in rows)


def test_every_command_is_in_the_manual():
    listed = re.findall(r"^\| \[?`(\w+)`", prose(SOURCE / "docs/reference/commands.md"), re.M)
    assert {"", *listed} == set(flags_by_command())


def test_every_message_key_is_in_the_manual():
    keys = re.findall(r"^IRS_KEY\((\w+)\);", (SOURCE / "lib/blocks/messages.h").read_text(), re.M)
    reception = prose(SOURCE / "docs/reference/files.md").split("### Reception")[1].split("\n#")[0]
    manual = prose(SOURCE / "docs/reference/blocks.md") + reception
    assert keys and [key for key in keys if f"`{key}`" not in manual] == []


def test_every_shipped_scene_and_board_is_in_the_manual():
    for folder in ("scenes", "surfaces"):
        page = prose(SOURCE / "docs/reference" / f"{folder}.md")
        assert all(f"`{path.stem}`" in page for path in (SOURCE / folder).glob("*.yaml"))
