"""Set up Tailwise's own environment in .venv, and use it. Needs only Python 3.11 or later.

python run.py [ARGUMENTS]        runs `tailwise`: without arguments, that opens the dashboard
python run.py test [ARGUMENTS]   runs the tests, but for the browser's tour; any arguments are pytest's
"""

import sys

# Python looks beside this file first, where a user's own random.py would hide the library's.
if __name__ == "__main__" and not getattr(sys.flags, "safe_path", False):
    del sys.path[0]

import hashlib
import os
import subprocess
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RUN_MODULE = [str(PYTHON), "-P", "-m"]  # -P keeps the working folder off the path.


def install(requirement: str) -> None:
    """Install the project, unless that was done for this place and this pyproject.toml."""
    state = requirement.encode() + (ROOT / "pyproject.toml").read_bytes()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(state).hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up .venv. This takes a minute or two, the first time only.", file=sys.stderr)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-P", "-c", "import pip"], capture_output=True).returncode:
        venv.create(ENVIRONMENT, with_pip=True, clear=True)
    if subprocess.run([*RUN_MODULE, "pip", "install", "--quiet", "--editable", requirement], stdout=2).returncode:
        sys.exit("The installation failed, for the reason above.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Tailwise needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install(f"{ROOT}[test]")
        # The whole suite gets a process per core, which NumPy's own threads would only hold up.
        options = arguments[1:] or ["-qm", "not tour", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        return subprocess.call([*RUN_MODULE, "pytest", *options], cwd=ROOT, env=environment)
    install(str(ROOT))
    command = [*RUN_MODULE, "dashboard.cli", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
