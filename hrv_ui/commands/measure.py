"""`hrv-explorer measure`: prints a row of measures for each recording."""

import argparse
import csv
import itertools
import math
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from hrv_core._analysis import Analysis, MeasuredGaps, gap_notes, measured_gaps, notes, on_command_line
from hrv_core._base import Cache, InputError, Progress
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._files import HOLDS, UNITS, File, Reading, files_at, is_record, read_file, remarks
from hrv_core._measures import MEASURES, Reason
from hrv_core._settings import KINDS, Settings
from hrv_core._sheets import without_formula
from hrv_ui.commands.paths import expand
from hrv_ui.commands.terminal import CACHE_BYTES, complain, new_parser, progress_bar

_SETTINGS = {
    "m": "template length (2)",
    "r": "tolerance (0.2)",
    "r_unit": "sd, chon, chon_s or ms (sd)",
    "n": "fuzzy exponent (2)",
    "n_f": "FuzzyMEn's global exponent (2)",
    "r_f": "FuzzyMEn's global tolerance (r)",
    "c": "fuzzy membership factor (1)",
    "N": "intervals in the window (all)",
    "scale": "intervals averaged into each point, for multiscale entropy (1)",
    "window": "centre, start, offset, clock, sleep or wake (centre)",
    "offset": "start the window after so many intervals",
    "clock_h": "start the window at this hour of the day",
    "windows": "take the mean over so many windows of --N intervals (1)",
    "beats": "all or nn (all)",
    "shortest_ms": "drop shorter intervals (none dropped)",
    "longest_ms": "drop longer intervals (none dropped; the dashboard uses 2500)",
    "correction": "none, remove, interpolate or random (none)",
    "detrend": "smoothness priors λ (0, for none)",
    "seed": "for --correction random and --dither (1)",
}


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def _parser() -> argparse.ArgumentParser:
    about = "Print CSV with a row for each recording. By default the whole of it is measured, and nothing is cleaned."
    examples = (
        "*.txt > values.csv",
        "holter.zip --measures sampen,rmssd --N 1200 --beats nn",
        "day.txt --measures sampen --r 0.15 --N 20000 --scale 5",
        "counts.txt --rate-hz 360",
        "holter.edf --column V5 --correction interpolate",
    )
    parser = new_parser("measure", about, *examples)
    parser.add_argument("files", nargs="+", metavar="FILE", help="of beats or an ECG; or a folder, ZIP or pattern")
    parser.add_argument("--measures", default=",".join(MEASURES), help=f"some of {', '.join(MEASURES)} (all)")
    for name, about in _SETTINGS.items():
        parser.add_argument(_flag(name), dest=name, metavar="X", help=about)
    parser.add_argument("--dither", action="store_true", help="move each interval at random within its sample")
    parser.add_argument("--column", help="a table's heading or an ECG's channel, or its position")
    parser.add_argument("--unit", choices=UNITS, help="of the values in the file")
    parser.add_argument("--holds", choices=HOLDS, help="what the values are; ecg passes over a file's own beats")
    parser.add_argument("--rate-hz", type=float, help="the sampling rate of an ECG, or of counts of samples")
    return parser


def _settings(parser: argparse.ArgumentParser, options: argparse.Namespace) -> Settings:
    given: dict[str, object] = dict(r=0.2, N=None, longest_ms=100_000_000, dither=options.dither)
    for name in _SETTINGS:
        text = getattr(options, name)
        if text is None:
            continue
        try:
            given[name] = KINDS[name].parse([text])
        except ValueError as expected:
            parser.error(f"{_flag(name)} must be {expected}")
    for name, place in (("offset", "offset"), ("clock_h", "clock")):
        if name in given and given.setdefault("window", place) != place:
            parser.error(f"{_flag(name)} goes with --window {place}")
    if given.get("windows", 1) != 1 and given["N"] is None:
        parser.error("--windows needs --N, the length of each")
    return Settings().changed(**given)


def _is_named(argument: str, file: File) -> bool:
    """Whether the argument is this file or another of its record, and no folder or archive that holds it."""
    path = Path(argument)
    if path.is_dir():
        return False
    if path.name in (each.path for each in (file, *file.parts())) or not path.exists():
        return True
    # Annotations, whose signal has taken their place.
    return path.suffix.lower() != ".zip" and file.path.startswith(path.stem) and (path.parent / file.path).is_file()


def _label(argument: str, file: File, recording: Recording) -> str:
    """The path as the user typed it, and then where in it the recording lies."""
    if _is_named(argument, file):
        return argument + recording.name.removeprefix(file.path)
    return f"{Path(argument).as_posix()}/{recording.name}"


def _is_repeat(argument: str, file: File, typed: set[Path], seen: set[Path]) -> bool:
    """A pattern such as 100.* names one record several times. It is measured once."""
    own = Path(argument).parent / file.path
    if not _is_named(argument, file) or own == Path(argument):
        return False
    is_repeat = own in typed or own in seen
    seen.add(own)
    return is_repeat


def _origin(argument: str, file: File, recording: Recording) -> list[str]:
    """Where the beats come from, if the file that was named does not simply list them."""
    if detection := recording.read_as.detection:
        line = f"Beats found in channel {detection.lead} at {detection.rate_hz:g} Hz, by detector {detection.detector}."
        if detection.unusable_s >= 1:
            line += f" No usable signal for {detection.unusable_s:,.0f} of {detection.duration_s:,.0f} s."
        return [line]
    advice = " To find them in the ECG instead, give --holds ecg."
    if is_record(file):
        column = recording.read_as.column
        return [f"Intervals read from channel {column}." if column else f"Beats read from its annotations.{advice}"]
    if _is_named(argument, file) and Path(argument).name != file.path:
        return [f"Beats read from {file.path}.{advice if file.signal else ''}"]
    return []


def _print_row(cells: list[object]) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerow(cells)


def _measure(label: str, recording: Recording, settings: Settings, names: list[str]) -> MeasuredGaps:
    """Prints its row. Its gaps are told at the end, with those of the others."""
    analysis = Analysis(uploaded_dataset([recording]).cohort, settings, Cache(CACHE_BYTES))
    measured = analysis.measure(measure=names)
    window = analysis.windows(analysis.cohort.members[0].recording)(settings.N)
    size = 0 if isinstance(window, Reason) else window.rr_ms.size
    cells = ["" if math.isnan(value) else repr(float(value)) for value in measured.values[0]]
    _print_row([without_formula(label), size, *cells])
    lines = remarks(recording)
    for why, affected in notes.by_reason(measured.reasons[0]):
        lines.append(f"{', '.join(itertools.compress(names, affected))} undefined, as {why}.")
    complain([f"{label}: {line}" for line in lines])
    return replace(measured_gaps(analysis)[0], name=label)


def _report(progress: Progress, done: int, total: int, share: float) -> None:
    progress((done + share) / total)


def main(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    settings = _settings(parser, options)
    names = list(dict.fromkeys(name.strip() for name in options.measures.split(",")))
    if unknown := [name for name in names if name not in MEASURES]:
        parser.error(f"there is no measure {unknown[0]!r}")
    reading = Reading(options.column, options.unit, options.holds, options.rate_hz)

    _print_row(["file", "intervals", *names])
    options.files, unmatched = expand(options.files)
    complain(unmatched)
    status = 1 if unmatched else 0
    gaps, typed, seen = [], set(map(Path, options.files)), set[Path]()
    with progress_bar("Measuring") as progress:
        for done, argument in enumerate(options.files):
            try:
                files = files_at(Path(argument), reading)
            except InputError as error:
                complain([f"{argument}: {error}"])
                status = 1
                continue
            for position, file in enumerate(files):
                if _is_repeat(argument, file, typed, seen):
                    continue
                within = partial(_report, progress, done * len(files) + position, len(options.files) * len(files))
                within(0)
                outcome = read_file(file, reading, within)
                if outcome.error:
                    complain([f"{argument}: {outcome.error}"])
                    status = 1
                for recording in outcome.recordings:
                    label = _label(argument, file, recording)
                    complain([f"{label}: {line}" for line in _origin(argument, file, recording)])
                    gaps.append(_measure(label, recording, settings, names))
    complain(on_command_line(gap_notes(gaps)))
    return status
