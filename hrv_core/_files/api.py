"""The public `read_recording` and `read_recordings`."""

import os
import warnings
from dataclasses import dataclass

from hrv_core._base import Floats, ReadingWarning, listed
from hrv_core._files.batch import named_remarks, read_path
from hrv_core._files.intervals import Reading


@dataclass(frozen=True, eq=False)
class Recording:
    """`rr_ms` is every interval in the file, in ms, nothing cleaned."""

    name: str
    rr_ms: Floats
    group: str = ""


def _warn(messages: list[str]) -> None:
    for message in messages:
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
    recordings, errors = read_path(path, Reading(column, unit, holds, rate_hz))
    if len(recordings) > 1:
        names = listed([recording.name for recording in recordings])
        errors.append(f"There are several recordings: {names}. This is the first; read_recordings gives all.")
    first = recordings[0]
    _warn(errors + named_remarks([first]))
    return Recording(first.name, first.rr_ms, first.group)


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
    recordings, errors = read_path(path, Reading(column, unit, holds, rate_hz))
    _warn(errors + named_remarks(recordings))
    return [Recording(each.name, each.rr_ms, each.group) for each in recordings]
