# SPDX-License-Identifier: GPL-3.0-or-later
"""Containers on the command line, and files that would unpack or nest without end."""
import io
import json
import resource
import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from lab_log import Measurement

TWO = Measurement(elements=16)
MAT_HEADER = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"


def test_every_container_gives_the_result_of_its_csv_and_a_picture(gr_irs):
    scipy.io.savemat("log.mat", dict(configs=TWO.states, dBm=TWO.dbm), do_compression=True)
    np.savez("log.npz", configs=TWO.states, dBm=TWO.dbm)
    Path("log.jsonl").write_text(TWO.text('{{"config": [{states}], "dBm": {dbm}}}'))
    expected = gr_irs("estimate", "-", "--json", input=TWO.text("{states},{dbm}")).stdout
    assert json.loads(expected)["configuration"] == list(TWO.best)
    for name in ("log.mat", "log.npz", "log.jsonl"):
        assert gr_irs("estimate", name, "--json").stdout == expected
    with open("log.npz") as file:
        assert gr_irs("estimate", "-", "--json", stdin=file).stdout == expected
    for name in ("log.mat", "log.jsonl"):
        gr_irs("plot", name, "-o", "log.svg", "--force")
        assert name in Path("log.svg").read_text()


def test_the_strongest_file_of_a_folder_is_named(gr_irs):
    for n in range(1, 12):
        Path(f"{n}.csv").write_text(f"3e9,-{n}.5\n3.5e9,{-50 - abs(n - 10)}\n")
    done = gr_irs("estimate", ".", "--where", "frequency=3.5e9", status=3)
    assert "the best row is in file 10.csv" in done.stderr and "pattern 10" in done.stderr


def test_a_beams_number_goes_out_to_a_board_that_stores_patterns(gr_irs):
    rng = np.random.default_rng(1)
    text = "beam,dBm\n" + "".join(f"{n},{-70 + 20 * (n == 14) + n % 5 + rng.normal():.1f}\n"
                                  for _ in range(8) for n in rng.permutation(21))
    done = gr_irs("estimate", "-", "--surface", "teensy-masks", "--wire", input=text)
    assert done.stdout.split() == ["APPLY", "14"] and "is pattern 14" in done.stderr
    assert "does not store" in gr_irs("estimate", "-", "--surface", "stored-patterns", status=2,
                                      input=text + "300,-70\n").stderr
    Path("log.csv").write_text(text.replace("\n0,", "\n21,"))
    gr_irs("plot", "log.csv", "-o", "log.svg")


def matrix(kind, shape, more):
    """The start of a MATLAB variable named x, of which `more` bytes follow."""
    return struct.pack("<2I 4I 4I 2H4s", 14, 40 + more, 6, 8, kind, 0, 5, 8, *shape, 1, 1, b"x")


def packed(data):
    data = zlib.compress(data, 1)
    return MAT_HEADER + struct.pack("<2I", 15, len(data)) + data


def nested(depth):
    number = matrix(6, (1, 1), 16) + struct.pack("<2Id", 9, 8, 1)
    return b"".join(matrix(1, (1, 1), 48 * n + 64) for n in reversed(range(depth))) + number


def numpy_header(shape, kind="'|u1'"):
    text = f"{{'descr': {kind}, 'fortran_order': False, 'shape': {shape}, }}\n".encode()
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(text)) + text


def archive(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as own:
        own.writestr("x.npy", data)
    return file.getvalue()


@pytest.mark.parametrize("make, cause", [
    (lambda: archive(numpy_header((40000, 1000)) + bytes(40_000_000)), "limit of 33554432"),
    (lambda: numpy_header((2 ** 62, 2 ** 62)), "limit of 33554432"),
    (lambda: numpy_header((30000, 1000), "'<U9999'"), "limit of 33554432"),
    (lambda: archive(numpy_header((30000, 1000))), "cut short"),
    (lambda: numpy_header("(" * 30000), "limit of 16 levels"),
    (lambda: packed(matrix(9, (40000, 1000), 40_000_008) + struct.pack("<2I", 2, 40_000_000)
                    + bytes(40_000_000)), "limit of 33554432"),
    (lambda: MAT_HEADER + matrix(1, (40000, 40000), 0), "33554432"),
    (lambda: MAT_HEADER + nested(20), "limit of 16 levels"),
    (lambda: MAT_HEADER + nested(200_000), "16 levels"),
    (lambda: packed(nested(60)), "nests deeper than the limit of 16 levels"),
    (lambda: packed(nested(200_000)), "16 levels"),
    (lambda: b'{"a": 1}\n' * 2 + b'{"a": ' * 100_000, "limit of 16 levels"),
    (lambda: b"".join(b'{"k%d": 1}\n' % n for n in range(60000)), "number of cells"),
], ids=range(13))
def test_a_file_past_the_limits_is_refused_under_a_cap_on_memory(gr_irs, make, cause):
    Path("log").write_bytes(make())
    done = gr_irs("estimate", "log", status=2, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_DATA, (200 << 20, 200 << 20)))
    assert cause in done.stderr and len(done.stderr.splitlines()) == 1
