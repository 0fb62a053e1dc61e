"""Set up Tailwise's own environment in .venv, and use it. Needs only Python 3.11 or later.

python run.py [ARGUMENTS]        runs `tailwise`: without arguments, that opens the dashboard
python run.py test [ARGUMENTS]   runs the tests
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirement: str) -> None:
    """Install the project, unless that was done for this place and this pyproject.toml."""
    state = requirement.encode() + (ROOT / "pyproject.toml").read_bytes()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(state).hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up .venv. This takes a minute or two, the first time only.", file=sys.stderr)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode:
        venv.create(ENVIRONMENT, with_pip=True, clear=True)
    if subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", requirement], stdout=2).returncode:
        sys.exit("The installation failed, for the reason above.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Tailwise needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install(f"{ROOT}[test]")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    install(str(ROOT))
    command = [str(PYTHON), "-m", "dashboard.cli", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
