"""Beats that were found in an ECG, when their analysis is opened with another version of the detector."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from hrv_core._base import InputError
from hrv_core._data import Detection
from hrv_core._ecg import detector_version
from hrv_core._export.saved import SavedRecording
from hrv_core._files import File, Outcome, Reading


def _is_at_hand(file: File) -> bool:
    try:
        for piece in (file, *file.parts()):
            piece.source()
    except InputError:
        return False
    return True


def with_saved_lead(
    outcome: Outcome, olds: Sequence[SavedRecording], read: Callable[[File, Reading], Outcome]
) -> Outcome | None:
    """Another lead may be judged the best today. None if the signal would be needed, and is not at hand."""
    if len(olds) != 1 or (saved := olds[0].detection) is None:
        return outcome
    today = [recording.read_as.detection for recording in outcome.recordings]
    if [each.lead for each in today if each] == [saved.lead]:
        return outcome
    if not _is_at_hand(outcome.file):
        return None
    reading = replace(outcome.reading, column=saved.lead, holds="ecg")
    again = read(outcome.file, reading)
    if again.asks:
        again = read(outcome.file, replace(reading, rate_hz=saved.rate_hz))
    return again if again.recordings else outcome


def is_other_detector(old: SavedRecording, today: Detection | None) -> bool:
    """`today` is None where this one finds no beats."""
    return old.detection is not None and old.detection.detector != (today.detector if today else detector_version())


def on_detector(old: SavedRecording, today: Detection | None) -> list[str]:
    """Why a recording's beats differ from the saved ones, as far as the detector tells."""
    if old.detection is None or today is None:
        return []
    then, lines = old.detection, []
    if then.detector != today.detector:
        lines.append(
            f"The saved beats were found by detector version {then.detector}, and these by version {today.detector}."
        )
    if (then.lead, then.rate_hz) != (today.lead, today.rate_hz):
        lines.append(
            f"{old.name} is read on lead {today.lead} at {today.rate_hz:g} Hz, and was on {then.lead} at "
            f"{then.rate_hz:g} Hz."
        )
    return lines
