"""The `hrv-explorer` command."""

import argparse
import os
import sys

from hrv_core._errors import InputError

_HELP = """\
usage: hrv-explorer [STREAMLIT FLAGS]   start the dashboard, on this computer only
       hrv-explorer fetch DB...         fill the cache from PhysioNet

Each command has its own --help.

examples:
  hrv-explorer --server.port 8600
  hrv-explorer --server.address 0.0.0.0     let other computers connect
"""


def _parser(command: str, about: str, examples: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"hrv-explorer {command}",
        description=about,
        epilog=f"examples:\n{examples}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break as soon as a flag is added
    )


def _fetch(arguments: list[str]) -> int:
    from tqdm import tqdm

    from hrv_core.io._catalogue import CATALOGUE, find_database
    from hrv_core.io._physionet import fetch
    from hrv_core.io._store import cache_folder

    examples = """\
  hrv-explorer fetch nsr2db nsrdb fantasia chf2db mitdb
  hrv-explorer fetch mitdb --records 100,101
  hrv-explorer fetch ltafdb/1.0.0 --annotator atr"""
    parser = _parser("fetch", "Fill the cache from PhysioNet. What is already there is kept.", examples)
    parser.add_argument("databases", nargs="+", metavar="DB", help=f"{', '.join(CATALOGUE)}, or any NAME/VERSION")
    parser.add_argument("--records", default="", help="only these, separated by commas")
    parser.add_argument("--annotator", default="", help="the extension of the beat annotations")
    options = parser.parse_args(arguments)
    records = [name.strip() for name in options.records.split(",") if name.strip()]
    selection = {find_database(name, options.annotator): records for name in options.databases}
    with tqdm(total=1, delay=0.5, leave=False, bar_format="Fetching {percentage:3.0f}% |{bar}| {elapsed}") as bar:
        fetched = fetch(selection, progress=lambda share: bar.update(share - bar.n))
    problems = [*fetched.failure_lines(), *filter(None, [fetched.write_error])]
    for problem in problems:
        print(problem, file=sys.stderr)
    if not fetched.write_error:
        print(f"{fetched.count} records are in {cache_folder()}.")
    return 1 if problems else 0


def _dashboard(flags: list[str]) -> int:
    from streamlit.web import cli

    from hrv_ui._entry import app_path

    # Streamlit's own default is every interface. A flag still wins over these.
    os.environ.setdefault("STREAMLIT_SERVER_ADDRESS", "127.0.0.1")
    os.environ.setdefault("STREAMLIT_BROWSER_GATHER_USAGE_STATS", "false")
    cli.main(["run", str(app_path()), *flags], prog_name="hrv-explorer")
    return 0


_COMMANDS = {"fetch": _fetch}


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    first = arguments[0] if arguments else ""
    try:
        if first in _COMMANDS:
            return _COMMANDS[first](arguments[1:])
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
    except KeyboardInterrupt:
        return 130
