"""The server's part of a slider, on Mayer's 188 records, with the page already shown.

`frames` is the time for all of a slider's frames, up to N = 5,000. `released` and `unprepared` are the median time
for a whole page's results and figures at a new value, with and without its frame computed before.
Arguments choose tables, sliders, and views by a part of their names. `standard` takes a loaded cohort's settings.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from plotly.io.json import to_json_plotly

from benchmarks.cohorts import outcomes
from benchmarks.common import duration, print_table, real_cohort
from hrv_core._analysis import Analysis, left_out_of_windows, standard_settings
from hrv_core._base import Cache
from hrv_core._data import Cohort
from hrv_core._measures import parameters_of
from hrv_core._settings import Settings
from hrv_core._views import VIEWS, Results, frame, stops_of, with_values

_VIEWS: dict[str, tuple[str, dict[str, object]]] = {
    "Flip-flop, ApEn": ("flip_flop", dict(measure="apen")),
    "Flip-flop, FuzzyMEn": ("flip_flop", dict(measure="fuzzymen")),
    "Flip-flop, all five": ("flip_flop", dict(all_measures=True)),
    "Groups, ApEn": ("groups", dict(measure="apen")),
    "Groups, FuzzyMEn": ("groups", dict(measure="fuzzymen")),
    "Heatmap, SampEn over r × N": ("heatmap", dict(measure="sampen")),
    "Heatmap, FuzzyEn over r × n": ("heatmap", dict(measure="fuzzyen")),
    "Heatmap, FuzzyMEn over n × n_F": ("heatmap", dict(measure="fuzzymen")),
    "Survival, ApEn": ("survival", dict(measure="apen")),
    "Survival, FuzzyMEn": ("survival", dict(measure="fuzzymen")),
    "Cox search, ApEn over r × N": ("survival", dict(view="search", measure="apen")),
    "Cox search, FuzzyMEn over n × n_F": ("survival", dict(view="search", measure="fuzzymen")),
    "Teaching view": ("recording", dict(recording_view="counting")),
}
_MOVES = {
    "r": (0.1, 0.31, 0.14, 0.35, 0.65),
    "n": (3, 1, 4, 1.5, 6),
    "N": (500, 1200, 700, 1400, 850),
    "m": (3, 1, 4),
    "scale": (2, 5, 3),
}
_LONGEST = 5000


def with_outcomes(cohort: Cohort) -> Cohort:
    """Simulated ones, since PhysioNet has none for these records."""
    times, events = outcomes(np.random.default_rng(1), np.zeros(len(cohort.members)))
    members = (replace(m, time=t, event=e) for m, t, e in zip(cohort.members, times, events, strict=True))
    return replace(cohort, members=tuple(members))


def _page(results: Results, analysis: Analysis) -> None:
    left_out_of_windows(analysis)
    question = results.question(analysis)
    for name in results.live:
        result = results.parts[name].compute(question)
        result.summary()
        if figure := results.parts[name].figure(result):
            figure.to_json()


def _timed(work: Callable[[], object]) -> tuple[float, float]:
    started, used = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - started, time.process_time() - used


def _frames(results: Results, analysis: Analysis, parameter: str) -> tuple[float, ...]:
    stops = stops_of(parameter, analysis.settings)
    timed = [stop for stop in stops if stop and stop <= _LONGEST]
    return _timed(lambda: [len(to_json_plotly(frame(results, analysis, parameter, stop, stops))) for stop in timed])


def _released(results: Results, analysis: Analysis, parameter: str, with_frame: bool) -> tuple[float, ...]:
    times = []
    for stop in _MOVES[parameter]:
        if with_frame:
            frame(results, analysis, parameter, stop, stops_of(parameter, analysis.settings))
        times.append(_timed(partial(_page, results, analysis.changed(**{parameter: stop}))))
    return tuple(map(statistics.median, zip(*times, strict=True)))


_TABLES: dict[str, Callable[..., tuple[float, ...]]] = {
    "frames": _frames,
    "released": partial(_released, with_frame=True),
    "unprepared": partial(_released, with_frame=False),
}


def _rows(table: str, sliders: list[str], views: list[str], start: Settings) -> Iterator[list[str]]:
    cohort = with_outcomes(real_cohort())
    for title in views:
        address, values = _VIEWS[title]
        settings, row = with_values(start, **values), [title]
        results = VIEWS[address].results(settings)
        for parameter in sliders:
            if parameter not in parameters_of(results.measures(settings)):
                row.append("")
                continue
            analysis = Analysis(cohort, settings, Cache(96_000_000))
            _page(results, analysis)
            wall, used = _TABLES[table](results, analysis, parameter)
            row.append(f"{duration(wall)} ({duration(used)})")
        yield row


def main(words: list[str]) -> None:
    start = Settings().changed(compare="all", **standard_settings([True])) if "standard" in words else Settings()
    sliders = [name for name in _MOVES if name in words] or list(_MOVES)
    parts = set(words) - {*_TABLES, *_MOVES, "standard"}
    views = [title for title in _VIEWS if not parts or any(part in title for part in parts)]
    for table in [name for name in _TABLES if name in words] or _TABLES:
        print_table([f"{table} (processor time)", *sliders], _rows(table, sliders, views, start))


if __name__ == "__main__":
    main(sys.argv[1:])
