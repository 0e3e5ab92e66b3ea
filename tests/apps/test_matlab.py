# SPDX-License-Identifier: GPL-3.0-or-later
"""matlab/irs_aim.m in Octave, as it is, and with the Java calls that it makes in MATLAB."""
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from virtual_usrp import HiddenChannel

START = r"""
addpath('matlab');
function tell(varargin)
    fprintf('%s\n', jsonencode(varargin));
    fflush(stdout);
end
function failure = failure_of(varargin)
    try
        irs_aim(varargin{:});
        failure = 'none';
    catch caught
        failure = [caught.identifier, ' ', caught.message];
    end
end
"""


@pytest.fixture(params=["java", "popen2"])
def start(request, source):
    shutil.copytree(source / "matlab", "matlab")
    java = {}
    if request.param == "java":
        Path("matlab/private/start_with_popen2.m").write_text(
            "function child = start_with_popen2(varargin)\nchild = start_with_java(varargin{:});\n")
        java = {"JAVA_HOME": str(Path(shutil.which("java")).resolve().parents[1])}

    def start_octave(script, **variables):
        Path("script.m").write_text(f"{START}{script}\n")
        Path("scratch").mkdir()
        return subprocess.Popen(
            ["octave-cli", "--norc", "--no-history", "--quiet", "script.m"], text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, stdin=subprocess.DEVNULL,
            env={**os.environ, "TMPDIR": str(Path("scratch").resolve()), **java, **variables})
    start_octave.java = bool(java)
    return start_octave


def told(octave):
    """The arguments of each call of tell()."""
    output, errors = octave.communicate(timeout=120)
    assert octave.returncode == 0 and not os.listdir("scratch"), errors
    return [json.loads(line) for line in output.splitlines() if line.startswith("[")]


def measure_of(channel):
    paths, states = (" ".join(f"complex({z.real},{z.imag})" for z in numbers)
                     for numbers in (channel.paths, channel.states))
    return f"@(probe) abs({channel.direct} + [{states}](probe + 1) * [{paths}].')^2"


def write_program(name, text):
    Path(name).write_text(f"#!/bin/sh\n{text}\n")
    Path(name).chmod(0o755)


def has_ended(pid_file):
    return not Path("/proc", Path(pid_file).read_text().strip()).exists()


def test_a_hidden_channel_gives_its_beam_and_a_dead_surface_gives_none(start):
    channel, other = HiddenChannel(16, 4), HiddenChannel(16, 4, seed=2)
    note = "-a \"b\" $HOME; 100% ü"
    beam, second, dead, example = told(start(f"""
        first = {measure_of(channel)};
        other = {measure_of(other)};
        [states, result] = irs_aim(@(probe) 10 * log10(first(probe)), 'elements', 16, ...
            'Levels', int8(4), 'unit', 'db', 'probes', 100, 'track', false, 'note', '{note}');
        tell(states, result, size(states));
        tell(irs_aim(@(probe) [first(probe); other(probe)], 'elements', 16, 'levels', 4, ...
            'receivers', 2, 'weights', [0 1], 'probes', 100, 'no_waves', true));
        rand('state', 1);
        [states, result] = irs_aim(@(probe) 1 + rand(), 'elements', 8, 'probes', 100);
        [text, name] = lastwarn();
        tell(states, result, text, name);
        eval(regexprep(get_help_text('irs_aim'), '.*in place of a bench:', ''));
        tell(states, real(paths), imag(paths));
        """))
    states, result, size = beam
    assert channel.loss_db(states) < 0.1 and size == [1, 16]
    assert (result["verdict"], result["configuration"], result["note"]) == ("beam", states, note)
    assert other.loss_db(second[0]) < 0.1
    states, result, text, name = dead
    assert states == [] and not result["effect"] and name == "gr_irs:noBeam"
    assert result["verdict"] in text and result["reason"][1:] in text
    made_up = HiddenChannel(32, 2)
    made_up.direct, made_up.paths = 4, np.array(example[1]) + 1j * np.array(example[2])
    assert made_up.loss_db(example[0]) < 0.5


def test_each_failure_names_its_cause(start):
    write_program("words", 'printf "<%s>" "$@" >&2; exit 1')
    cases = {
        "@sum, 'command', './words', 'surface', {'a:b c', 'd'}, 'force', true, "
        "'seed', intmax('uint64')":
            ("failed", f"<--surface=a:b c><--surface=d><--force><--seed={2**64 - 1}>"),
        "@sum, 'elements', 8, 'colour', 1": ("failed", "--colour"),
        "@sum, 'elements', 8, 'levels', 1": ("failed", "levels is 1"),
        "@(probe) -40, 'elements', 8": ("failed", "--unit dbm"),
        "@(probe) 1 / any(probe(1:3)), 'elements', 8": ("failed", "'Inf' is not a finite number"),
        "@sum, 'elements', 8, 'command', 'no_such_program'": ("failed", "no_such_program"),
        "@sum, 'elements', 8, 'command', 'true'": ("failed", "exit status 0"),
        "@(probe) 1i, 'elements', 8": ("usage", "abs(S21)"),
        "@(probe) [], 'elements', 8": ("usage", "real power"),
        "'sum', 'elements', 8": ("usage", "function handle"),
        "@sum, 'elements'": ("usage", "pairs"),
        "@sum, 8, 'elements'": ("usage", "Argument 2"),
        "@sum, 'log', '', 'elements', 8": ("usage", "'log' is empty"),
        "@sum, 'elements', struct()": ("usage", "'elements' must be"),
        "@sum, 'note', 'two words', 'command', {'env', 'gr_irs'}": ("usage", "a shell may read"),
    }
    failures = told(start("\n".join(f"tell(failure_of({case}));" for case in cases)))
    assert len(failures) == len(cases)
    for (failure,), (kind, cause) in zip(failures, cases.values()):
        assert failure.startswith(f"gr_irs:{kind} ") and cause in failure


def test_an_error_in_measure_ends_gr_irs_and_the_log_resumes(start):
    channel = HiddenChannel(8, 2)
    # Like ssh, it joins its words for a shell.
    write_program("remote",
                  'echo $$ >pid; echo "$LD_LIBRARY_PATH" >libraries; exec sh -c "exec $*"')
    failure, resumed = told(start(f"""
        function power = bench(measure, probe)
            global calls
            calls = calls + 1;
            if calls == 31, error('bench:timeout', 'no answer'); end
            power = measure(probe);
        end
        global calls
        calls = 0;
        measure = @(probe) bench({measure_of(channel)}, probe);
        options = {{'elements', 8, 'probes', 80, 'log', 'log.csv'}};
        failure = failure_of(measure, options{{:}}, 'command', {{'./remote', 'gr_irs'}});
        tell(failure, exist(['/proc/', strtrim(fileread('pid'))], 'dir'));
        states = irs_aim(measure, options{{:}}, 'resume', true);
        tell(states, calls);
        """, LD_LIBRARY_PATH="/opt/MATLAB/sys/os/glnxa64:/opt/mine:/opt/MATLAB/bin/glnxa64"))
    assert failure == ["bench:timeout no answer", 0]
    assert resumed[1] == 81 and channel.loss_db(resumed[0]) < 0.1
    if start.java:
        assert Path("libraries").read_text() == "/opt/mine\n"


def test_ctrl_c_ends_a_program_that_is_busy(start):
    write_program("busy", "echo $$ >pid; echo probe 0 1; exec sleep 600")
    octave = start("irs_aim(@(probe) fprintf('measured\\n') + fflush(stdout), "
                   "'command', './busy');")
    assert octave.stdout.readline() == "measured\n"
    octave.send_signal(signal.SIGINT)
    octave.communicate(timeout=120)
    assert has_ended("pid") and not os.listdir("scratch")
