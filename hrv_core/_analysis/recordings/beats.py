"""One recording beat by beat: its tachogram."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hrv_core._analysis import Caution, Tabular, on_gaps
from hrv_core._analysis.recordings import suspects
from hrv_core._analysis.recordings.one_recording import OneRecording
from hrv_core._analysis.recordings.times import TimeUnit, span_text, time_text, unit_for
from hrv_core._base import Bools, Floats, Ints, counted, listed
from hrv_core._data import HUMAN_LIMIT_MS, Detection, Recording
from hrv_core._measures import Reason

_BINS = 1200  # of the tachogram: about one a pixel
_MOST_POINTS = 3000
_EDGES_S = 10  # of an ECG without beats at its ends, that go unsaid
_MOSTLY_IRREGULAR = 0.2  # the share of suspect intervals from which the rest are in doubt too


@dataclass(frozen=True, kw_only=True, eq=False)
class Tachogram(Tabular):
    """Rows of hours, interval and kind. A long stretch keeps each pixel's lowest and highest interval."""

    hours: tuple[float, float]
    unit: TimeUnit
    window_hours: list[tuple[float, float]]  # of each window, unless it is the whole recording
    ceiling_ms: float  # longer intervals are drawn at this height, or a gap would flatten the rest
    suspects: pd.DataFrame  # apart from the rows, whose thinning would lose some
    points: pd.DataFrame  # the rows and the suspects, by their positions in the recording


class Fates(NamedTuple):
    """What the settings do to each of a recording's intervals."""

    values: Floats
    kinds: NDArray[np.str_]  # kept, corrected or removed
    suspect: Bools  # and left in

    @property
    def odd(self) -> Bools:
        return self.suspect | (self.kinds != "kept")


def fates(one: OneRecording) -> Fates:
    cleaned, raw = one.cleaned, one.recording.rr_ms
    values, kinds, suspect = raw.copy(), np.full(raw.size, "removed", dtype="U9"), np.zeros(raw.size, bool)
    values[cleaned.positions] = cleaned.rr_ms
    kinds[cleaned.positions] = np.where(cleaned.corrected, "corrected", "kept")
    suspect[cleaned.positions] = one.suspect
    return Fates(values, kinds, suspect)


def thinned(indices: Ints, values: Floats, most: int = _MOST_POINTS, bin_count: int = _BINS) -> Ints:
    if indices.size <= most:
        return indices
    per_bin = -(-indices.size // bin_count)
    bins = np.pad(indices, (0, -indices.size % per_bin), mode="edge").reshape(-1, per_bin)
    extremes = (pick(values[bins], axis=1)[:, None] for pick in (np.argmin, np.argmax))
    return np.unique([np.take_along_axis(bins, at, 1) for at in extremes])


def _sentence(one: OneRecording) -> str:
    entry = one.entry
    counts = {
        "removed": entry.size - one.cleaned.rr_ms.size,
        "corrected": int(one.cleaned.corrected.sum()),
        "suspect but left in": int(one.suspect.sum()),
    }
    fates = [f"{count:,} {'is' if count == 1 else 'are'} {fate}" for fate, count in counts.items() if count]
    return (
        f"The recording lasts {time_text(entry.duration_s / 3600)}, at {entry.heart_rate:.0f} beats a minute. Of its "
        f"{counted(entry.size, 'interval')} between beats (RR), {listed(fates) or 'none is suspect'}."
    )


def _window_hours(one: OneRecording) -> list[tuple[float, float]]:
    hours = one.cleaned.ends_s / 3600
    return [(hours[place][0], hours[place][-1]) for place in one.places if hours[place].size < hours.size]


def _where_measured(one: OneRecording) -> str:
    spans = _window_hours(one)
    if not spans:
        return "The window, which is the part that is measured, is the whole recording."
    if not one.averaged:
        return f"The window, which is the part that is measured, runs {span_text(*spans[0])}."
    where = span_text(spans[0][0], spans[-1][1])
    return f"The {len(spans)} windows, which are the parts that are measured, are spread {where}."


def _on_detected_gaps(recording: Recording, detection: Detection) -> list[str]:
    """A long interval in a usable signal is no gap in it."""
    lines = []
    if (outside_s := detection.duration_s - recording.duration_s) > _EDGES_S:
        lines.append(f"Before the first beat or after the last, {time_text(outside_s / 3600)} of the ECG gave none.")
    if recording.skipped_ms is not None and (count := np.count_nonzero(recording.skipped_ms)):
        lost = time_text(recording.skipped_ms.sum() / 3_600_000)
        lines.append(f"Unusable signal leaves {counted(int(count), 'gap')}, of {lost}.")
    if count := np.count_nonzero(recording.rr_ms > HUMAN_LIMIT_MS):
        lines.append(
            f"Where the signal is usable, no beat was found for over {HUMAN_LIMIT_MS / 1000:g} s in "
            f"{counted(int(count), 'place')}. Only the ECG tells a true pause from missed beats."
        )
    return lines


def _record(one: OneRecording) -> str:
    lines = [_where_measured(one)] if one.places else []
    if one.entry.detection:
        lines += _on_detected_gaps(one.recording, one.entry.detection)
    elif one.entry.gaps:
        lines.append(f"The recording has {counted(one.entry.gaps, 'gap')}, of {time_text(one.entry.gaps_s / 3600)}.")
    if effect := suspects.dealt_with(one):
        lines.append(effect)
    return " ".join(lines)


def _on_irregular(one: OneRecording, fate: Fates) -> list[str]:
    """Labels would say which beats are normal. Timing does only while most of them are."""
    share = float(np.mean(fate.odd))
    if one.entry.detection is None or share < _MOSTLY_IRREGULAR:
        return []
    return [
        Caution(
            f"Of the intervals, {share:.0%} are irregular. In atrial fibrillation, or with so many ectopic beats, "
            "timing cannot tell which are normal, so the others need not be sinus rhythm. Look at the ECG."
        )
    ]


def _on_window(one: OneRecording) -> list[str]:
    if not one.why_no_window:
        return []
    place = one.analysis.windows(one.entry).series().place(one.settings.N)
    if place is Reason.SHORTER_THAN_N:
        return [Caution(one.why_no_window, "Analyse the whole recording", N=None)]
    if isinstance(place, Reason):
        return [Caution(one.why_no_window, "Take the window from the centre", window="centre")]
    return [Caution(one.why_no_window)]


def tachogram(one: OneRecording) -> Tachogram:
    raw, fate = one.recording.rr_ms, fates(one)
    values, kinds, suspect = fate
    hours, whole = one.recording.ends_s() / 3600, (0.0, one.entry.duration_s / 3600)
    shown = one.settings.hours or whole
    shown = shown if ((hours >= shown[0]) & (hours <= shown[1])).sum() > 1 else whole
    inside = (hours >= shown[0]) & (hours <= shown[1] + 1e-9)
    of_each_kind = [np.flatnonzero(inside & (kinds == kind)) for kind in ("kept", "corrected", "removed")]
    drawn = np.sort(np.concatenate([thinned(indices, values) for indices in of_each_kind]))
    marked = thinned(np.flatnonzero(inside & suspect), values)
    points = np.union1d(drawn, marked)

    # Time without beats between one drawn point and the next, where it is wide enough to see.
    idle_h = hours - np.cumsum(np.where(raw > one.settings.longest_ms, 0, raw)) / 3_600_000
    after_gap = np.diff(idle_h[drawn], prepend=idle_h[drawn[:1]]) > (shown[1] - shown[0]) / _BINS
    ceiling = float(np.ceil(2.5 * np.median(raw) / 100) * 100)
    details = ["Detected beats, not reviewed"] if one.entry.detection else []
    if one.settings.dither:
        details.append("Dithered")
    if inside.sum() > _MOST_POINTS:
        details.append("Lowest and highest interval at each point")
    if values[drawn].max(initial=0) > ceiling:
        details.append(f"Drawn up to {ceiling:,.0f} ms")
    rows = dict(hours=hours[drawn], interval_ms=values[drawn], kind=kinds[drawn], after_gap=after_gap)
    return Tachogram(
        title=f"Tachogram of {one.name}",
        detail="; ".join(details),
        sentence=_sentence(one),
        record=_record(one),
        notes=(
            *_on_window(one),
            *_on_irregular(one, fate),
            *on_gaps(one.analysis),
            *suspects.left_in(one),
            suspects.how_found(one),
        ),
        simulated=one.simulated,
        rows=pd.DataFrame(rows).assign(suspect=suspect[drawn]),
        hours=shown,
        unit=unit_for(shown[1]),
        ceiling_ms=ceiling,
        window_hours=_window_hours(one),
        suspects=pd.DataFrame(dict(hours=hours[marked], interval_ms=values[marked])),
        points=pd.DataFrame(dict(hours=hours[points], interval_ms=values[points]), index=points),
    )
