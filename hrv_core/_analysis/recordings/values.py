"""Every measure of one recording's window, and what each reflects."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrv_core._analysis import Tabular, fixed_text, notes
from hrv_core._analysis.recordings.one_recording import OneRecording, amount, familiar_first, familiar_measures
from hrv_core._analysis.recordings.times import time_text
from hrv_core._base import Ints, counted, listed, number
from hrv_core._measures import HIGHEST_MS, LOWEST_MS, MEASURES, TIE_MS, WITH_TOLERANCE, Reason

_REFLECTS = "What it reflects"


@dataclass(frozen=True, kw_only=True, eq=False)
class Values(Tabular):
    """A row for each measure. `familiar` and `others` hold the defined ones, as a person reads them."""

    familiar: pd.DataFrame
    others: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        return pd.concat([self.familiar, self.others], ignore_index=True)


def _to_read(names: list[str], values: dict[str, float]) -> pd.DataFrame:
    rows = [
        (MEASURES[name].label, amount(name, values[name]), MEASURES[name].reflects)
        for name in names
        if np.isfinite(values[name])
    ]
    return pd.DataFrame(rows, columns=["Measure", "Value", _REFLECTS])


def undefined_notes(reasons: Ints) -> list[str]:
    """For a reason code a measure: each cause once, with the measures that it costs."""
    labels = np.array([measure.label for measure in MEASURES.values()])
    return [
        f"No value for {listed(list(labels[affected]), 9)}, as {why}." for why, affected in notes.by_reason(reasons)
    ]


def _distortions(one: OneRecording, tolerance_ms: float, sampen_reason: int) -> list[str]:
    found, x = [], one.window()
    if tolerance_ms + TIE_MS < one.entry.resolution_ms and not one.settings.detrend:
        found.append("The tolerance r is below the time resolution, so only identical intervals count as alike.")
    if sampen_reason in (Reason.NO_MATCH, Reason.NO_LONGER_MATCH):
        found.append("No two runs of beats are alike within r, so ApEn and CApEn say nothing about the heart. Raise r.")
    if outside := int(np.count_nonzero((x < LOWEST_MS) | (x > HIGHEST_MS))):
        found.append(
            f"Bzip2 reads {counted(outside, 'interval')} outside {LOWEST_MS:,.0f} to {HIGHEST_MS:,.0f} ms as the "
            "nearest of those limits."
        )
    return found


def _record(one: OneRecording, tolerance_ms: float) -> str:
    x = one.window()
    lines = [f"From {counted(x.size, 'interval')}, which add up to {time_text(x.sum() / 3_600_000)}."]
    if one.entry.resolution_ms:
        lines.append(f"The time resolution, the smallest step between values, is {number(one.entry.resolution_ms)} ms.")
    if np.isfinite(tolerance_ms):
        lines.append(
            f"The entropies take runs of beats as alike within the tolerance r, here {number(tolerance_ms)} ms."
        )
    return " ".join(lines)


def all_measures(one: OneRecording) -> Values:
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
            _REFLECTS: measure.reflects,
        }
        for measure, value, reason in zip(MEASURES.values(), values[0], reasons[0], strict=True)
    )
    value_of = dict(zip(MEASURES, values[0], strict=True))
    sentence, record, remarks = one.why_no_window, "", []
    if not one.why_no_window:
        sentence = (
            f"The intervals vary by {amount('sdnn', value_of['sdnn'])} overall (SDNN), and by "
            f"{amount('rmssd', value_of['rmssd'])} from one beat to the next (RMSSD)."
        )
        record = _record(one, settings.r * unit)
        sampen_reason = reasons[0, list(MEASURES).index("sampen")]
        remarks = [*undefined_notes(reasons[0]), *_distortions(one, settings.r * unit, sampen_reason)]
    familiar = familiar_measures(settings)
    return Values(
        title="Every measure of the window",
        detail=fixed_text(settings, WITH_TOLERANCE),
        sentence=sentence,
        record=record,
        notes=tuple(remarks),
        simulated=one.simulated,
        rows=rows,
        familiar=_to_read(familiar, value_of),
        others=_to_read(familiar_first(settings)[len(familiar) :], value_of),
    )
