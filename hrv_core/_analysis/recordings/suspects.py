"""What suspect beats do to one recording's values."""

from dataclasses import replace

import numpy as np

from hrv_core._analysis import Caution, label_of
from hrv_core._analysis.recordings.one_recording import OneRecording, amount
from hrv_core._analysis.recordings.times import time_text
from hrv_core._base import Floats, counted, listed, number
from hrv_core._measures import MEASURES, Window
from hrv_core._prepare import clean

_WORTH_NAMING = 1.1  # the factor by which one place alone must raise RMSSD
_TWO_BEATS = (1.8, 2.2)  # an interval over its replacement, where a beat was missed


def how_found(one: OneRecording) -> str:
    if one.entry.labelled:
        return "An interval is suspect if the file labels a beat at either end as not normal."
    lacking = "Detected beats have no labels" if one.entry.detection else "The file has no beat labels"
    return (
        f"{lacking}, so an interval is suspect if it departs abruptly from its neighbours. That finds "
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
            label = label_of(name, one.settings)
            subject = label if parts and label == MEASURES[name].label else f"{label} would be"
            against = "as now" if number(after) == number(before) else f"instead of {number(before)}"
            parts.append(f"{subject} {amount(name, after)} {against}")
    return listed(parts)


def _rmssd(one: OneRecording, rr_ms: Floats) -> float:
    """The recording's value, were these its kept intervals."""
    cleaned = replace(one.cleaned, rr_ms=rr_ms)
    pairs = (Window(cleaned.stretch(place, one.settings.detrend)).successive for place in one.places)
    values = [np.sqrt(np.mean((later - earlier) ** 2)) for earlier, later in pairs if earlier.size]
    return float(np.mean(values)) if values else np.nan


def _worst(one: OneRecording) -> str:
    """The run of suspect intervals that raises RMSSD most, if it matters alone."""
    x, measured = one.cleaned.rr_ms, one.measured
    corrected = clean(one.recording, replace(one.analysis.preparation, correction="interpolate")).rr_ms
    if corrected.size != x.size:  # too few sound intervals to interpolate between
        return ""
    edges = np.flatnonzero(np.diff(one.suspect & measured, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    # A run changes the steps from the one into it to the one out of it.
    counts = one.cleaned.follows[1:] & measured[1:] & measured[:-1]
    excess = np.r_[0, 0, np.cumsum(counts * (np.diff(x) ** 2 - np.diff(corrected) ** 2))]
    worst = np.argmax(excess[np.minimum(stops + 1, x.size)] - excess[starts])
    run = slice(starts[worst], stops[worst])
    without = x.copy()
    without[run] = corrected[run]
    now, then = _rmssd(one, x), _rmssd(one, without)
    missed = x[run].size == 1 and _TWO_BEATS[0] < x[run.start] / corrected[run.start] < _TWO_BEATS[1]
    if (starts.size == 1 and not missed) or not now > _WORTH_NAMING * then:
        return ""
    what = "What looks like one missed beat" if missed else "The worst place"
    return (
        f"{what}, at {time_text(one.cleaned.ends_s[run.start] / 3600)}, alone turns an RMSSD of {number(then)} into "
        f"{amount('rmssd', now)}."
    )


def left_in(one: OneRecording) -> list[str]:
    """A caution, if a window holds suspect intervals."""
    suspect = one.suspect[one.measured]
    if not suspect.any():
        return []
    count = int(suspect.sum())
    lines = [f"The values include {counted(count, 'suspect interval')}, {count / suspect.size:.1%} of those measured."]
    if worst := _worst(one):
        lines.append(worst)
    if effect := _otherwise(one, "interpolate"):
        lines.append(f"With {'it' if count == 1 else 'all'} corrected, {effect}.")
    are_gaps = np.isin(one.cleaned.positions[one.measured][suspect], one.entry.long_gaps.at).all()
    if not (one.entry.labelled or are_gaps):
        lines.append("Some may be true quick changes, so look at the marks." if count > 1 else "It may be a true beat.")
    return [Caution(" ".join(lines), "Correct suspect beats", correction="interpolate")]


def dealt_with(one: OneRecording) -> str:
    """What the chosen handling of artefacts has changed, if anything."""
    if one.settings.correction == "none" or one.why_no_window:
        return ""
    untouched = OneRecording(one.analysis.changed(correction="none"))
    if np.array_equal(untouched.cleaned.rr_ms[untouched.measured], one.cleaned.rr_ms[one.measured]):
        return ""
    effect = _otherwise(one, "none")
    return f"With the suspect intervals left in, {effect}." if effect else ""
