"""Installs what is needed into .venv, on first use, and then starts the dashboard or the tests.

python run.py [STREAMLIT FLAGS]    start the dashboard
python run.py test [PYTEST FLAGS]  run the tests
python run.py bench NAME           run benchmarks/NAME.py
python run.py COMMAND ...          any other command of hrv-explorer
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(extra: str) -> None:
    wanted = hashlib.sha256((ROOT / "requirements.txt").read_bytes() + (ROOT / "pyproject.toml").read_bytes())
    wanted.update(str(ROOT).encode())  # a moved folder needs its paths written again
    stamp = VENV / f"installed-{extra or 'app'}"
    if stamp.is_file() and stamp.read_text() == wanted.hexdigest():
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if not any(VENV.glob("installed-*")):
        venv.create(VENV, with_pip=True)
    project = f".[{extra}]" if extra else "."
    command = [PYTHON, "-m", "pip", "install", "--quiet", "-r", "requirements.txt", "--editable", project]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, as pip says above. It needs a network connection.")
    stamp.write_text(wanted.hexdigest())


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("This needs Python 3.11 or later.")
    extra = arguments[0] if arguments[:1] in (["test"], ["bench"]) else ""
    if arguments == ["bench"]:
        sys.exit("Name a benchmark, as in: python run.py bench entropy")
    install(extra)
    if extra:
        os.chdir(ROOT)
        arguments = ["pytest", *arguments[1:]] if extra == "test" else [f"benchmarks.{arguments[1]}", *arguments[2:]]
    command = [PYTHON, "-m", *([] if extra else ["hrv_ui"]), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that stopping this process stops the server
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
