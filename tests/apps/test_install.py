# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed module, used with a clean environment and no path into the source or build."""
import itertools
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

# Hides the source and build trees in a mount namespace, so that using them fails.
HIDE = 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"'


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600,
                          **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def measured(output):
    return float(output.split("measured")[1].split()[0])


def strongest_row():
    signs = np.array(list(itertools.product([1, -1], repeat=16)))
    return np.max(abs(2 + signs @ np.exp(0.9j * np.arange(16))) ** 2)


def use(prefix, python_folder, source, build):
    environment = {"HOME": os.getcwd(), "PATH": f"{prefix}/bin:/usr/bin:/bin",
                   "PYTHONPATH": str(python_folder),
                   "GRC_BLOCKS_PATH": f"{prefix}/share/gnuradio/grc/blocks"}

    def alone(*command):
        return run("unshare", "-m" if os.geteuid() == 0 else "-rm", "sh", "-c", HIDE, "sh", build,
                   source, *command, env=environment)

    examples = prefix / "share/gnuradio/examples/irs"
    assert "optimum" in alone("gr_irs", "simulate", "--elements", 8, "--probes", 100)
    assert alone(sys.executable, "-c", "from gnuradio import irs\nfrom gnuradio.irs import gui\n"
                 "print(irs.SurfaceDescription('open-source-ris').elements)") == "256\n"
    assert (prefix / "share/gnuradio/irs/surfaces/arduino.yaml").exists()
    assert {path.name for path in Path(environment["GRC_BLOCKS_PATH"]).iterdir()} == {
        path.name for path in (source / "grc").iterdir()}
    alone("grcc", "-o", ".", examples / "simulated.grc")
    assert "snr_db" in alone(sys.executable, "simulated.py")
    # 32 paths of strength 1 in four states reach 29 dB over one.
    assert measured(alone(sys.executable, examples / "instruments/search.py")) >= -51
    assert measured(alone(examples / "instruments/pipe.py")) > 0.98 * strongest_row()
    alone("cmake", "-S", examples / "instruments", "-B", "own", f"-DCMAKE_PREFIX_PATH={prefix}")
    alone("cmake", "--build", "own")
    assert measured(alone("own/search")) > 0.98 * strongest_row()


def test_a_private_prefix_works_with_the_variables_that_it_prints(source, build, tmp_path):
    prefix = tmp_path / "own prefix"
    printed = run("cmake", "--install", build, "--prefix", prefix)
    use(prefix, printed.split("PYTHONPATH=")[1].split(":$")[0], source, build)


@pytest.mark.parametrize("prefix", ["/usr", "/usr/local"])
def test_python_finds_the_module_under_a_system_prefix(build, tmp_path, prefix):
    run("cmake", "--install", build, "--prefix", prefix, env={**os.environ, "DESTDIR": "root"})
    (module,) = Path("root").rglob("gnuradio/irs/__init__.py")
    assert f"/{module.parents[2].relative_to('root')}" in [
        *run(sys.executable, "-I", "-c", "import site; print(*site.getsitepackages())").split()]


def test_the_debian_package_works_and_names_its_dependencies(source, build, tmp_path):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("gr-irs_*.deb")
    depends = {word.split()[0] for word in run("dpkg-deb", "-f", package, "Depends").split(",")}
    for needed in ("gnuradio", "libgnuradio-runtime", "libgnuradio-uhd", "libyaml-cpp", "libvolk",
                   "python3-numpy", "python3-matplotlib"):
        assert any(name.startswith(needed) for name in depends), needed
    run("dpkg-deb", "-x", package, "root")
    prefix = tmp_path / "root/usr"
    use(prefix, prefix / "lib/python3/dist-packages", source, build)
