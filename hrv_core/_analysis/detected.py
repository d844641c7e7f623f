"""What a reader should know of beats that a program has found in an ECG."""

import numpy as np

from hrv_core._analysis.result import Caution
from hrv_core._base import counted, listed
from hrv_core._data import Cohort, Detection

_MUCH_UNUSABLE = 0.2  # of a signal


def unusable_share(detection: Detection) -> float:
    return detection.unusable_s / detection.duration_s


def lead_text(name: str) -> str:
    """Some files call theirs "Lead I"."""
    return f"lead{name[4:]}" if name.casefold().startswith("lead ") else f"lead {name}"


def how_detected(detection: Detection) -> str:
    """Of one recording."""
    share = unusable_share(detection)
    usable = "Over 99% of the signal was usable" if share < 0.01 else f"{share:.0%} of the signal was unusable"
    return (
        f"A program found these beats in the ECG ({lead_text(detection.lead)}, {detection.rate_hz:g} Hz), and nobody "
        f"has reviewed them. {usable}."
    )


def on_detected(cohort: Cohort) -> list[str]:
    entries = cohort.entries
    found = {entry.name: entry.detection for entry in entries if entry.detection}
    if not found:
        return []
    whose = "the beats"
    if len(found) < len(entries):
        whose += f" of {counted(len(found), 'recording')} ({listed(list(found))})"
    notes = [f"A program found {whose} in the ECG, and nobody has reviewed them."]
    if poor := [name for name, detection in found.items() if unusable_share(detection) > _MUCH_UNUSABLE]:
        notes.append(
            f"Over {_MUCH_UNUSABLE:.0%} of the ECG was unusable in {counted(len(poor), 'recording')} ({listed(poor)}). "
            "What is left may not be typical."
        )
    return notes


def on_unlike_sources(cohort: Cohort) -> list[str]:
    """Where one group's beats were mostly detected and another's mostly not."""
    is_detected = np.array([member.recording.detection is not None for member in cohort.members])
    shares = {group: float(is_detected[cohort.group_of == group].mean()) for group in cohort.groups}
    if not shares or max(shares.values()) - min(shares.values()) <= 0.5:
        return []
    most, fewest = max(shares, key=shares.__getitem__), min(shares, key=shares.__getitem__)
    return [
        Caution(
            f"Beats were detected in the ECG for {shares[most]:.0%} of {most}, and for {shares[fewest]:.0%} of "
            f"{fewest}. That alone can make the groups differ."
        )
    ]
