"""The commands that need no dashboard: fetch, measure and run."""

import argparse
import csv
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from hrv_core._errors import InputError
from hrv_core._measures.registry import MEASURES
from hrv_core._types import Progress
from hrv_core.io._batch import files_at, read_file, remarks
from hrv_core.io._catalogue import CATALOGUE, find_database
from hrv_core.io._intervals import HOLDS, UNITS, Reading

_CACHE_BYTES = 500_000_000
_MEASURE_SETTINGS = {
    "m": "template length (2)",
    "r": "tolerance (0.2)",
    "r_unit": "sd, chon, chon_s or ms (sd)",
    "n": "fuzzy exponent (2)",
    "n_f": "FuzzyMEn's global exponent (2)",
    "r_f": "FuzzyMEn's global tolerance (r)",
    "c": "fuzzy membership factor (1)",
    "N": "intervals in the window (all)",
    "window": "centre, start, offset, clock, sleep or wake (centre)",
    "offset": "start the window after so many intervals",
    "clock_h": "start the window at this hour of the day",
    "beats": "all or nn (all)",
    "shortest_ms": "drop shorter intervals (none dropped)",
    "longest_ms": "drop longer intervals (none dropped; the dashboard uses 2500)",
    "correction": "none, remove, interpolate or random (none)",
    "detrend": "smoothness priors λ (0, for none)",
    "seed": "for --correction random (1)",
}


def _parser(command: str, about: str, *examples: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"hrv-explorer {command}",
        description=about,
        epilog="\n".join(["examples:", *(f"  hrv-explorer {command} {example}" for example in examples)]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break as soon as a flag is added
    )


@contextmanager
def _progress(doing: str) -> Iterator[Progress]:
    with tqdm(total=1, delay=1, leave=False, bar_format=doing + " {percentage:3.0f}% |{bar}| {elapsed}") as bar:

        def report(share: float) -> None:
            bar.n = bar.last_print_n = share  # each grid of a run starts again from 0
            bar.update(0)

        bar.miniters = 0
        yield report


def _complain(lines: list[str]) -> None:
    for line in lines:
        tqdm.write(line, sys.stderr)


def fetch(arguments: list[str]) -> int:
    from hrv_core.io import _physionet
    from hrv_core.io._store import cache_folder

    examples = "nsr2db nsrdb fantasia chf2db mitdb", "mitdb --records 100,101", "ltafdb/1.0.0 --annotator atr"
    parser = _parser("fetch", "Fill the cache from PhysioNet. What is already there is kept.", *examples)
    parser.add_argument("databases", nargs="+", metavar="DB", help=f"{', '.join(CATALOGUE)}, or any NAME/VERSION")
    parser.add_argument("--records", default="", help="only these, separated by commas")
    parser.add_argument("--annotator", default="", help="the extension of the beat annotations")
    options = parser.parse_intermixed_args(arguments)
    records = [name.strip() for name in options.records.split(",") if name.strip()]
    selection = {find_database(name, options.annotator): records for name in options.databases}
    with _progress("Fetching") as progress:
        fetched = _physionet.fetch(selection, progress=progress)
    _complain(problems := [*fetched.failure_lines(), *filter(None, [fetched.write_error])])
    if not fetched.write_error:
        print(f"{fetched.count} records are in {cache_folder()}.")
    return 1 if problems else 0


def _measure_parser() -> argparse.ArgumentParser:
    about = "Print CSV with a row for each recording. By default the whole of it is measured, and nothing is cleaned."
    examples = (
        "*.txt > values.csv",
        "holter.zip --measures sampen,rmssd --N 1200 --beats nn",
        "counts.txt --rate-hz 360",
    )
    parser = _parser("measure", about, *examples)
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file, a folder or a ZIP archive")
    parser.add_argument("--measures", default=",".join(MEASURES), help=f"some of {', '.join(MEASURES)} (all)")
    for name, about in _MEASURE_SETTINGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", dest=name, metavar="X", help=about)
    parser.add_argument("--column", help="a table's heading or position")
    parser.add_argument("--unit", choices=UNITS, help="of the values in the file")
    parser.add_argument("--holds", choices=HOLDS, help="what the values are")
    parser.add_argument("--rate-hz", type=float, help="for a file that counts in samples")
    return parser


def measure(arguments: list[str]) -> int:
    from hrv_core._analysis.analysis import Analysis
    from hrv_core._cache import Cache
    from hrv_core._dataset import uploaded_dataset
    from hrv_core._export.tables import as_text
    from hrv_core._measures.undefined import Reason
    from hrv_core._settings.settings import KINDS, Settings

    parser = _measure_parser()
    options = parser.parse_intermixed_args(arguments)
    given: dict[str, object] = dict(r=0.2, N=None, longest_ms=100_000_000)
    for name in _MEASURE_SETTINGS:
        try:
            given |= {} if (text := getattr(options, name)) is None else {name: KINDS[name].parse([text])}
        except ValueError as expected:
            parser.error(f"--{name.replace('_', '-')} must be {expected}")
    for name, place in (("offset", "offset"), ("clock_h", "clock")):
        if name in given and given.setdefault("window", place) != place:
            parser.error(f"--{name.replace('_', '-')} goes with --window {place}")
    names = list(dict.fromkeys(name.strip() for name in options.measures.split(",")))
    if unknown := [name for name in names if name not in MEASURES]:
        parser.error(f"there is no measure {unknown[0]!r}")
    settings, reading = (
        Settings().changed(**given),
        Reading(options.column, options.unit, options.holds, options.rate_hz),
    )

    out, status = csv.writer(sys.stdout, lineterminator="\n"), 0
    out.writerow(["file", "intervals", *names])
    with _progress("Measuring") as progress:
        for done, argument in enumerate(options.files):
            path = Path(argument)
            try:
                files = files_at(path)
            except InputError as error:
                _complain([f"{argument}: {error}"])
                status = 1
                continue
            for position, file in enumerate(files):
                progress((done + position / len(files)) / len(options.files))
                outcome, itself = read_file(file, reading), file.path == path.name and not path.is_dir()
                _complain([f"{argument}: {outcome.error}"] * bool(outcome.error))
                status |= bool(outcome.error)
                for recording in outcome.recordings:
                    label = (
                        argument + recording.name.removeprefix(path.name)
                        if itself
                        else f"{path.as_posix()}/{recording.name}"
                    )
                    analysis = Analysis(uploaded_dataset([recording]).cohort, settings, Cache(_CACHE_BYTES))
                    values, reasons = (part[0] for part in analysis.measure(measure=names))
                    window = analysis.windows(analysis.cohort.members[0].recording)(settings.N)
                    size = 0 if isinstance(window, Reason) else window.rr_ms.size
                    out.writerow(
                        [as_text(label), size, *("" if math.isnan(value) else repr(float(value)) for value in values)]
                    )
                    undefined = {
                        code: [n for n, c in zip(names, reasons, strict=True) if c == code] for code in reasons if code
                    }
                    notes = (
                        f"{', '.join(which)} undefined, as {Reason(code).text}." for code, which in undefined.items()
                    )
                    _complain([f"{label}: {note}" for note in (*remarks(recording), *notes)])
    return status


def run(arguments: list[str]) -> int:
    from hrv_core._analysis.analysis import Analysis
    from hrv_core._cache import Cache
    from hrv_core._export.redo import load_again
    from hrv_core._export.report import write_results
    from hrv_core._export.saved import read_saved

    examples = (
        "analysis.json --out results",
        "analysis.json --out results --data holters --scheduler tcp://127.0.0.1:8786",
    )
    parser = _parser("run", "Redo a saved analysis: tables, figures and the report.", *examples)
    parser.add_argument("analysis", type=Path, metavar="ANALYSIS.json")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the results go")
    parser.add_argument("--data", type=Path, metavar="DIR", help="where uploaded files are (beside the analysis)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="spread the recordings over this Dask cluster")
    options = parser.parse_args(arguments)
    try:
        saved = read_saved(options.analysis.name, options.analysis.read_bytes())
        with _progress("Loading") as progress:
            dataset = load_again(saved, options.data or options.analysis.parent, progress)
        with _progress("Computing") as progress:
            analysis = Analysis(
                dataset.cohort, saved.settings, Cache(_CACHE_BYTES), progress, scheduler=options.scheduler
            )
            analysis.measure()  # a scheduler that does not answer should stop the run, and not fail each result
            skipped = write_results(analysis, saved.page, dataset.problems, options.out)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}.") from None
    _complain(skipped)
    print(f"The report is {options.out / 'report.html'}.")
    return 0
