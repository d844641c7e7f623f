"""Some seconds of one recording's ECG, with its beats. Times count from the first beat, as the tachogram's do."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hrv_core._analysis import Tabular, lead_text
from hrv_core._analysis.recordings.beats import Fates, fates, thinned
from hrv_core._analysis.recordings.one_recording import OneRecording
from hrv_core._analysis.recordings.times import clock_text, unit_for
from hrv_core._base import Floats, Ints
from hrv_core._ecg import Lead

_BEATS = 14  # about so many fit, each interval with its number
_SHORTEST_S, _USUAL_S, _LONGEST_S = 2, 10, 20
_MOST_SAMPLES = 12_000
_SAME_BEAT_S = 0.001
_SILENCE_S = 3  # at either end of the signal, more than this without a beat is no part of an interval


class Spot(NamedTuple):
    interval: int  # the one that was picked, by its position in the recording
    centre_s: float | None = None  # of the strip, once it has been moved away from that


@dataclass(frozen=True, kw_only=True, eq=False)
class EcgStrip(Tabular):
    """Its rows are the intervals in view, so that no table holds samples."""

    span_s: tuple[float, float]
    half_s: tuple[float, float]  # of that, for a narrow screen
    shown_s: float  # what the tachogram marks: the picked interval while it is in view
    ticks: dict[int, str]  # by their seconds
    times_s: Floats
    samples: Floats
    unit: str
    beats_s: Floats
    beats_name: str
    picked_s: tuple[float, float]
    unusable_s: Floats  # as (stretch, 2)
    # Where to go from here, or None where there is nothing more.
    earlier: Spot | None
    later: Spot | None
    last_odd: Spot | None
    next_odd: Spot | None


def _length_s(rr_ms: Floats, interval: int) -> int:
    """Shorter for a fast heart, and longer for a pause."""
    usual = min(max(2 * math.ceil(_BEATS * float(np.median(rr_ms)) / 2000), _SHORTEST_S), _USUAL_S)
    return max(usual, min(math.ceil(rr_ms[interval] / 500), _LONGEST_S))


def _around(centre_s: float, length_s: float, within_s: tuple[float, float]) -> tuple[float, float]:
    begin_s = max(min(centre_s - length_s / 2, within_s[1] - length_s), within_s[0])
    return begin_s, begin_s + length_s


def _unusable(one: OneRecording, starts_s: Floats, ends_s: Floats, signal_s: tuple[float, float]) -> Floats:
    """Where the detector has left a gap. It is not known why a file's own marks begin late or end early."""
    if one.entry.detection is None:
        return np.empty((0, 2))
    from_s, to_s = np.r_[signal_s[0], ends_s], np.r_[starts_s, signal_s[1]]
    least_s = np.r_[_SILENCE_S, np.full(ends_s.size - 1, _SAME_BEAT_S), _SILENCE_S]
    return np.column_stack([from_s, to_s])[to_s - from_s > least_s]


def _missing(times_s: Floats, samples: Floats) -> Floats:
    edges = np.flatnonzero(np.diff(np.isnan(samples), prepend=False, append=False))
    return times_s[np.minimum(edges, times_s.size - 1)].reshape(-1, 2)


def _united(stretches_s: Floats, span_s: tuple[float, float]) -> Floats:
    """The parts within the span, with those that overlap as one."""
    united: list[list[float]] = []
    for begin, end in sorted(np.clip(stretches_s, *span_s).tolist()):
        if united and begin <= united[-1][1]:
            united[-1][1] = max(united[-1][1], end)
        elif begin < end:
            united.append([begin, end])
    return np.array(united).reshape(-1, 2)


def _why_removed(one: OneRecording, interval: int) -> str:
    settings = one.settings
    if not settings.shortest_ms <= one.recording.rr_ms[interval] <= settings.longest_ms:
        return f"only those from {settings.shortest_ms:,} to {settings.longest_ms:,} ms are kept"
    if one.entry.labelled:
        return "a beat at one of its ends is not labelled normal"
    return "it departs abruptly from its neighbours"


def _sentence(one: OneRecording, fate: Fates, interval: int, end_s: float) -> str:
    what = {
        "kept": "It is suspect, but left in." if fate.suspect[interval] else "It is kept.",
        "corrected": f"It is suspect, and replaced by {fate.values[interval]:,.0f} ms.",
        "removed": f"It is removed, as {_why_removed(one, interval)}.",
    }[fate.kinds[interval]]
    unit = unit_for(one.entry.duration_s / 3600)
    when = f"{unit.of(end_s / 3600):.{unit.digits}f} {unit.name} ({clock_text(end_s)})"
    return f"The picked interval of {one.recording.rr_ms[interval]:,.0f} ms ends at {when}. {what}"


def _odd_neighbours(odd: Ints, interval: int) -> tuple[Spot | None, Spot | None]:
    """An ectopic beat makes two odd intervals in a row, so a run counts once."""
    firsts = odd[np.diff(odd, prepend=-2) > 1]
    lasts = odd[np.diff(odd, append=np.inf) > 1]
    before, after = firsts[lasts < interval], firsts[firsts > interval]
    return Spot(int(before[-1])) if before.size else None, Spot(int(after[0])) if after.size else None


def ecg_strip(one: OneRecording, lead: Lead, spot: Spot) -> EcgStrip:
    recording, fate, picked = one.recording, fates(one), spot.interval
    assert recording.first_beat_s is not None
    ends_s = recording.ends_s()
    starts_s = ends_s - recording.rr_ms / 1000
    signal_s = -recording.first_beat_s, lead.duration_s - recording.first_beat_s
    within_s = min(signal_s[0], 0), max(signal_s[1], float(ends_s[-1]))  # a file may be cut short of its marks

    length_s, centre_s = _length_s(recording.rr_ms, picked), spot.centre_s
    if centre_s is None:
        centre_s = float(starts_s[picked] + min(ends_s[picked] - starts_s[picked], length_s / 2) / 2)
    begin_s, end_s = span_s = _around(centre_s, length_s, within_s)

    first, last = (round((time_s + recording.first_beat_s) * lead.rate_hz) for time_s in span_s)
    samples = lead.between(first, last + 1)
    times_s = np.arange(first, last + 1) / lead.rate_hz - recording.first_beat_s
    drawn = thinned(np.arange(samples.size), samples, _MOST_SAMPLES, _MOST_SAMPLES // 2)
    unusable_s = np.vstack([_unusable(one, starts_s, ends_s, signal_s), _missing(times_s, samples)])

    shown = np.flatnonzero((ends_s >= begin_s) & (starts_s <= end_s))
    begins_anew = starts_s[shown] - np.r_[-np.inf, ends_s[shown]][:-1] > _SAME_BEAT_S
    beats_s = np.sort(np.r_[starts_s[shown][begins_anew], ends_s[shown]])
    rows = dict(interval=shown + 1, from_s=starts_s[shown], to_s=ends_s[shown], interval_ms=recording.rr_ms[shown])
    is_moved = not (begin_s < ends_s[picked] and starts_s[picked] < end_s)
    from_interval = int(ends_s.searchsorted(centre_s)) if is_moved else picked
    last_odd, next_odd = _odd_neighbours(np.flatnonzero(fate.odd), from_interval)
    tick_s = math.ceil(length_s / 5)
    ticks = range(math.ceil(max(begin_s, 0) / tick_s) * tick_s, math.floor(end_s) + 1, tick_s)
    details = [f"As recorded on {lead_text(lead.name)} at {lead.rate_hz:g} Hz", "intervals in ms"]
    if recording.clock_s is not None:
        details.append(f"from {clock_text((recording.clock_s + begin_s) % 86_400)} by the clock")
    return EcgStrip(
        title=f"ECG of {one.name}",
        detail="; ".join(details),
        sentence=_sentence(one, fate, picked, float(ends_s[picked])),
        simulated=one.simulated,
        rows=pd.DataFrame(rows).assign(kind=fate.kinds[shown], suspect=fate.suspect[shown]),
        span_s=span_s,
        half_s=_around(centre_s, length_s / 2, span_s),
        shown_s=(begin_s + end_s) / 2 if is_moved else float(ends_s[picked]),
        ticks={second: clock_text(second) for second in ticks},
        times_s=times_s[drawn],
        samples=samples[drawn],
        unit=lead.unit,
        beats_s=beats_s[(beats_s >= begin_s) & (beats_s <= end_s)],
        beats_name="Detected beat" if one.entry.detection else "Beat marked in the file",
        picked_s=(float(starts_s[picked]), float(ends_s[picked])),
        unusable_s=_united(unusable_s, span_s),
        earlier=Spot(picked, begin_s) if begin_s > within_s[0] + 1e-6 else None,
        later=Spot(picked, end_s) if end_s < within_s[1] - 1e-6 else None,
        last_odd=last_odd,
        next_odd=next_odd,
    )
