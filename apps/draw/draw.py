# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures of `gr_irs plot`, which holds these modules and has already checked its flags.

Arguments: OUTPUT TITLE, then `run`, `beam`, `survey`, `sweep NAME` or
`paper GR_IRS TRIALS METHODS`. All but the last come as JSON on standard input.
"""
import io
import json
import sys
from pathlib import Path

from beam_figure import beam_figure
from plot_style import use_style
from run_figure import run_figure
from survey_figure import survey_figure
from sweep_figure import paper_figure, sweep_figure


def draw(output: str, title: str, kind: str, *arguments: str) -> None:
    use_style()
    text = sys.stdin.buffer.read().decode(errors="replace")
    if kind == "paper":
        figure = paper_figure(arguments[0], arguments[1], arguments[2], title)
    elif kind == "sweep":
        figure = sweep_figure(text, arguments[0], title)
    elif kind == "beam":
        figure = beam_figure(json.loads(text), title)
    elif kind == "survey":
        figure = survey_figure(json.loads(text), title)
    else:
        figure = run_figure(json.loads(text), title)
    picture = io.BytesIO()
    figure.savefig(picture, format=output[-3:].lower())
    try:
        Path(output).write_bytes(picture.getvalue())
    except OSError as error:
        sys.exit(f"gr_irs: cannot write {output}: {error.strerror}")
    print(f"wrote {output}", file=sys.stderr)


def main(*arguments: str) -> None:
    try:
        draw(*arguments)
    except KeyboardInterrupt:
        sys.exit("gr_irs: interrupted")
