"""Chooses the command, and turns its errors into a message and an exit status."""

import os
import sys
from importlib import import_module

from hrv_core._base import InputError, version

_COMMANDS = ("fetch", "measure", "run")
_HELP = """\
usage: hrv-explorer [STREAMLIT FLAGS]              start the dashboard, on this computer only
       hrv-explorer measure FILE...                CSV on standard output, a row a recording
       hrv-explorer fetch DB...                    fill the cache from PhysioNet
       hrv-explorer run ANALYSIS.json --out DIR    redo a saved analysis
       hrv-explorer --version                      print the version

Each command has its own --help.

examples:
  hrv-explorer --server.port 8600
  hrv-explorer --server.address 0.0.0.0     let other computers connect
"""


def _run(command: str, arguments: list[str]) -> int:
    """Each command imports only what it needs."""
    return int(import_module(f"{__package__}.{command}").main(arguments))


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    first = arguments[0] if arguments else ""
    try:
        if first in _COMMANDS:
            return _run(first, arguments[1:])
        if first in ("-h", "--help"):
            print(_HELP, end="")
            return 0
        if first == "--version":
            print(f"hrv-explorer {version()}")
            return 0
        if first and not first.startswith("-"):
            print(f"There is no command {first!r}.\n\n{_HELP}", end="", file=sys.stderr)
            return 2
        return _run("dashboard", arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
