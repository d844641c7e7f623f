"""The server's part of a live slider: every stop's frame on Mayer's 188 records, with the page already shown."""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from plotly.io.json import to_json_plotly

from benchmarks.cohorts import outcomes
from benchmarks.common import duration, print_table, real_cohort
from hrv_core._analysis import Analysis
from hrv_core._base import Cache
from hrv_core._data import Cohort
from hrv_core._measures import parameters_of
from hrv_core._settings import Settings
from hrv_core._views import VIEWS, frame, stops_of, with_values

_PAGES = {
    "Flip-flop": ("flip_flop", {}),
    "Groups": ("groups", {}),
    "Heatmap": ("heatmap", {}),
    "Survival": ("survival", {}),
    "Survival's search": ("survival", dict(view="search")),
    "Teaching view": ("recording", dict(recording_view="counting")),
}
_SLIDERS = ("r", "n", "N", "m", "scale")
_LONGEST = 5000


def with_outcomes(cohort: Cohort) -> Cohort:
    """Simulated ones, since PhysioNet has none for these records."""
    times, events = outcomes(np.random.default_rng(1), np.zeros(len(cohort.members)))
    members = (replace(m, time=t, event=e) for m, t, e in zip(cohort.members, times, events, strict=True))
    return replace(cohort, members=tuple(members))


def _all_stops(cohort: Cohort, address: str, settings: Settings, parameter: str) -> str:
    analysis, results = Analysis(cohort, settings, Cache(96_000_000)), VIEWS[address].results(settings)
    question = results.question(analysis)
    for name in results.live:
        results.parts[name].compute(question)
    stops = stops_of(parameter, settings)
    timed = [stop for stop in stops if stop and stop <= _LONGEST]
    started, used = time.perf_counter(), time.process_time()
    for stop in timed:
        to_json_plotly(frame(results, analysis, parameter, stop, stops))
    return f"{duration(time.perf_counter() - started)} ({duration(time.process_time() - used)})"


def _rows(sliders: tuple[str, ...]) -> Iterator[list[str]]:
    cohort = with_outcomes(real_cohort())
    for title, (address, tab) in _PAGES.items():
        for measure in ("apen", "fuzzymen"):
            settings = with_values(Settings(), measure=measure, **tab)
            used = parameters_of(VIEWS[address].results(settings).measures(settings))
            times = (_all_stops(cohort, address, settings, name) if name in used else "" for name in sliders)
            yield [f"{title}, {measure}", *times]


if __name__ == "__main__":
    chosen = tuple(sys.argv[1:]) or _SLIDERS
    print_table(["all stops (processor time)", *chosen], _rows(chosen))
