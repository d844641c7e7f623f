"""Every measure of one recording's windows, and what each reflects."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from hrv_core._analysis import Measured, Tabular, fixed_text, label_of, mean_over_windows, notes, on_gaps
from hrv_core._analysis.recordings.one_recording import (
    OneRecording,
    amount,
    familiar_first,
    familiar_measures,
)
from hrv_core._analysis.recordings.times import time_text
from hrv_core._base import Bools, Floats, Ints, counted, listed, number
from hrv_core._measures import HIGHEST_MS, LOWEST_MS, MEASURES, TIE_MS, WITH_TOLERANCE, Reason

_RANGE, _REFLECTS = "Across the windows", "What it reflects"


@dataclass(frozen=True, kw_only=True, eq=False)
class Values(Tabular):
    """A row for each measure. `familiar` and `others` hold the defined ones, as a person reads them."""

    familiar: pd.DataFrame
    others: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        return pd.concat([self.familiar, self.others], ignore_index=True)


def _to_read(one: OneRecording, names: list[str], values: dict[str, float], each: Measured) -> pd.DataFrame:
    of_windows = dict(zip(MEASURES, each.values.T, strict=True))
    names = [name for name in names if np.isfinite(values[name])]
    columns = {
        "Measure": [label_of(name, one.settings) for name in names],
        "Value": [amount(name, values[name]) for name in names],
    }
    if one.averaged:
        columns[_RANGE] = [_range_text(of_windows[name]) for name in names]
    return pd.DataFrame(columns | {_REFLECTS: [MEASURES[name].reflects for name in names]}, dtype=object)


def _range_text(values: Floats) -> str:
    return " to ".join(dict.fromkeys(number(float(end)) for end in (np.nanmin(values), np.nanmax(values))))


def undefined_notes(reasons: Ints) -> list[str]:
    """For a reason code a measure: each cause once, with the measures that it costs."""
    labels = np.array([measure.label for measure in MEASURES.values()])
    return [
        f"No value for {listed(list(labels[affected]), 9)}, as {why}." for why, affected in notes.by_reason(reasons)
    ]


def _on_windows(one: OneRecording, each: Measured) -> list[str]:
    """What makes a mean rest on less than its number of windows suggests."""
    found, count = [], len(one.places)
    if one.overlapping:
        found.append(
            f"The {count} windows overlap, and hold {counted(int(one.measured.sum()), 'different interval')} in all. "
            "More windows add little here."
        )
    defined = np.isfinite(each.values).sum(axis=0)
    for some in np.unique(defined[(defined > 0) & (defined < count)]):
        labels = [measure.label for measure in compress(MEASURES.values(), defined == some)]
        found.append(f"Defined in only {some} of the {count} windows, which give the value: {listed(labels, 9)}.")
    return found


def _distortions(one: OneRecording, tolerances_ms: Floats, sampen_reasons: Ints) -> list[str]:
    found, settings = [], one.settings

    def where(affected: Bools) -> str:
        return "" if affected.all() else f" in {affected.sum()} of the {affected.size} windows"

    # Means of several intervals fall between the samples.
    below = tolerances_ms + TIE_MS < one.entry.resolution_ms / settings.scale
    if below.any() and not settings.detrend and not settings.dither:
        found.append(
            f"The tolerance r is below the time resolution{where(below)}, so only identical intervals count as alike."
        )
    matchless = np.isin(sampen_reasons, (Reason.NO_MATCH, Reason.NO_LONGER_MATCH))
    if matchless.any():
        found.append(
            f"No two runs of beats are alike within r{where(matchless)}, so ApEn and CApEn say nothing about the "
            "heart. Raise r."
        )
    x = np.concatenate([stretch.rr_ms for stretch in one.stretches])
    if outside := int(np.count_nonzero((x < LOWEST_MS) | (x > HIGHEST_MS))):
        found.append(
            f"Bzip2 reads {counted(outside, 'interval')} outside {LOWEST_MS:,.0f} to {HIGHEST_MS:,.0f} ms as the "
            "nearest of those limits."
        )
    return found


def _sentence(one: OneRecording, value_of: dict[str, float]) -> str:
    subject = "Within the window, the intervals"
    if one.averaged:
        subject = f"On average over {len(one.places)} windows, a window's intervals"
    elif one.measured.all():
        subject = "Over the whole recording, the intervals"
    sentence = f"{subject} vary by {amount('sdnn', value_of['sdnn'])} (SDNN)"
    if np.isnan(value_of["rmssd"]):
        return f"{sentence}."
    return f"{sentence}, and by {amount('rmssd', value_of['rmssd'])} from one beat to the next (RMSSD)."


def _record(one: OneRecording, tolerances_ms: Floats) -> str:
    size, hours = one.window().size, np.mean([stretch.rr_ms.sum() for stretch in one.stretches]) / 3_600_000
    lines = [f"From {counted(size, 'interval')}, which add up to {time_text(hours)}."]
    if one.averaged:
        windows = f"{len(one.places)} windows of {size:,} intervals"
        lines = [f"Each value is the mean over {windows}, which last about {time_text(hours)} each."]
    if detection := one.entry.detection:
        lines.append(
            f"Beats are timed between the ECG's samples, which are {number(1000 / detection.rate_hz)} ms apart."
        )
    elif one.entry.resolution_ms:
        step = f"{number(one.entry.resolution_ms)} ms"
        if one.settings.dither:
            lines.append(f"The intervals are dithered within the time resolution, which is {step}.")
        else:
            lines.append(f"The time resolution, the smallest step between values, is {step}.")
    if np.isfinite(tolerances_ms).any():
        here = _range_text(tolerances_ms)
        lines.append(f"The entropies take runs of beats as alike within the tolerance r, here {here} ms.")
    if (scale := one.settings.scale) > 1:
        lines.append(f"At scale {scale}, they compare means of {scale} intervals. The other measures have no scale.")
    return " ".join(lines)


def all_measures(one: OneRecording) -> Values:
    settings, each = one.settings, one.each_window(list(MEASURES))
    values, reasons = mean_over_windows([Measured(*window) for window in zip(*each, strict=True)])
    units = one.units_ms() if one.places else np.array([np.nan])
    unit = float(np.nanmean(units)) if np.isfinite(units).any() else np.nan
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
            _REFLECTS: measure.reflects,
        }
        for measure, value, reason in zip(MEASURES.values(), values, reasons, strict=True)
    )
    value_of = dict(zip(MEASURES, values, strict=True))
    sentence, record, remarks = one.why_no_window, "", []
    if not one.why_no_window:
        sentence, record = _sentence(one, value_of), _record(one, settings.r * units)
        sampen_reasons = each.reasons[:, list(MEASURES).index("sampen")]
        remarks = [*undefined_notes(reasons), *_on_windows(one, each), *on_gaps(one.analysis)]
        remarks += _distortions(one, settings.r * units, sampen_reasons)
    familiar = familiar_measures(settings)
    return Values(
        title=f"Every measure, as the mean of {len(one.places)} windows"
        if one.averaged
        else "Every measure of the window",
        detail=fixed_text(settings, WITH_TOLERANCE),
        sentence=sentence,
        record=record,
        notes=tuple(remarks),
        simulated=one.simulated,
        rows=rows,
        familiar=_to_read(one, familiar, value_of, each),
        others=_to_read(one, familiar_first(settings)[len(familiar) :], value_of, each),
    )
