"""Entropy against r, for groups or two recordings, and where their order reverses."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from hrv_core._analysis import (
    Analysis,
    Design,
    Measured,
    Result,
    axis_title,
    design_of,
    fixed_text,
    measures_shown,
    notes,
    value_text,
)
from hrv_core._analysis.groups.comparison import MOST_GROUPS, chosen_groups
from hrv_core._base import Floats, InputError, LackError, counted, listed, number
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES, TIE_MS, UNITS
from hrv_core._settings import Settings, scale_of
from hrv_core._stats import Crossing, crossings

_POINTS = 50
_BOOTSTRAP_FROM = 5  # recordings in a group


@dataclass(frozen=True)
class Curve:
    measure: str
    name: str
    colour: int
    size: int
    centre: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Pair:
    measure: str
    first: str
    second: str
    crossings: list[Crossing]
    share_crossing: float  # of the resamples, anywhere in the range


@dataclass(frozen=True, kw_only=True, eq=False)
class FlipFlop(Result):
    r: Floats
    r_title: str
    r_slider: float
    curves: list[Curve]
    pairs: list[Pair]
    band: str
    landmarks: dict[str, float]  # medians over the recordings, in the unit of r
    unresolved_below: float  # under this r, half of the recordings match only identical intervals

    def table(self) -> pd.DataFrame:
        parts = (
            dict(measure=c.measure, curve=c.name, r=self.r, value=c.centre, low=c.low, high=c.high) for c in self.curves
        )
        return pd.concat(map(pd.DataFrame, parts), ignore_index=True)

    def summary(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Measure": MEASURES[pair.measure].label,
                "Higher before": pair.second if crossing.rising else pair.first,
                "Higher after": pair.first if crossing.rising else pair.second,
                "r": crossing.r,
                "95% from": crossing.low,
                "95% to": crossing.high,
                "Resamples crossing this way (%)": 100 * crossing.share,
                "Resamples crossing at all (%)": 100 * pair.share_crossing,
                "Beyond chance": crossing.clear,
            }
            for pair in self.pairs
            for crossing in pair.crossings
        )


def chosen_pair(cohort: Cohort, settings: Settings) -> list[str]:
    """The two recordings asked for, filled up with the first of each group."""
    asked = [name for name in settings.pair if name in cohort.names]
    groups = list(cohort.group_of)
    firsts = [cohort.names[groups.index(group)] for group in cohort.groups]
    return list(dict.fromkeys(asked + firsts + cohort.names))[:2]


def _selection(analysis: Analysis) -> tuple[Design, list[str]]:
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


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else np.nan


def _landmarks(analysis: Analysis, r: Floats, apen: Floats | None) -> dict[str, float]:
    r_unit = analysis.settings.r_unit
    chon = analysis.unit_ms("chon_s" if r_unit == "chon_s" else "chon")
    landmarks = {"r_Chon": _median(chon / analysis.unit_ms(r_unit))}
    if apen is not None:
        top = apen >= apen.max(axis=1, keepdims=True) - 1e-12  # on sampled data a plateau: take its middle
        peak = _median((top @ r) / np.where(top.any(axis=1), top.sum(axis=1), np.nan))
        if r[0] < peak < r[-1]:  # at an end of the range, the true peak lies beyond it
            landmarks["ApEn peaks"] = peak
    return landmarks


def _by_curve(design: Design, names: list[str], values: Floats) -> list[Floats]:
    if design.groups:
        return design.by_group(values)
    return [values[[design.analysis.cohort.names.index(name)]] for name in names]


def _curves(design: Design, names: list[str], measure: str, values: list[Floats]) -> list[Curve]:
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


def _pairs(r: Floats, curves: list[Curve], resampled: dict[str, Floats]) -> list[Pair]:
    pairs = []
    for a, b in combinations(curves, 2):
        found, share = crossings.find_crossings(r, a.centre, b.centre), np.nan
        if found and a.name in resampled and b.name in resampled:
            differences = resampled[a.name] - resampled[b.name]
            found, share = crossings.with_uncertainty(found, r, a.centre - b.centre, differences, min(a.size, b.size))
        pairs.append(Pair(a.measure, a.name, b.name, found, share))
    return pairs


def _steady_order(curves: list[Curve]) -> str:
    of_one_measure = [curve for curve in curves if curve.measure == curves[0].measure]
    if len(of_one_measure) < 2:
        return "There is only one curve, so there is no order to reverse."
    sentence = "The order does not reverse in this range of the tolerance r"
    centres = np.array([curve.centre for curve in curves])
    shared = np.isfinite(centres).all(axis=0)
    if len(curves) > len(of_one_measure) or not shared.any():
        return f"{sentence}."
    highest = curves[int(centres[:, shared].mean(axis=1).argmax())]
    return f"{sentence}: the {MEASURES[highest.measure].label} curve of {highest.name} stays on top."


def _reversals(curves: list[Curve], pairs: list[Pair], r_unit: str) -> tuple[str, str]:
    """The answer, and the figures behind it."""
    found = [(crossing, pair) for pair in pairs for crossing in pair.crossings]
    if not found:
        return _steady_order(curves), ""
    crossing, pair = max(found, key=lambda item: (item[0].clear, np.nan_to_num(item[0].share)))
    label, place = MEASURES[pair.measure].label, f"r = {crossing.r:.3g} {UNITS[r_unit].symbol}"
    before, after = (pair.second, pair.first) if crossing.rising else (pair.first, pair.second)
    turn = f"{label} is higher in {before} below a tolerance of {place}, and higher in {after} above it"
    if np.isnan(crossing.low):
        return f"The curves cross: {turn}.", "These are too few recordings to tell a reversal from chance."
    interval = f"95% interval {crossing.low:.3g} to {crossing.high:.3g}"
    if crossing.clear:
        others = f" The curves cross {len(found):,} times in all." if len(found) > 1 else ""
        return f"The order reverses, beyond chance: {turn}.", f"That crossing has a {interval}.{others}"
    record = f"Of {counted(len(found), 'crossing')}, the steadiest is of {pair.first} and {pair.second}, at {place}"
    return "No reversal is beyond chance: where the curves cross, that may be noise.", f"{record} ({interval})."


def _at_slider(settings: Settings, names: list[str], values: list[Floats]) -> str:
    levels = []
    for name, rows in zip(names, values, strict=True):
        middle, _, _ = crossings.band(rows, settings.curves)
        levels.append(f"{number(middle[0])} in {name}")
    centre = "" if settings.curves == "recordings" else f"{settings.curves} "
    label = MEASURES[settings.measure].label
    return f"At r = {value_text('r', settings.r, settings.r_unit)}, {centre}{label} is {listed(levels, MOST_GROUPS)}."


def flip_flop(analysis: Analysis) -> FlipFlop:
    chosen = MEASURES[analysis.settings.measure]
    stand_in = []
    if "r" not in chosen.parameters:
        stand_in.append(f"{chosen.label} has no tolerance r, so ApEn stands in for it here.")
        analysis = analysis.changed(measure="apen")
    design, names = _selection(analysis)
    analysis = design.analysis
    cohort, settings, measures = analysis.cohort, analysis.settings, measures_shown(analysis.settings)
    low, high = settings.span_of("r")
    grid = scale_of("r", settings.r_unit).grid((min(low, settings.r), max(high, settings.r)), _POINTS)
    r = np.union1d(grid, settings.r)
    # One count of matches gives these two as well, for the landmark and the notes.
    helpers = ["apen", "sampen"] if any(MEASURES[measure].counts_matches for measure in measures) else []
    computed = list(dict.fromkeys(measures + helpers))
    everything = analysis.measure(measure=computed, r=r)
    measured = Measured(everything.values[:, : len(measures)], everything.reasons[:, : len(measures)])
    slider = int(r.searchsorted(settings.r))
    at_slider = everything.values[:, computed.index(settings.measure), slider, None]
    sampen_reasons = everything.reasons[:, computed.index("sampen"), slider] if helpers else None
    if np.isnan(measured.values).all():
        raise InputError(notes.nothing_defined(cohort, measured))

    curves, pairs = [], []
    for k, measure in enumerate(measures):
        values = _by_curve(design, names, measured.values[:, k])
        drawn = _curves(design, names, measure, values)
        curves += drawn
        pairs += _pairs(r, drawn, _resampled(design, drawn, values))

    bands = {"mean": "mean with 95% confidence band", "median": "median with quartiles", "recordings": ""}
    methods = ""
    if design.paired:
        bands["mean"] = "mean with 95% band within persons"
    if design.groups:
        drawn_again = "persons" if design.paired else "recordings"
        methods = f"Crossings of the curves along r were given intervals from {crossings.RESAMPLES:,} bootstrap "
        methods += f"resamples of the {drawn_again}."
    sentence, record = _reversals(curves, pairs, settings.r_unit)
    label = "Entropy" if settings.all_measures else MEASURES[settings.measure].label
    apen = everything.values[:, computed.index("apen")] if helpers else None
    return FlipFlop(
        title=f"{label} against r",
        detail=fixed_text(settings, measures, ["r"]),
        sentence=sentence,
        record=f"{record} {_at_slider(settings, names, _by_curve(design, names, at_slider))}".strip(),
        methods=methods,
        notes=(
            *design.notes,
            *stand_in,
            *notes.left_out(cohort, measured),
            *notes.on_measures(analysis, measures, sampen_reasons),
            *notes.on_cohort(analysis),
        ),
        simulated=cohort.simulated,
        r=r,
        r_title=axis_title("r", settings.r_unit),
        r_slider=settings.r,
        curves=curves,
        pairs=pairs,
        band=bands[settings.curves],
        landmarks=_landmarks(analysis, r, apen),
        unresolved_below=_median((cohort.resolution_ms - TIE_MS) / analysis.unit_ms(settings.r_unit)),
    )
