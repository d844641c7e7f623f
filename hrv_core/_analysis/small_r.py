"""What to say where r is too small, and the r that would do."""

from collections.abc import Collection
from typing import Any

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.doubtful import Flaw, doubts
from hrv_core._analysis.result import Caution, ParameterCaution
from hrv_core._base import Bools, listed
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES
from hrv_core._settings import scale_of

UNRESOLVED = "r is below the time resolution"
SELF_MATCHED = "most runs of beats match only themselves"

_TRIED_AT_ONCE = 12  # each takes a value for every recording and cell


def _first_clear(tried: list[float], analysis: Analysis, by_groups: bool, axes: dict[str, Any]) -> float | None:
    others = {name: values for name, values in axes.items() if name not in ("r", "r_f", "measure")}
    measures, analysis = axes.get("measure", [analysis.settings.measure]), analysis.changed(r_f=None)
    for first in range(0, len(tried), _TRIED_AT_ONCE):
        some = tried[first : first + _TRIED_AT_ONCE]
        flawed = doubts(analysis, by_groups, r=some, measure=measures, **others).cells.any(axis=1)
        clear = flawed.reshape(len(some), -1).mean(axis=1) <= 0.5
        if clear.any():
            return some[int(clear.argmax())]
    return None


def larger_r(text: str, analysis: Analysis, by_groups: bool, axes: dict[str, Any]) -> Caution:
    """With a button for an r that clears every measure at most of the other axes' values, if any does."""
    if analysis.brief:
        return ParameterCaution(text)
    settings = analysis.settings
    scale = scale_of("r", settings.r_unit)
    tried = scale.grid((scale.low, scale.high), 100)
    least = _first_clear(tried, analysis, by_groups, axes)
    if least is None:
        if settings.m > 2 and "m" not in axes:
            return ParameterCaution(text, "Set m to 2", m=2)
        return ParameterCaution(text)
    offered = max(least, scale.default)  # the usual r, where that will do, and not one at the very edge
    changes: dict[str, Any] = {}
    if settings.r < least:
        changes["r"] = offered
    if settings.r_f is not None and settings.r_f < least:
        changes["r_f"] = offered
    if "r" in axes or "r_f" in axes:
        highest = min(scale.high, max(2 * least, scale.shown[1]))
        span = min(least, tried[-2]), highest
        return ParameterCaution(text, f"Search r from {span[0]:g} to {span[1]:g}", r_range=span, **changes)
    if not changes:
        return ParameterCaution(text)
    return ParameterCaution(text, f"Set {'r' if 'r' in changes else 'r_F'} to {offered:g}", **changes)


def _who(cohort: Cohort, flawed: Bools, by_groups: bool) -> str:
    if flawed.size == 1:
        return "the recording"
    text = f"{flawed.sum():,} of {flawed.size:,} recordings"
    if not by_groups or len(cohort.groups) < 2:
        return text
    worst = max(cohort.groups, key=lambda group: flawed[cohort.group_of == group].mean())
    inside = flawed[cohort.group_of == worst]
    if inside.mean() > 0.5 >= flawed.mean():
        text += f" ({inside.sum():,} of {inside.size:,} in {worst})"
    return text


def on_tolerance(analysis: Analysis, measures: Collection[str], where: str, by_groups: bool = True) -> list[str]:
    """At the analysis's own parameters. It is a caution where a search would set that cell aside."""
    names = [name for name in measures if "r" in MEASURES[name].parameters]
    if not names:
        return []
    found = doubts(analysis, by_groups, measure=names)

    def clause(cause: str, flaw: Flaw) -> str:
        judged, flawed = np.asarray(found.judged.any(axis=1)), np.asarray(flaw.recordings.any(axis=1))
        return f"{cause} in {_who(analysis.cohort.subset(judged), flawed[judged], by_groups)}"

    def labels(which: Bools) -> str:
        return listed([MEASURES[name].label for name, chosen in zip(names, which, strict=True) if chosen], 5)

    flaws = {UNRESOLVED: found.unresolved, SELF_MATCHED: found.self_matched}
    remarks: list[str] = []
    if found.cells.any():
        causes = ", and ".join(clause(cause, flaw) for cause, flaw in flaws.items() if flaw.cells.any())
        says = "says" if found.cells.sum() == 1 else "say"
        text = f"{where}, {labels(found.cells)} {says} little about the heart: {causes}."
        remarks.append(larger_r(text, analysis, by_groups, dict(measure=names)))
    for cause, flaw in flaws.items():
        if flaw.recordings.any() and not flaw.cells.any():
            distorted = labels(np.asarray(flaw.recordings.any(axis=0)))
            remarks.append(f"{where}, {clause(cause, flaw)}. That can distort {distorted}.")
    return remarks
