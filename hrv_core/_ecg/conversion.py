"""From a file's signal to a recording."""

from dataclasses import replace

import numpy as np

from hrv_core._base import Progress, limits, one_at_a_time
from hrv_core._data import Detection, Recording, Understanding
from hrv_core._ecg.channels import named_lead, possible_leads
from hrv_core._ecg.lead import Signal
from hrv_core._ecg.version import detector_version


def at_rate(signal: Signal, rate_hz: float | None) -> Signal:
    """With the rate that the user gave, if any."""
    if rate_hz is None:
        return signal
    return replace(signal, leads=tuple(replace(lead, rate_hz=rate_hz) for lead in signal.leads))


def detected_recording(
    name: str, signal: Signal, lead_name: str | None = None, progress: Progress | None = None
) -> Recording:
    """From the lead of that name or position, or else the best. It keeps none of the samples."""
    with one_at_a_time:
        from hrv_core._ecg import detector

    leads = [named_lead(name, signal, lead_name)] if lead_name else possible_leads(name, signal)
    lead = detector.best_lead(leads)
    beats = detector.beats_of(f"{name}: its channel {lead.name}", lead, progress)
    limits.check_intervals(name, beats.times_s.size - 1)
    ends = np.flatnonzero(beats.follows)
    starts_s, ends_s = beats.times_s[ends - 1], beats.times_s[ends]
    skipped_ms = 1000 * (starts_s - np.r_[starts_s[0], ends_s[:-1]])
    unusable_s = detector.unusable_s(lead, beats)
    version = detector_version()
    detection = Detection(version, lead.name, lead.rate_hz, beats.is_inverted, lead.duration_s, unusable_s)
    read_as = Understanding(
        signal.format,
        lead.name,
        other_columns=tuple(each.name for each in signal.leads if each is not lead),
        doubts=(*signal.doubts, *detector.doubts_on(lead, beats)),
        detection=detection,
    )
    return Recording(
        name,
        (1000 * (ends_s - starts_s)).round(3),  # to the µs, so that processors' last bits seldom matter
        read_as=read_as,
        clock_s=None if signal.clock_s is None else signal.clock_s + float(starts_s[0]),
        skipped_ms=skipped_ms.round(3) if skipped_ms.any() else None,
        details=signal.details,
        first_beat_s=float(starts_s[0]),
    )
