"""Entropy against r, for groups or two recordings, and where their order reverses."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from hrv_core._analysis import Analysis, Measured, Result, axis_title, fixed_text, measures_shown, notes, value_text
from hrv_core._base import Bools, Floats, InputError, LackError, counted, listed, number
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES, TIE_MS, UNITS
from hrv_core._settings import Settings, scale_of
from hrv_core._stats import Crossing, crossings

MOST_GROUPS = 6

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


def chosen_groups(cohort: Cohort, settings: Settings) -> list[str]:
    return ([group for group in cohort.groups if group in settings.groups] or cohort.groups)[:MOST_GROUPS]


def chosen_pair(cohort: Cohort, settings: Settings) -> list[str]:
    """The two recordings asked for, filled up with the first of each group."""
    asked = [name for name in settings.pair if name in cohort.names]
    groups = list(cohort.group_of)
    firsts = [cohort.names[groups.index(group)] for group in cohort.groups]
    return list(dict.fromkeys(asked + firsts + cohort.names))[:2]


def _selection(analysis: Analysis) -> tuple[Analysis, dict[str, Bools]]:
    """The analysis of the recordings that are drawn, and which of them make each curve."""
    cohort, settings = analysis.cohort, analysis.settings
    by_recording = settings.curves == "recordings"
    names = chosen_pair(cohort, settings) if by_recording else chosen_groups(cohort, settings)
    if not names:
        advice = "Give them groups on the Data page, or compare two recordings."
        raise LackError("groups", "No recording has a group.", advice)
    labels = np.array(cohort.names, dtype=object) if by_recording else cohort.group_of
    keep = np.array([label in names for label in labels])
    return analysis.only(keep), {name: labels[keep] == name for name in names}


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


def _pairs(r: Floats, curves: list[Curve], values: list[Floats], settings: Settings) -> list[Pair]:
    rng = np.random.default_rng(settings.seed)
    resampled = {
        curve.name: crossings.resample(group, settings.curves, rng)
        for curve, group in zip(curves, values, strict=True)
        if curve.size >= _BOOTSTRAP_FROM
    }
    pairs = []
    for a, b in combinations(curves, 2):
        found, share = crossings.find_crossings(r, a.centre, b.centre), np.nan
        if found and a.name in resampled and b.name in resampled:
            differences = resampled[a.name] - resampled[b.name]
            found, share = crossings.with_uncertainty(found, r, a.centre - b.centre, differences, min(a.size, b.size))
        pairs.append(Pair(a.measure, a.name, b.name, found, share))
    return pairs


def _reversals(pairs: list[Pair], r_unit: str) -> str:
    found = [(crossing, pair) for pair in pairs for crossing in pair.crossings]
    if not found:
        return "The order does not reverse in this range of r." if pairs else "There is only one curve to draw."
    crossing, pair = max(found, key=lambda item: (item[0].clear, np.nan_to_num(item[0].share)))
    text = (
        f"The {MEASURES[pair.measure].label} curves of {pair.first} and {pair.second} cross at "
        f"r = {crossing.r:.3g} {UNITS[r_unit].symbol}"
    )
    if np.isfinite(crossing.low):
        verdict = "the reversal is beyond chance" if crossing.clear else "this may be noise"
        text += f" (95% interval {crossing.low:.3g} to {crossing.high:.3g}): {verdict}"
    if len(found) > 1:
        return f"{text}. In all, {counted(len(found), 'crossing')} are marked."
    return f"{text}."


def _at_slider(settings: Settings, values: Floats, members: dict[str, Bools]) -> str:
    levels = []
    for name, which in members.items():
        middle, _, _ = crossings.band(values[which], settings.curves)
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
    analysis, members = _selection(analysis)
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
        values = [measured.values[which, k] for which in members.values()]
        drawn = []
        for position, (name, group) in enumerate(zip(members, values, strict=True)):
            colour = position if settings.curves == "recordings" else cohort.colour_of(name)
            size = int(np.isfinite(group).any(axis=1).sum())
            drawn.append(Curve(measure, name, colour, size, *crossings.band(group, settings.curves)))
        curves += drawn
        pairs += _pairs(r, drawn, values, settings)

    bands = {"mean": "mean with 95% confidence band", "median": "median with quartiles", "recordings": ""}
    label = "Entropy" if settings.all_measures else MEASURES[settings.measure].label
    apen = everything.values[:, computed.index("apen")] if helpers else None
    return FlipFlop(
        title=f"{label} against r",
        detail=fixed_text(settings, measures, ["r"]),
        sentence=f"{_reversals(pairs, settings.r_unit)} {_at_slider(settings, at_slider, members)}",
        notes=(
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
