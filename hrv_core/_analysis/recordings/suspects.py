"""What suspect beats do to one recording's values."""

from dataclasses import replace

import numpy as np

from hrv_core._analysis import Caution
from hrv_core._analysis.recordings.one_recording import OneRecording, amount
from hrv_core._analysis.recordings.times import time_text
from hrv_core._base import Floats, counted, listed, number
from hrv_core._measures import MEASURES, Reason
from hrv_core._prepare import clean, detrended

_WORTH_NAMING = 1.1  # the factor by which one place alone must raise RMSSD
_TWO_BEATS = (1.8, 2.2)  # an interval over its replacement, where a beat was missed


def how_found(one: OneRecording) -> str:
    if one.entry.labelled:
        return "An interval is suspect if the file labels a beat at either end as not normal."
    return (
        "The file has no beat labels, so an interval is suspect if it departs abruptly from its neighbours. That finds "
        "ectopic (premature), missed and extra beats. Only an ECG can tell those from true quick changes. Correcting "
        "replaces a suspect interval by a value between its sound neighbours."
    )


def _otherwise(one: OneRecording, correction: str) -> str:
    """Such as "RMSSD would be 12 ms instead of 22 ms", under another handling of artefacts."""
    names = list(dict.fromkeys(["rmssd", "sdnn", one.settings.measure]))
    now = one.analysis.measure(measure=names).values[0]
    then = one.analysis.changed(correction=correction).measure(measure=names).values[0]
    parts: list[str] = []
    for name, before, after in zip(names, now, then, strict=True):
        if np.isfinite(before) and np.isfinite(after):
            subject = MEASURES[name].label if parts else f"{MEASURES[name].label} would be"
            against = "as now" if number(after) == number(before) else f"instead of {number(before)}"
            parts.append(f"{subject} {amount(name, after)} {against}")
    return listed(parts)


def _worst(one: OneRecording, place: slice) -> str:
    """The run of suspect intervals that raises RMSSD most, if it matters alone."""
    corrected = clean(one.recording, replace(one.analysis.preparation, correction="interpolate")).rr_ms
    if corrected.size != one.cleaned.rr_ms.size:  # too few sound intervals to interpolate between
        return ""
    x, corrected, ends_s = one.cleaned.rr_ms[place], corrected[place], one.cleaned.ends_s[place]
    edges = np.flatnonzero(np.diff(one.suspect[place], prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    # A run changes the steps from the one into it to the one out of it.
    excess = np.r_[0, 0, np.cumsum(np.diff(x) ** 2 - np.diff(corrected) ** 2)]
    worst = np.argmax(excess[np.minimum(stops + 1, x.size)] - excess[starts])
    run = slice(starts[worst], stops[worst])
    without = x.copy()
    without[run] = corrected[run]

    def rmssd(rr_ms: Floats) -> float:
        if one.settings.detrend:
            rr_ms = detrended(rr_ms, ends_s, one.settings.detrend)
        return float(np.sqrt(np.mean(np.diff(rr_ms) ** 2)))

    if starts.size == 1 or rmssd(x) < _WORTH_NAMING * rmssd(without):
        return ""
    what = "The worst place"
    if x[run].size == 1 and _TWO_BEATS[0] < x[run.start] / corrected[run.start] < _TWO_BEATS[1]:
        what = "What looks like one missed beat"
    return (
        f"{what}, at {time_text(ends_s[run.start] / 3600)}, alone turns an RMSSD of {number(rmssd(without))} into "
        f"{amount('rmssd', rmssd(x))}."
    )


def left_in(one: OneRecording) -> list[str]:
    """A caution, if the window holds suspect intervals."""
    if isinstance(one.place, Reason) or one.why_no_window or not one.suspect[one.place].any():
        return []
    suspect = one.suspect[one.place]
    count = int(suspect.sum())
    lines = [f"The values include {counted(count, 'suspect interval')}, {count / suspect.size:.1%} of those measured."]
    if worst := _worst(one, one.place):
        lines.append(worst)
    if effect := _otherwise(one, "interpolate"):
        lines.append(f"With {'it' if count == 1 else 'all'} corrected, {effect}.")
    if not one.entry.labelled:
        lines.append("Some may be true quick changes, so look at the marks." if count > 1 else "It may be a true beat.")
    return [Caution(" ".join(lines), "Correct suspect beats", correction="interpolate")]


def dealt_with(one: OneRecording) -> str:
    """What the chosen handling of artefacts has changed, if anything."""
    if one.settings.correction == "none" or one.why_no_window:
        return ""
    as_they_are = one.analysis.changed(correction="none").windows(one.entry)(one.settings.N)
    if isinstance(as_they_are, Reason) or np.array_equal(as_they_are.rr_ms, one.window()):
        return ""
    effect = _otherwise(one, "none")
    return f"With the suspect intervals left in, {effect}." if effect else ""
