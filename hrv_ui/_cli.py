"""The `hrv-explorer` command."""

import os
import sys

from hrv_core._errors import InputError

_HELP = """\
usage: hrv-explorer [STREAMLIT FLAGS]              start the dashboard, on this computer only
       hrv-explorer measure FILE...                CSV on standard output, a row a recording
       hrv-explorer fetch DB...                    fill the cache from PhysioNet
       hrv-explorer run ANALYSIS.json --out DIR    redo a saved analysis

Each command has its own --help.

examples:
  hrv-explorer --server.port 8600
  hrv-explorer --server.address 0.0.0.0     let other computers connect
"""


def _dashboard(flags: list[str]) -> int:
    from streamlit.web import cli

    from hrv_ui._entry import app_path

    # Streamlit's own default is every interface. A flag still wins over these.
    os.environ.setdefault("STREAMLIT_SERVER_ADDRESS", "127.0.0.1")
    os.environ.setdefault("STREAMLIT_BROWSER_GATHER_USAGE_STATS", "false")
    cli.main(["run", str(app_path()), *flags], prog_name="hrv-explorer")
    return 0


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    first = arguments[0] if arguments else ""
    try:
        if first in ("fetch", "measure", "run"):
            from hrv_ui import _commands

            return int(getattr(_commands, first)(arguments[1:]))
        if first in ("-h", "--help"):
            print(_HELP, end="")
            return 0
        if first and not first.startswith("-"):
            print(f"There is no command {first!r}.\n\n{_HELP}", end="", file=sys.stderr)
            return 2
        return _dashboard(arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
