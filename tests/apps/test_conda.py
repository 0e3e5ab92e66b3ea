# SPDX-License-Identifier: GPL-3.0-or-later
"""What can be checked of the conda package without building it, which scripts/conda.sh does."""
import subprocess

import yaml


def test_the_recipe_has_the_programs_version(gr_irs, source):
    recipe = yaml.safe_load((source / ".conda/recipe/recipe.yaml").read_text())
    assert recipe["package"]["version"] in gr_irs("--version").stdout.split()


def test_the_script_names_what_it_needs(source):
    done = subprocess.run(["/bin/bash", source / "scripts/conda.sh"], env={"PATH": "/nowhere"},
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "micromamba, mamba or conda" in done.stderr
