"""The public `read_recording` and `read_recordings`."""

import os
import warnings
from pathlib import Path

from hrv_core._errors import InputError, ReadingWarning
from hrv_core._recording import Recording
from hrv_core._words import listed
from hrv_core.io._batch import files_at, read_file, remarks
from hrv_core.io._intervals import Reading


def _read_all(path: str | os.PathLike[str], reading: Reading) -> tuple[list[Recording], list[str]]:
    outcomes = [read_file(file, reading) for file in files_at(Path(path))]
    errors = [outcome.error for outcome in outcomes if outcome.error]
    if len(errors) == len(outcomes):
        raise InputError(" ".join(errors[:3]))
    return [recording for outcome in outcomes for recording in outcome.recordings], errors


def _warn(messages: list[str], recordings: list[Recording]) -> None:
    for message in (*messages, *(f"{each.name}: {remark}" for each in recordings for remark in remarks(each))):
        warnings.warn(message, ReadingWarning, stacklevel=3)


def read_recording(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    unit: str | None = None,
    holds: str | None = None,
    rate_hz: float | None = None,
) -> Recording:
    """Read a file of beat intervals or beat times, in any supported format.

    The keyword arguments overrule what is otherwise found out from the file. A doubtful reading gives a warning, and
    so does a file of several recordings, of which this returns the first.

    Args:
        path: The file. WFDB annotations need their .hea header beside them, or `rate_hz`.
        column: A table's heading, or its position counted from "1".
        unit: "ms", "s", "min", "us", "ns" or "samples".
        holds: "intervals" or "times".
        rate_hz: The sampling rate, for a file that counts in samples.

    Returns:
        A recording with `name`, `group`, and `rr_ms`: every interval in the file, in ms, nothing cleaned.

    Raises:
        InputError: The file cannot be read. The message names the file, the cause and what to do.
    """
    recordings, errors = _read_all(path, Reading(column, unit, holds, rate_hz))
    if len(recordings) > 1:
        names = listed([recording.name for recording in recordings])
        errors.append(f"There are several recordings: {names}. This is the first; read_recordings gives all.")
    _warn(errors, recordings[:1])
    return recordings[0]


def read_recordings(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    unit: str | None = None,
    holds: str | None = None,
    rate_hz: float | None = None,
) -> list[Recording]:
    """Every recording in a file, a folder or a ZIP archive. Arguments are as in `read_recording`.

    A sheet or column per subject gives a recording each, and a sub-folder gives its recordings their `group`. A file
    that cannot be read is named in a warning, and `InputError` is raised only if none can.
    """
    recordings, errors = _read_all(path, Reading(column, unit, holds, rate_hz))
    _warn(errors, recordings)
    return recordings
