"""What the entropy counts, shown for one template."""

import math
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pandas as pd

from hrv_core._analysis import Result, fixed_text, label_of, on_gaps
from hrv_core._analysis.recordings.one_recording import OneRecording
from hrv_core._base import Bools, Floats, InputError, Ints, counted, number
from hrv_core._measures import TIE_MS, Reason, Stretch, Window, match_sums, pair_counts, unit_in_ms
from hrv_core._prepare import preparation_text

LONGEST = 5000


@dataclass(frozen=True, kw_only=True, eq=False)
class Matches(Result):
    """For each point of the series, whether a template that starts there matches and survives."""

    x: Floats
    alike: Bools
    survives: Bools
    template: int  # the point where it starts
    m: int
    tolerance: float
    scale: int  # the intervals of the window that each point is the mean of

    def table(self) -> pd.DataFrame:
        places = {"beat" if self.scale == 1 else "point": np.arange(1, self.x.size + 1)}
        return pd.DataFrame(dict(**places, interval_ms=self.x, matches=self.alike, survives=self.survives))


class Overlay(Matches):
    """The same, to be drawn with the matches laid over the template."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Membership(Result):
    """The weight that each kind of measure gives a distance."""

    distances: Floats
    weights: dict[str, Floats]
    tolerance: float
    bin_centres: Floats
    bin_counts: Floats

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(dict(distance_ms=self.distances, **self.weights))


def _window_and_tolerance(one: OneRecording) -> tuple[Floats, float, int]:
    """The series that is counted at the scale, the tolerance of the window itself, and where the template starts."""
    return one.analysis.once("counted", lambda: _counted(one))


def _counted(one: OneRecording) -> tuple[Floats, float, int]:
    window, settings = Window(Stretch(one.window())), one.settings
    if window.x.size // settings.scale > LONGEST:
        raise InputError(f"This view draws every point, so set N to {LONGEST * settings.scale:,} or less.")
    if window.x.size // settings.scale < settings.m + 2:
        raise InputError(f"There is nothing to count, as {Reason.SHORT_FOR_SCALE.text}. Lower the scale, or raise N.")
    x, unit = window.at_scale(settings.scale).x, unit_in_ms(window, settings.m, settings.r_unit)
    if isinstance(unit, Reason):
        raise InputError(f"There is no tolerance here, as {unit.text}.")
    if np.ptp(x) <= TIE_MS:
        raise InputError(f"There is nothing to count, as {Reason.CONSTANT_AT_SCALE.text}.")
    tolerance, count = settings.r * unit, x.size - settings.m
    if settings.template:
        return x, tolerance, min(settings.template, count) - 1
    # Open on one that has something to show.
    distances = _distances(x, np.arange(min(count, 40))[:, None], settings.m + 1, count)
    return x, tolerance, int((distances <= tolerance + TIE_MS).sum(axis=1).argmax())


def template_choice(one: OneRecording) -> tuple[int, int]:
    """The template that is shown and the last one, counted from 1."""
    x, _, start = _window_and_tolerance(one)
    return start + 1, x.size - one.settings.m


def _distances(x: Floats, start: int | Ints, length: int, count: int) -> Floats:
    distances: Floats = reduce(np.maximum, (np.abs(x[k : k + count] - x[start + k]) for k in range(length)))
    return distances


def _which_window(one: OneRecording) -> str:
    if one.averaged:
        return f"window {one.middle + 1} of {len(one.places)}"
    preparation = one.analysis.preparation
    return f"window {preparation.part} of {preparation.windows}" if preparation.part else "the window"


def _preparation(one: OneRecording) -> str:
    """Empty where the settings' own account is true of this view."""
    if not one.averaged:
        return ""
    return preparation_text(one.settings, f"{_which_window(one)} alone, with {one.window().size:,} intervals")


def _next(one: OneRecording) -> str:
    return "beat" if one.settings.scale == 1 else "point"


def _what_is_drawn(one: OneRecording) -> str:
    lines = []
    if (scale := one.settings.scale) > 1:
        lines.append(f"At scale {scale}, a point is the mean of {scale} intervals. The tolerance is that of scale 1.")
    lines.append(
        f"The more matches survive that next {_next(one)}, the more regular the rhythm and the lower the entropy."
    )
    if one.averaged:
        lines.append(f"This is {_which_window(one)}. To see another, choose it under Beats and window.")
    return " ".join(lines)


def matches(one: OneRecording) -> Matches:
    (x, tolerance, start), m = _window_and_tolerance(one), one.settings.m
    alike, survives = (np.pad(_distances(x, start, k, x.size - m) <= tolerance + TIE_MS, (0, m)) for k in (m, m + 1))
    alike[start] = survives[start] = False
    step, run = _next(one), counted(m, "interval" if one.settings.scale == 1 else "point")
    return Matches(
        title=f"Template {start + 1} and its matches in {_which_window(one)}",
        detail=fixed_text(one.settings, ["sampen"]),
        sentence=(
            f"Take a run of {run}, the template. It matches {counted(alike.sum(), 'other run')} to "
            f"within {number(tolerance)} ms, the tolerance r. One {step} later, {survives.sum():,} of those still "
            "match."
        ),
        record=_what_is_drawn(one),
        notes=tuple(on_gaps(one.analysis)),
        preparation=_preparation(one),
        simulated=one.simulated,
        x=x,
        alike=alike,
        survives=survives,
        template=start,
        m=m,
        scale=one.settings.scale,
        tolerance=tolerance,
    )


def overlay(one: OneRecording) -> Overlay:
    found = matches(one)
    shorter, longer = pair_counts(match_sums(found.x, found.m, np.array([found.tolerance + TIE_MS])))
    b, a = int(shorter[0]) // 2, int(longer[0]) // 2
    value = f"−ln({a:,}/{b:,}) = {math.log(b / a):.3f}" if a else "undefined"
    record = (
        "Approximate entropy (ApEn) instead averages that logarithm template by template, each counted as its own "
        "match."
    )
    if one.averaged:
        value += f" in {_which_window(one)}"
        mean = float(one.analysis.measure(measure=["sampen"]).values[0, 0])
        record = f"The recording's SampEn, the mean over its windows, is {number(mean)}. {record}"
    return replace(
        Overlay(**vars(found)),
        title="The matches laid over the template",
        sentence=(
            f"With every run as the template in turn, {a:,} of {counted(b, 'matching pair')} survive the next "
            f"{_next(one)}, so sample entropy ({label_of('sampen', one.settings)}) is {value}."
        ),
        record=record,
    )


def membership(one: OneRecording) -> Membership:
    (x, tolerance, start), settings = _window_and_tolerance(one), one.settings
    distances = np.delete(_distances(x, start, settings.m, x.size - settings.m), start)

    def fuzzy(d: Floats) -> Floats:
        return np.exp(-settings.c * (d / tolerance) ** settings.n)

    step_ms = 0 if settings.dither else one.entry.resolution_ms / settings.scale
    width = max(tolerance / 5, step_ms)  # finer bins than the samples would be mostly empty
    edges = (np.arange(math.ceil(4 * tolerance / width) + 2) - 0.5) * width
    d = np.union1d(np.linspace(0, 4 * tolerance, 161), tolerance * 1.0001)
    weight = fuzzy(np.minimum(distances, 1000 * tolerance)).sum()
    return Membership(
        title="How much a run counts, by its distance from the template",
        detail=fixed_text(settings, ["fuzzyen"]),
        sentence=(
            f"SampEn's hard rule counts {counted((distances <= tolerance + TIE_MS).sum(), 'run')} in full and the rest "
            f"not at all. The fuzzy entropies weigh every run by how close it is, which adds up to {number(weight)}."
        ),
        record="A run's distance is the largest difference between one of its values and the template's.",
        preparation=_preparation(one),
        notes=("These are the distances of FuzzyMEn's global term. FuzzyEn first takes each run's own mean away.",),
        simulated=one.simulated,
        distances=d,
        weights=dict(hard=(d <= tolerance).astype(float), fuzzy=fuzzy(d)),
        tolerance=tolerance,
        bin_centres=edges[:-1] + width / 2,
        bin_counts=np.histogram(distances, edges)[0].astype(float),
    )
