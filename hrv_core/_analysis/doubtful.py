"""Settings at which r is too small for a value to describe the heart. docs/cautions.md has the measurements.

Each window has two limits, which do not depend on r: its time resolution, and the distance from its templates to their
nearest neighbours. They are found once, so that judging another r costs a comparison.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._base import Bools, Floats, Ints, run_all
from hrv_core._data import Cohort, Entry
from hrv_core._measures import MEASURES, TIE_MS, Reason, Window, nearest_distances, unit_in_ms

# The share of templates that may match only themselves. ApEn reads them as regular, so it turns round long before
# the others fail. The fuzzy measures have no such templates.
_MOST_ALONE = {"apen": 0.5, "capen": 0.9, "sampen": 0.9}
_PROBES = 100  # templates of a window whose nearest neighbour is looked for
_MOST_OF_ALL, _MOST_OF_A_GROUP = 0.5, 0.75


@dataclass(frozen=True, eq=False)
class Flaw:
    recordings: Bools  # as (record, *axes)
    cells: Bools  # as the axes: where it is in most of the recordings, or in three quarters of a group


@dataclass(frozen=True, eq=False)
class Doubts:
    judged: Bools  # as (record, *axes): those that have a window, and a tolerance in it
    unresolved: Flaw  # r is below the time resolution
    self_matched: Flaw  # little but self-matches remain

    @property
    def cells(self) -> Bools:
        return self.unresolved.cells | self.self_matched.cells


def _alone_below(x: Floats, m: int) -> list[float]:
    """For each of `_MOST_ALONE`, the tolerance in ms under which more templates than that match only themselves."""
    nearest = nearest_distances(x, m + 1, _PROBES)
    return [nearest[nearest.size - 1 - int(share * nearest.size)] for share in _MOST_ALONE.values()]


def _limits(analysis: Analysis, lengths: list[Any], ms: list[int], scales: list[int], counts: bool) -> Floats:
    """As (record, N, m, scale, part): the ms that r = 1 means, then `_alone_below`. NaN where there is no value."""
    r_unit = analysis.settings.r_unit

    def of(entry: Entry) -> Floats:
        limits = np.full((len(lengths), len(ms), len(scales), 1 + len(_MOST_ALONE)), np.nan)
        for at_length, length in zip(limits, lengths, strict=True):
            stretch = analysis.windows(entry)(length)
            if isinstance(stretch, Reason):
                continue
            window = Window(stretch)
            for at_m, m in zip(at_length, ms, strict=True):
                unit = unit_in_ms(window, m, r_unit)
                for at_scale, scale in zip(at_m, scales, strict=True):
                    if isinstance(unit, Reason) or window.x.size // scale < m + 2:
                        continue
                    at_scale[0] = unit
                    if counts:
                        at_scale[1:] = _alone_below(window.at_scale(scale).x, m)
        return limits

    def compute() -> Floats:
        return np.array(run_all(of, [member.recording for member in analysis.cohort.members], analysis.progress))

    key = "limits", analysis.key, r_unit, tuple(lengths), tuple(ms), tuple(scales), counts
    return analysis.cache.get(key, compute)


def _in_most(cohort: Cohort, flawed: Bools, judged: Bools, by_groups: bool) -> Bools:
    if not flawed.any():
        return np.zeros(flawed.shape[1:], bool)
    most: Bools = flawed.sum(axis=0) > _MOST_OF_ALL * judged.sum(axis=0)
    for group in cohort.groups if by_groups else ():
        inside = cohort.group_of == group
        most |= flawed[inside].sum(axis=0) > _MOST_OF_A_GROUP * judged[inside].sum(axis=0)
    return most


def doubts(analysis: Analysis, by_groups: bool = True, **axes: Any) -> Doubts:
    """With `axes` as for `Analysis.measure`, or without them at the sliders' setting.

    `by_groups` says that the cohort's groups are compared, so that one of them alone can spoil a cell.
    """
    cohort = analysis.cohort
    values = analysis.grid(**axes).values
    shape = tuple(len(values[name]) for name in axes)
    places = dict(zip(axes, np.indices(shape, sparse=True), strict=True))

    def place(name: str) -> Ints:
        """These broadcast, so an axis that has no bearing, such as n, takes no time and no memory."""
        return places.get(name, np.zeros([1] * len(shape), np.intp))

    def found(judged: Bools, *conditions: Bools) -> Doubts:
        by_record, flaws = (len(cohort.members), *shape), []
        for flawed in conditions:
            most = _in_most(cohort, flawed, judged, by_groups)
            flaws.append(Flaw(np.broadcast_to(flawed, by_record), np.broadcast_to(most, shape)))
        return Doubts(np.broadcast_to(judged, by_record), *flaws)

    measures = [MEASURES[name] for name in values["measure"]]
    has_r = np.array(["r" in measure.parameters for measure in measures])[place("measure")]
    if not has_r.any():
        nowhere = np.zeros((len(cohort.members), *[1] * len(shape)), bool)
        return found(nowhere, nowhere, nowhere)
    counts = any(measure.counts_matches for measure in measures)
    limits = _limits(analysis, values["N"], values["m"], values["scale"], counts)
    limits = limits[:, place("N"), place("m"), place("scale")]

    r = np.array(values["r"])[place("r")]
    if values["r_f"] != [None]:
        has_second = np.array(["r_f" in measure.parameters for measure in measures])[place("measure")]
        r = np.where(has_second, np.minimum(r, np.array(values["r_f"])[place("r_f")]), r)
    tolerance_ms = r * limits[..., 0] + TIE_MS
    judged = np.isfinite(tolerance_ms)

    # Means of several intervals fall between the samples.
    resolution_ms = np.divide.outer(cohort.resolution_ms, np.array(values["scale"])[place("scale")])
    unresolved = has_r & (tolerance_ms < resolution_ms)
    self_matched = np.zeros_like(unresolved)
    for part, name in enumerate(_MOST_ALONE, 1):
        if name in values["measure"]:
            self_matched |= (np.array(values["measure"])[place("measure")] == name) & (tolerance_ms < limits[..., part])
    return found(judged, unresolved, self_matched)
