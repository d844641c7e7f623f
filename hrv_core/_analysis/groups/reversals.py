"""Entropy against r or the scale, for groups or two recordings, and where their order reverses."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrv_core._analysis import (
    Analysis,
    Design,
    Measured,
    Result,
    axis_title,
    doubts,
    fixed_text,
    measures_shown,
    notes,
    on_few_points,
    on_gaps,
    value_text,
)
from hrv_core._analysis.groups.comparison import MOST_GROUPS
from hrv_core._analysis.groups.curves import Curve, Pair, SmallR, by_curve, curves_of, pairs_of, selection
from hrv_core._analysis.groups.reversal_words import Axis, leads, reversals
from hrv_core._base import Floats, InputError, listed, number
from hrv_core._measures import MEASURES
from hrv_core._settings import Settings, scale_of
from hrv_core._stats import crossings

_POINTS = 50


@dataclass(frozen=True, kw_only=True, eq=False)
class FlipFlop(Result):
    x: str  # "r" or "scale"
    x_values: Floats
    x_title: str
    x_slider: float
    curves: list[Curve]
    pairs: list[Pair]
    band: str
    landmarks: dict[str, float]  # along r: medians over the recordings, in its unit
    small_r: dict[str, SmallR]  # by measure

    def table(self) -> pd.DataFrame:
        along = {self.x: self.x_values}
        parts = (
            dict(measure=c.measure, curve=c.name, **along, value=c.centre, low=c.low, high=c.high) for c in self.curves
        )
        return pd.concat(map(pd.DataFrame, parts), ignore_index=True)

    def summary(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Measure": MEASURES[pair.measure].label,
                "Higher before": pair.second if crossing.rising else pair.first,
                "Higher after": pair.first if crossing.rising else pair.second,
                self.x: crossing.r,
                "95% from": crossing.low,
                "95% to": crossing.high,
                "Resamples crossing this way (%)": 100 * crossing.share,
                "Resamples crossing at all (%)": 100 * pair.share_crossing,
                "Beyond chance": crossing.clear,
                "In doubt, as": doubt,
            }
            for pair in self.pairs
            for crossing, doubt in zip(pair.crossings, pair.doubts, strict=True)
        )


def flip_flop_axis(settings: Settings) -> str:
    """The heatmap shares this setting, and any other axis of its leaves the curves along r."""
    return "scale" if settings.x == "scale" else "r"


def _axis(settings: Settings) -> Axis:
    """Its range widens to take in the slider."""
    name = flip_flop_axis(settings)
    slider = getattr(settings, name)
    low, high = settings.span_of(name)
    span = min(low, slider), max(high, slider)
    if name == "scale":
        return Axis(name, np.arange(span[0], span[1] + 1), settings.r_unit)
    return Axis(name, np.union1d(scale_of(name, settings.r_unit).grid(span, _POINTS), slider), settings.r_unit)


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


def _small_r(design: Design, axis: Axis, measures: list[str]) -> dict[str, SmallR]:
    found = doubts(design.analysis, bool(design.groups), measure=measures, **{axis.name: axis.values})
    flaws = found.unresolved, found.self_matched
    # Of two recordings, either can spoil the comparison.
    unresolved, self_matched = (flaw.cells if design.groups else flaw.recordings.sum(axis=0) > 0 for flaw in flaws)
    return {measure: SmallR(unresolved[k], self_matched[k]) for k, measure in enumerate(measures)}


def _at_slider(settings: Settings, axis: Axis, curves: list[Curve], slider: int) -> str:
    levels = [f"{number(c.centre[slider])} in {c.name}" for c in curves if c.measure == settings.measure and c.size]
    if not levels:
        return ""
    place = f"scale {settings.scale}" if axis.name == "scale" else f"r = {value_text('r', settings.r, settings.r_unit)}"
    centre = "" if settings.curves == "recordings" else f"{settings.curves} "
    return f"At {place}, {centre}{MEASURES[settings.measure].label} is {listed(levels, MOST_GROUPS)}."


def _band(design: Design) -> str:
    if design.analysis.settings.curves == "recordings":
        return ""
    if design.analysis.settings.curves == "median":
        return "median with quartiles"
    return "mean with 95% band within persons" if design.paired else "mean with 95% confidence band"


def _methods(design: Design, axis: Axis) -> str:
    if not design.groups:
        return ""
    along = "the scale" if axis.name == "scale" else "r"
    text = (
        f"Crossings of the curves along {along} were given intervals from {crossings.RESAMPLES:,} bootstrap resamples "
        f"of the {'persons' if design.paired else 'recordings'}."
    )
    if axis.name == "scale":
        text += " Two groups differed at a scale if their difference left a 95% band that held for all scales at once."
    return text


def flip_flop(analysis: Analysis) -> FlipFlop:
    chosen, axis = MEASURES[analysis.settings.measure], _axis(analysis.settings)
    along_r = axis.name == "r"
    remarks: list[str] = []
    if axis.name not in chosen.parameters:
        remarks.append(f"{chosen.label} has no {'tolerance r' if along_r else 'scale'}, so ApEn stands in for it here.")
        analysis = analysis.changed(measure="apen")
    design, names = selection(analysis)
    analysis = design.analysis
    cohort, settings, measures = analysis.cohort, analysis.settings, measures_shown(analysis.settings)
    # One count of matches gives ApEn as well, for its landmark.
    with_apen = along_r and any(MEASURES[measure].counts_matches for measure in measures)
    computed = list(dict.fromkeys([*measures, "apen"])) if with_apen else measures
    everything = analysis.measure(measure=computed, **{axis.name: axis.values})
    measured = Measured(everything.values[:, : len(measures)], everything.reasons[:, : len(measures)])
    if np.isnan(measured.values).all():
        raise InputError(notes.nothing_defined(cohort, measured))

    curves, pairs, small_r = [], [], _small_r(design, axis, measures)
    for k, measure in enumerate(measures):
        values = by_curve(design, names, measured.values[:, k])
        drawn = curves_of(design, names, measure, values)
        curves += drawn
        pairs += pairs_of(design, axis.values, drawn, values, small_r[measure])

    sentence, record = reversals(axis, curves, pairs)
    landmarks, apart = {}, []
    if along_r:
        apen = everything.values[:, computed.index("apen")] if with_apen else None
        landmarks = _landmarks(analysis, axis.values, apen)
    else:
        of_chosen = [pair for pair in pairs if pair.measure == settings.measure]
        apart = leads(axis, of_chosen, small_r[settings.measure])
    if apart and not any(crossing.clear for pair in pairs for crossing in pair.crossings):
        sentence += f" {apart.pop(0)}"
    remarks += on_few_points(analysis, [settings.scale] if along_r else axis.values.tolist())
    slider = getattr(settings, axis.name)
    at_slider = _at_slider(settings, axis, curves, int(axis.values.searchsorted(slider)))
    label = "Entropy" if settings.all_measures else MEASURES[settings.measure].label
    of_groups = analysis.changed(against="", adjust=())  # whatever the other pages ask
    on_r = [] if analysis.brief else notes.on_measures(of_groups, measures)
    return FlipFlop(
        title=f"{label} against r" if along_r else f"{label} against the time scale",
        detail=fixed_text(settings, measures, [axis.name]),
        sentence=sentence,
        record=" ".join(filter(None, [record, *apart[:3], at_slider])),
        methods=_methods(design, axis),
        notes=(
            *design.notes,
            *remarks,
            *notes.left_out(cohort, measured),
            *map(str, on_r),  # folded, as the figure shades too small an r
            *on_gaps(analysis),
            *notes.on_cohort(of_groups),
        ),
        simulated=cohort.simulated,
        x=axis.name,
        x_values=axis.values,
        x_title=axis_title(axis.name, settings.r_unit),
        x_slider=slider,
        curves=curves,
        pairs=pairs,
        band=_band(design),
        landmarks=landmarks,
        small_r=small_r,
    )
