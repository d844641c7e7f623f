"""One recording: its tachogram, its Poincaré plot, its measures, and its entropy through the day."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from hrv_core._analysis import Analysis, Readable, Result, Tabular, fixed_text, grid_seconds, notes
from hrv_core._base import Floats, InputError, Ints, counted, number
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES, WITH_TOLERANCE, Reason, Stretch
from hrv_core._prepare import clean, detrended
from hrv_core._settings import Settings

_BINS = 1200  # of the tachogram: about one a pixel
_MOST_POINTS = 3000
_MOST_WINDOWS = 200


def chosen_recording(cohort: Cohort, settings: Settings) -> str:
    return settings.recording if settings.recording in cohort.names else cohort.names[0]


class OneRecording:
    def __init__(self, analysis: Analysis) -> None:
        self.name = chosen_recording(analysis.cohort, analysis.settings)
        self.analysis = analysis.only(np.arange(len(analysis.cohort.names)) == analysis.cohort.names.index(self.name))
        self.settings, self.simulated = analysis.settings, analysis.cohort.simulated
        self.entry = self.analysis.cohort.members[0].recording
        self.recording = self.entry.load()
        self.cleaned = clean(self.recording, analysis.preparation)

    def window(self) -> Floats:
        stretch = self.analysis.windows(self.entry)(self.settings.N)
        if isinstance(stretch, Reason) or stretch.rr_ms.size < self.settings.m + 2:
            reason = stretch if isinstance(stretch, Reason) else Reason.TOO_SHORT
            raise InputError(f"{self.name} has no window at these settings, as {reason.text}.")
        return stretch.rr_ms


@dataclass(frozen=True, kw_only=True, eq=False)
class Tachogram(Tabular):
    """Rows of hours, interval and kind. A long stretch keeps each pixel's lowest and highest interval."""

    hours: tuple[float, float]
    window_hours: tuple[float, float] | None
    ceiling_ms: float  # longer intervals are drawn at this height, or a gap would flatten the rest


def _thinned(indices: Ints, values: Floats) -> Ints:
    if indices.size <= _MOST_POINTS:
        return indices
    per_bin = -(-indices.size // _BINS)
    bins = np.pad(indices, (0, -indices.size % per_bin), mode="edge").reshape(-1, per_bin)
    extremes = (pick(values[bins], axis=1)[:, None] for pick in (np.argmin, np.argmax))
    return np.unique([np.take_along_axis(bins, at, 1) for at in extremes])


def tachogram(one: OneRecording) -> Tachogram:
    entry, cleaned, raw = one.entry, one.cleaned, one.recording.rr_ms
    hours, whole = one.recording.ends_s() / 3600, (0.0, entry.duration_s / 3600)
    shown = one.settings.hours or whole
    shown = shown if ((hours >= shown[0]) & (hours <= shown[1])).sum() > 1 else whole
    values, kinds = raw.copy(), np.full(raw.size, "removed", dtype="U9")
    values[cleaned.positions] = cleaned.rr_ms
    kinds[cleaned.positions] = np.where(cleaned.corrected, "corrected", "kept")
    inside = (hours >= shown[0]) & (hours <= shown[1] + 1e-9)
    of_each_kind = [np.flatnonzero(inside & (kinds == kind)) for kind in ("kept", "corrected", "removed")]
    drawn = np.sort(np.concatenate([_thinned(indices, values) for indices in of_each_kind]))

    place = one.analysis.windows(entry).series().place(one.settings.N)
    times = np.array([]) if isinstance(place, Reason) else cleaned.ends_s[place] / 3600
    sentence = (
        f"{counted(entry.size, 'interval')} over {number(whole[1])} hours, at {entry.heart_rate:.0f} beats a minute: "
        f"{entry.size - cleaned.rr_ms.size:,} removed and {cleaned.corrected.sum():,} corrected. "
    )
    if entry.gaps:
        sentence += f"It has {counted(entry.gaps, 'gap')}, of {number(entry.gaps_s)} s in all. "
    if times.size:
        sentence += f"The window runs from {times[0]:.2f} to {times[-1]:.2f} hours."
    else:
        sentence += "There is no window."
    # Time without beats between one drawn point and the next, where it is wide enough to see.
    idle_h = hours - np.cumsum(np.where(raw > one.settings.longest_ms, 0, raw)) / 3_600_000
    after_gap = np.diff(idle_h[drawn], prepend=idle_h[drawn[:1]]) > (shown[1] - shown[0]) / _BINS
    ceiling = float(np.ceil(2.5 * np.median(raw) / 100) * 100)
    details = []
    if inside.sum() > _MOST_POINTS:
        details.append("Lowest and highest interval at each point")
    if values[drawn].max(initial=0) > ceiling:
        details.append(f"Drawn up to {ceiling:,.0f} ms")
    return Tachogram(
        title=f"Tachogram of {one.name}",
        detail="; ".join(details),
        sentence=sentence,
        simulated=one.simulated,
        rows=pd.DataFrame(
            {"hours": hours[drawn], "interval_ms": values[drawn], "kind": kinds[drawn], "after_gap": after_gap}
        ),
        hours=shown,
        ceiling_ms=ceiling,
        window_hours=(times[0], times[-1]) if times.size else None,
    )


class Poincare(Tabular):
    """Rows of an interval and the next."""


def poincare(one: OneRecording) -> Poincare:
    x = one.window()
    across, along = (float(np.std(x[1:] + sign * x[:-1], ddof=1)) / 2**0.5 for sign in (-1, 1))
    step = -(-x.size // _MOST_POINTS)
    return Poincare(
        title="Poincaré plot of the window",
        detail=f"One pair in {step}" if step > 1 else "",
        sentence=(
            f"From beat to beat the cloud spreads by {number(across)} ms (SD1), and slowly by {number(along)} ms (SD2)."
        ),
        simulated=one.simulated,
        rows=pd.DataFrame({"interval_ms": x[:-1:step], "next_ms": x[1::step]}),
    )


def all_measures(one: OneRecording) -> Readable:
    settings, (values, reasons) = one.settings, one.analysis.measure(measure=list(MEASURES))
    unit = float(one.analysis.unit_ms(settings.r_unit)[0])
    tolerance = f"{number(settings.r * unit)} ms"

    def tolerance_used(parameters: tuple[str, ...]) -> str:
        if "r" not in parameters or np.isnan(unit):
            return ""
        if "r_f" in parameters and settings.r_f and settings.r_f != settings.r:
            return f"{tolerance}, global {number(settings.r_f * unit)} ms"
        return tolerance

    rows = pd.DataFrame(
        {
            "Measure": measure.with_unit,
            "Value": value,
            "Tolerance used": tolerance_used(measure.parameters),
            "Meaning": f"Undefined: {Reason(reason).text}" if reason else measure.title,
        }
        for measure, value, reason in zip(MEASURES.values(), values[0], reasons[0], strict=True)
    )
    resolution = f"The recording's time resolution is {number(one.entry.resolution_ms)} ms."
    return Readable(
        title="Every measure of the window",
        detail=fixed_text(settings, WITH_TOLERANCE),
        sentence=resolution if np.isnan(unit) else f"Here r comes to {tolerance}. {resolution}",
        notes=tuple(notes.on_measures(one.analysis, MEASURES)),
        simulated=one.simulated,
        rows=rows,
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class ThroughTheDay(Result):
    label: str
    hours: Floats
    values: Floats

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"hours": self.hours, self.label: self.values})


def _sliding(rr_ms: Floats, ends_s: Floats, smoothing: float, length: int | None) -> Stretch:
    return Stretch(detrended(rr_ms, ends_s, smoothing) if smoothing else rr_ms, ends_s)


def through_the_day(one: OneRecording) -> ThroughTheDay:
    cleaned, settings = one.cleaned, one.settings.changed(N=one.settings.N or Settings.N)
    length, measure = settings.N or 0, MEASURES[settings.measure]
    room = cleaned.rr_ms.size - length
    if room < length / 4:
        raise InputError(f"{one.name} is too short for windows of {length:,} intervals to slide along it. Lower N.")
    starts = np.unique(np.linspace(0, room, min(_MOST_WINDOWS, 1 + 4 * room // length)).astype(int))
    sources = [
        partial(_sliding, cleaned.rr_ms[k : k + length], cleaned.ends_s[k : k + length], settings.detrend)
        for k in starts
    ]
    grid = one.analysis.changed(N=length).grid()
    one.analysis.afford(grid_seconds(grid, [length] * starts.size, [one.entry.resolution_ms] * starts.size))
    values, reasons = one.analysis.measure_series(sources, grid)
    undefined = [f"Undefined in {count}." for count in notes.undefined_counts(reasons, "window")]
    if reasons.all():
        raise InputError(" ".join(undefined))
    hours = cleaned.ends_s[starts + length // 2] / 3600
    low, high = np.nanargmin(values), np.nanargmax(values)
    return ThroughTheDay(
        title=f"{measure.label} through the recording",
        detail=fixed_text(settings, [settings.measure]),
        sentence=(
            f"Over {counted(starts.size, 'sliding window')}, {measure.label} runs from {number(values[low])} at "
            f"{hours[low]:.1f} hours to {number(values[high])} at {hours[high]:.1f} hours."
        ),
        notes=tuple(undefined),
        simulated=one.simulated,
        label=measure.with_unit,
        hours=hours,
        values=values,
    )
