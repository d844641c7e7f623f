"""Beats that a signal's file has already: as annotations, or as a channel of intervals."""

import re
from dataclasses import replace

import numpy as np

from hrv_core._base import InputError, limits
from hrv_core._data import Recording, Understanding
from hrv_core._ecg import Lead, Signal, is_ecg_name, named_lead
from hrv_core._intervals import Found, Reading, to_recording
from hrv_core._signals import Marks

_SAME_BEAT_S = 0.02
_INTERVALS = re.compile(r"\b(hrv|r-?ri?|ibi|nn)\b", re.IGNORECASE)
_PIECE = 1_000_000


def from_marks(name: str, marks: Marks) -> Recording:
    """A beat that is marked twice counts once, and is normal only if both marks say so."""
    is_new = np.diff(marks.times_s, prepend=-np.inf) > _SAME_BEAT_S
    beats = np.flatnonzero(is_new)
    ends = np.flatnonzero(marks.follows[beats[1:] - 1]) + 1
    if ends.size < 2:
        raise InputError(f"{name} holds fewer than two intervals between beats.")
    times_s = marks.times_s[beats]
    starts_s, ends_s = times_s[ends - 1], times_s[ends]
    skipped_ms = (1000 * (starts_s - np.r_[starts_s[0], ends_s[:-1]])).round(6)
    normal = None if marks.normal is None else np.logical_and.reduceat(marks.normal, beats)
    rr_ms = (1000 * (ends_s - starts_s)).round(6)
    if marks.rate_hz:  # so that equal counts of samples give equal intervals
        rr_ms = np.rint((ends_s - starts_s) * marks.rate_hz) * 1000 / marks.rate_hz
    unit = "samples" if marks.rate_hz else "s"
    return Recording(
        name,
        rr_ms,
        read_as=Understanding(marks.format, unit=unit, from_times=True, doubts=marks.doubts),
        normal=None if normal is None else normal[ends - 1] & normal[ends],
        rate_hz=marks.rate_hz,
        clock_s=None if marks.clock_s is None else marks.clock_s + float(starts_s[0]),
        skipped_ms=skipped_ms if skipped_ms.any() else None,
        details=marks.details,
        first_beat_s=float(starts_s[0]),
    )


def _holds_intervals(lead: Lead) -> bool:
    """RR is the rate of breathing too, which has another unit."""
    return bool(_INTERVALS.search(lead.name.replace("_", " "))) and lead.unit.lower() in ("ms", "msec", "s", "sec")


def interval_channel(name: str, signal: Signal, reading: Reading) -> Lead | None:
    """The one that was chosen, or the only source of beats. No one has reviewed it, so an ECG comes first."""
    if reading.holds == "ecg":
        return None
    if reading.column:
        lead = named_lead(name, signal, reading.column)
        return lead if reading.holds == "intervals" or _holds_intervals(lead) else None
    if reading.holds != "intervals" and any(is_ecg_name(lead.name) for lead in signal.leads):
        return None
    return next(filter(_holds_intervals, signal.leads), None)


def from_interval_channel(name: str, signal: Signal, lead: Lead, reading: Reading) -> Recording:
    """It has a value for each beat, with zeros between them if it has a steady rate, as Bittium's Faros writes it."""
    values, places, count = [], [], 0
    for first, last in lead.stretches.tolist():
        for start in range(first, last, _PIECE):
            samples = lead.between(start, min(start + _PIECE, last))
            at = np.flatnonzero(samples > 1e-3 * np.nanmax(samples, initial=0))  # 0 may lie between two digits
            values.append(samples[at].round(6))
            places.append(start + at)
            limits.check_intervals(name, count := count + at.size)
    if count < 2:
        raise InputError(f"{name}: its channel {lead.name} holds no intervals.")
    unit = {"msec": "ms", "ms": "ms", "sec": "s", "s": "s"}.get(lead.unit.lower())
    others = tuple(each.name for each in signal.leads if each is not lead)
    read_as = Understanding(signal.format, lead.name, other_columns=others, doubts=signal.doubts)
    found = Found(np.concatenate(values), read_as, unit, "intervals", clock_s=signal.clock_s)
    times_s = np.concatenate(places) / lead.rate_hz
    if count < 0.9 * lead.size:
        found = replace(found, times=[times_s], clock_s=None if signal.clock_s is None else signal.clock_s + times_s[0])
    recording = to_recording(name, found, replace(reading, holds="intervals"))
    if lead.rate_hz > 1 and recording.rr_ms.sum() / 1000 > 1.2 * lead.duration_s + 3:
        raise InputError(
            f"{name}: its channel {lead.name} is resampled at {lead.rate_hz:g} Hz, with no value for each beat. "
            "Export the ECG, or the intervals themselves."
        )
    return replace(recording, details=signal.details)
