"""Chooses the command, and turns its errors into a message and an exit status."""

import atexit
import errno
import gc
import sys
from contextlib import suppress
from importlib import import_module

from hrv_core._base import InputError, version
from hrv_ui.commands import streams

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
    """Each command imports only what it needs.

    The collector would search the libraries' objects again and again, while they are imported and as Python ends.
    """
    gc.disable()
    try:
        module = import_module(f"{__package__}.{command}")
    finally:
        gc.enable()
    atexit.register(gc.freeze)
    return int(module.main(arguments))


def _choose(arguments: list[str]) -> int:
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
    finally:
        sys.stdout.flush()  # while a failure can still be handled


def main(arguments: list[str] | None = None) -> int:
    streams.prepare()
    try:
        return _choose(sys.argv[1:] if arguments is None else arguments)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            with suppress(OSError):
                print("The disk is full, so the output is incomplete.", file=sys.stderr)
        elif not streams.reader_left(error):  # such as head, when it has had enough
            raise
        return 1
    except KeyboardInterrupt:
        return 130
    finally:
        streams.drop_unwritable()
