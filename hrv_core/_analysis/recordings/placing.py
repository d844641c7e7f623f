"""Where one recording's values lie among those of healthy people."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hrv_core._analysis import Analysis, Caution, Tabular, fixed_text, label_of, notes, on_gaps
from hrv_core._analysis.recordings import suspects
from hrv_core._analysis.recordings.healthy import HEALTHY_DATABASES, HEALTHY_MB, healthy_group, who_they_are
from hrv_core._analysis.recordings.one_recording import (
    OneRecording,
    amount,
    familiar_first,
    familiar_measures,
)
from hrv_core._analysis.recordings.values import undefined_notes
from hrv_core._base import Floats, InputError, counted, listed, number
from hrv_core._data import Cohort, Entry
from hrv_core._datasets import Dataset
from hrv_core._measures import MEASURES

USUAL = (5, 95)  # the percentiles between which most healthy values lie

_FEWEST = 10  # values that a place is taken among
_MOST = 0.9  # of the healthy recordings
_SAME_STEP = 1.15  # resolutions within this factor count as equal


@dataclass(frozen=True, kw_only=True, eq=False)
class AmongHealthy(Tabular):
    """A row for each measure that has a place, the familiar ones first."""

    row_texts: list[str]  # each row's name and value
    familiar: int  # how many rows are of familiar measures

    def summary(self) -> pd.DataFrame:
        return self.rows


def _row(name: str, value: float, theirs: Floats) -> dict[str, object]:
    value, theirs = round(value, 9), theirs.round(9)  # rounding noise must not split equal values
    percentile = 100 * (np.mean(theirs < value) + np.mean(theirs == value) / 2)
    low, median, high = np.percentile(theirs, [USUAL[0], 50, USUAL[1]])
    place = "within"
    if percentile < USUAL[0]:
        place = "below"
    elif percentile > USUAL[1]:
        place = "above"
    return {
        "Measure": MEASURES[name].with_unit,
        "This recording": value,
        "Healthy median": median,
        "5th percentile": low,
        "95th percentile": high,
        "Percentile": percentile,
        "Place": place,
        "Recordings": theirs.size,
    }


def _sentence(one: OneRecording, places: dict[str, object], count: int) -> str:
    verbs = {"below": "lower than in nearly all", "above": "higher than in nearly all", "within": "in the usual range"}
    parts = []
    for place, words in verbs.items():
        if labels := [label_of(name, one.settings) for name in places if places[name] == place]:
            parts.append(f"{listed(labels, 9)} {'is' if len(labels) == 1 else 'are'} {words}")
    return f"Beside {count:,} healthy recordings, {'; '.join(parts)}. This is a comparison, not a diagnosis."


def _on_heart_rate(rate: float, theirs: Floats) -> list[str]:
    low, high = np.percentile(theirs, USUAL)
    if low <= rate <= high:
        return []
    side = "above" if rate > high else "below"
    where = f"{side} all of theirs ({theirs.min():.0f} to {theirs.max():.0f})"
    if theirs.min() <= rate <= theirs.max():
        where = f"{side} their usual range ({low:.0f} to {high:.0f})"
    return [
        Caution(
            f"This heart rate, {rate:.0f} beats a minute, is {where}. Variability shrinks as the heart speeds up, "
            "so the rate alone may explain a difference."
        )
    ]


def _on_resolution(entry: Entry, theirs: Floats) -> list[str]:
    step_ms, finest, coarsest = entry.resolution_ms, theirs.min(), theirs.max()
    if not step_ms or finest / _SAME_STEP <= step_ms <= coarsest * _SAME_STEP:
        return []
    span = " to ".join(dict.fromkeys([f"{finest:.2g}", f"{coarsest:.2g}"]))
    how = "between its ECG's samples" if entry.detection else f"to {number(step_ms)} ms"
    return [
        Caution(
            f"This recording times beats {how}, {'finer' if step_ms < finest else 'coarser'} than "
            f"any of theirs ({span} ms). That time resolution alone shifts the entropies, and RMSSD where it is small."
        )
    ]


def _on_windows(one: OneRecording, theirs: Cohort) -> list[str]:
    """A mean over hours varies less between people than one over minutes, so their range would be too narrow."""
    if not one.averaged:
        return []
    shortest_s = min(member.recording.duration_s for member in theirs.members)
    if not one.overlapping and one.entry.duration_s >= shortest_s / 2:
        return []
    text = (
        "This recording's windows lie close together, and theirs are spread over more time. Their means are steadier, "
        "so a healthy value falls outside their range more easily."
    )
    return [Caution(text, "Use one window", windows=1)]


def _what_each_gave(one: OneRecording, length: int) -> str:
    windows = f"the mean over {len(one.places)} windows" if one.averaged else "one window"
    return f"Each gave {windows} of {counted(length, 'interval')}, at the same settings."


def _on_beats(one: OneRecording) -> str:
    if one.settings.beats == "all" and one.settings.correction == "none":
        return "At these settings the healthy recordings keep their ectopic beats too, which widens their range."
    if one.entry.labelled:
        return "Suspect beats were found by their labels, here and in the healthy recordings."
    if one.settings.correction == "none" and not one.entry.follows_beat_rule:
        return "The healthy recordings lose the beats labelled as not normal. This one has no labels, and keeps all."
    return "The healthy recordings' suspect beats were found by their labels, and this one's by a detector."


def _their_analysis(one: OneRecording, healthy: Dataset, length: int) -> Analysis:
    if not healthy.cohort.members:
        raise InputError(
            f"PhysioNet's healthy recordings ({HEALTHY_MB} MB) have not been downloaded. To get them, run: "
            f"hrv-explorer fetch {' '.join(HEALTHY_DATABASES)}"
        )
    others = np.array([member.recording.digest != one.entry.digest for member in healthy.cohort.members])
    if others.sum() < _FEWEST:
        raise InputError(f"A comparison needs {_FEWEST} healthy recordings, and has only {others.sum()} so far.")
    return replace(
        one.analysis, whole=healthy.cohort.subset(others), settings=one.settings.changed(N=length, subgroup=())
    )


def place_among(one: OneRecording, healthy: Dataset) -> AmongHealthy:
    length, names = one.window().size, list(MEASURES)
    analysis = _their_analysis(one, healthy, length)
    measured = analysis.measure(measure=names)
    reasons = measured.reasons[:, names.index("mean_nn")]
    used = reasons == 0
    left_out = [f"Left out of the healthy: {count}." for count in notes.undefined_counts(reasons, "recording")]
    if used.sum() < _FEWEST:
        advice = "Lower N, or take the window from the centre."
        raise InputError(" ".join([f"Fewer than {_FEWEST} healthy recordings have such a window.", *left_out, advice]))
    own = one.analysis.measure(measure=names)
    values = dict(zip(names, own.values[0], strict=True))
    theirs = {name: column[np.isfinite(column)] for name, column in zip(names, measured.values.T, strict=True)}
    defined = [name for name in familiar_first(one.settings) if np.isfinite(values[name])]
    rows = {name: _row(name, values[name], theirs[name]) for name in defined if theirs[name].size >= _FEWEST}
    familiar = {name: rows[name]["Place"] for name in familiar_measures(one.settings) if name in rows}

    cohort = analysis.cohort.subset(used)
    remarks = [
        *suspects.left_in(one),
        *_on_windows(one, cohort),
        *_on_heart_rate(60_000 / values["mean_nn"], 60_000 / theirs["mean_nn"]),
        *_on_resolution(one.entry, cohort.resolution_ms),
    ]
    if used.mean() < _MOST:
        text = f"Only {used.sum()} of the {used.size} healthy recordings have such a window, and may not be typical."
        remarks.append(Caution(text))
    if healthy.incomplete:
        remarks.append(Caution("Some of the healthy recordings have not been downloaded, and are missing here."))
    if len(analysis.cohort.members) < len(healthy.cohort.members):
        remarks.append("This recording is one of the healthy group, and was taken out of it.")
    if unplaced := [MEASURES[name].label for name in defined if name not in rows]:
        remarks.append(f"Too few healthy recordings have a value for {listed(unplaced, 9)}.")
    remarks += [
        "Age, posture, activity and breathing all move these values, and none is matched. A healthy value lies "
        "outside the usual range one time in ten, so among many measures a few will by chance.",
        _on_beats(one),
        *left_out,
        *undefined_notes(own.reasons[0]),
        *on_gaps(one.analysis),
        f"Data: {' '.join(cohort.citations)}",
    ]
    as_means = f", as means over {len(one.places)} windows" if one.averaged else ""
    return AmongHealthy(
        title=f"{one.name} among healthy recordings{as_means}",
        detail=fixed_text(analysis.settings, names),
        sentence=_sentence(one, familiar, len(cohort.members)),
        record=(
            f"{who_they_are(cohort)} {_what_each_gave(one, length)} The usual range holds the middle 90% of their "
            "values."
        ),
        notes=tuple(remarks),
        simulated=one.simulated,
        rows=pd.DataFrame(rows.values()),
        row_texts=[f"{label_of(name, one.settings)}: {amount(name, values[name])}" for name in rows],
        familiar=len(familiar),
    )


def among_healthy(one: OneRecording) -> AmongHealthy:
    """From the download cache. It never uses the network."""
    return place_among(one, healthy_group(network=False))
