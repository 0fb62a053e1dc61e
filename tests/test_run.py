"""run.py, with this environment in the place of the one that it would set up."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import engine

RUN = Path(__file__).parents[1] / "run.py"
STRAYS = ("argparse", "dashboard", "engine", "hashlib", "pytest", "venv")


@pytest.fixture
def clone(tmp_path):
    """A copy of run.py that installs nothing, among modules of a user's that must not be imported."""
    ready = f"PYTHON = Path({sys.executable!r})\nRUN_MODULE[0] = str(PYTHON)\ninstall = str\n\n\ndef main("
    (tmp_path / "run.py").write_text(RUN.read_text(encoding="utf-8").replace("def main(", ready), encoding="utf-8")
    for name in STRAYS:
        (tmp_path / f"{name}.py").write_text(f"raise SystemExit('The stray {name} was imported.')", encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("arguments", "start"), [(["--version"], f"tailwise {engine.__version__}"), (["test", "--version"], "pytest ")]
)
def test_no_module_is_imported_from_the_working_folder(clone, arguments, start):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    done = subprocess.run(
        [sys.executable, "run.py", *arguments], cwd=clone, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(start)
