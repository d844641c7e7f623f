"""The curves of groups or of two recordings along a parameter, and where each two of them cross."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hrv_core._analysis import SELF_MATCHED, UNRESOLVED, Analysis, Design, design_of
from hrv_core._analysis.groups.comparison import chosen_groups
from hrv_core._base import Bools, Floats, LackError, digest
from hrv_core._data import Cohort
from hrv_core._settings import Settings
from hrv_core._stats import Crossing, crossings

_BOOTSTRAP_FROM = 5  # recordings in a group
_OBJECT_BYTES = 500  # of a pair or a crossing, with its fields


@dataclass(frozen=True)
class Curve:
    measure: str
    name: str
    colour: int
    size: int
    centre: Floats
    low: Floats
    high: Floats


class SmallR(NamedTuple):
    """The points of a measure's curves at which r is too small for them to describe the heart."""

    unresolved: Bools
    self_matched: Bools

    @property
    def either(self) -> Bools:
        return self.unresolved | self.self_matched


@dataclass(frozen=True)
class Pair:
    measure: str
    first: str
    second: str
    crossings: list[Crossing]
    doubts: list[str]  # for each crossing, why r is too small to trust it, or nothing
    share_crossing: float  # of the resamples, anywhere in the range
    lead: Floats  # at each point, 1 where the first curve is higher beyond chance, -1 where the second is, else 0


class _Pairs(NamedTuple):
    pairs: tuple[Pair, ...]

    @property
    def nbytes(self) -> int:
        return sum(pair.lead.nbytes + _OBJECT_BYTES * (1 + len(pair.crossings)) for pair in self.pairs)


def chosen_pair(cohort: Cohort, settings: Settings) -> list[str]:
    """The two recordings asked for, filled up with the first of each group."""
    asked = [name for name in settings.pair if name in cohort.names]
    groups = list(cohort.group_of)
    firsts = [cohort.names[groups.index(group)] for group in cohort.groups]
    return list(dict.fromkeys(asked + firsts + cohort.names))[:2]


def selection(analysis: Analysis) -> tuple[Design, list[str]]:
    """The recordings that are drawn, and the curves' names."""
    cohort, settings = analysis.cohort, analysis.settings
    if settings.curves == "recordings":
        names = chosen_pair(cohort, settings)
        two = analysis.only(np.array([name in names for name in cohort.names]))
        return Design(two, (), None, [], None, []), names
    groups = chosen_groups(cohort, settings)
    if not groups:
        advice = "Give them groups on the Data page, or compare two recordings."
        raise LackError("groups", "No recording has a group.", advice)
    return design_of(analysis, groups), groups


def by_curve(design: Design, names: list[str], values: Floats) -> list[Floats]:
    if design.groups:
        return design.by_group(values)
    return [values[[design.analysis.cohort.names.index(name)]] for name in names]


def curves_of(design: Design, names: list[str], measure: str, values: list[Floats]) -> list[Curve]:
    cohort, centre = design.analysis.cohort, design.analysis.settings.curves
    if design.paired and centre == "mean":
        bands = crossings.within_bands(values)
    else:
        bands = [crossings.band(rows, centre) for rows in values]
    curves = []
    for position, (name, rows, band) in enumerate(zip(names, values, bands, strict=True)):
        colour = cohort.colour_of(name) if design.groups else position
        curves.append(Curve(measure, name, colour, int(np.isfinite(rows).any(axis=1).sum()), *band))
    return curves


def _resampled(design: Design, curves: list[Curve], values: list[Floats]) -> dict[str, Floats]:
    settings = design.analysis.settings
    rng = np.random.default_rng(settings.seed)
    large = {curve.name: rows for curve, rows in zip(curves, values, strict=True) if curve.size >= _BOOTSTRAP_FROM}
    if design.paired and large:
        return dict(zip(large, crossings.resample_paired(list(large.values()), settings.curves, rng), strict=True))
    return {name: crossings.resample(rows, settings.curves, rng) for name, rows in large.items()}


def _causes(small_r: SmallR, points: Bools) -> str:
    causes = []
    if small_r.unresolved[points].any():
        causes.append(UNRESOLVED)
    if small_r.self_matched[points].any():
        causes.append(SELF_MATCHED)
    return " and ".join(causes)


def _doubt(crossing: Crossing, along: Floats, small_r: SmallR, lead: Floats) -> str:
    """A crossing is in doubt beside such points, and a reversal also where only they show one of its two orders."""
    after = int(along.searchsorted(crossing.r))
    points = np.zeros(along.size, bool)
    points[max(after - 1, 0) : after + 1] = True
    if crossing.clear:
        sign = 1 if crossing.rising else -1
        for showing in ((along < crossing.r) & (lead == -sign), (along > crossing.r) & (lead == sign)):
            if small_r.either[showing].all():
                points |= showing
    return _causes(small_r, points)


def _pairs(design: Design, along: Floats, curves: list[Curve], values: list[Floats], small_r: SmallR) -> _Pairs:
    resampled, pairs = _resampled(design, curves, values), []
    for a, b in combinations(curves, 2):
        design.analysis.check()
        found, share, lead = crossings.find_crossings(along, a.centre, b.centre), np.nan, np.zeros(along.size)
        if a.name in resampled and b.name in resampled:
            bootstrap = a.centre - b.centre, resampled[a.name] - resampled[b.name]
            apart = crossings.beyond_chance(*bootstrap, min(a.size, b.size))
            lead = np.where(apart, np.sign(a.centre - b.centre), 0)
            if found:
                found, share = crossings.with_uncertainty(found, along, *bootstrap, apart)
        doubts = [_doubt(crossing, along, small_r, lead) for crossing in found]
        pairs.append(Pair(a.measure, a.name, b.name, found, doubts, share, lead))
    return _Pairs(tuple(pairs))


def pairs_of(design: Design, along: Floats, curves: list[Curve], values: list[Floats], small_r: SmallR) -> list[Pair]:
    """For the curves of one measure, and the values behind each. Along r, they do not depend on its slider."""
    analysis, named = design.analysis, tuple((curve.measure, curve.name) for curve in curves)
    content = digest(along.astype(np.float64), *small_r, *values)
    key = "crossings", content, named, design.paired, analysis.settings.curves, analysis.settings.seed
    return list(analysis.cache.get(key, lambda: _pairs(design, along, curves, values, small_r)).pairs)
