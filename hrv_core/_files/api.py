"""The public `read_recording` and `read_recordings`."""

import math
import os
import warnings
from numbers import Real

import numpy as np

from hrv_core._base import InputError, ReadingWarning, SeriesWarning, listed
from hrv_core._data import PublicRecording as Recording
from hrv_core._data import Recording as Whole
from hrv_core._data import common_limit, gaps_sentence, handed_out, lacking_text, long_gaps, long_gaps_text
from hrv_core._files.batch import named_remarks, read_path
from hrv_core._intervals import Reading


def _on_gaps(recordings: list[Whole], longest_ms: float | None) -> list[str]:
    """One message for each kind, however many recordings there are."""
    messages = []
    gaps = {recording: long_gaps(recording.rr_ms) for recording in recordings}
    left = {recording: found.ms <= (longest_ms or math.inf) + 1e-6 for recording, found in gaps.items()}
    if having := [recording for recording in recordings if left[recording].any()]:
        worst = max(having, key=lambda recording: gaps[recording].ms[left[recording]].max())
        what = long_gaps_text(gaps[worst].at[left[worst]], gaps[worst].ms[left[worst]])
        text = gaps_sentence([each.name for each in having], worst.name, what)
        text += " In rr_ms a gap counts as one heartbeat, which distorts every measure."
        if limit := common_limit([gaps[recording] for recording in having], list(gaps.values())):
            messages.append(f"{text} To drop gaps, read with longest_ms={limit}.")
        else:
            apart = f"Read that one with longest_ms={gaps[worst].limit_ms:.0f}"
            messages.append(f"{text} No one limit suits all these hearts. {apart}.")
    if having := [recording for recording in recordings if recording.after_gap()[1:].any()]:
        first = having[0]
        at = np.flatnonzero(first.after_gap()[1:]) + 1
        what = lacking_text(at, None if first.skipped_ms is None else first.skipped_ms[at])
        text = gaps_sentence([each.name for each in having], first.name, what)
        messages.append(
            f"{text} rr_ms joins the two sides, which distorts RMSSD and the spectrum. To leave out the steps across "
            "gaps, give entropy or sweep the recording itself in place of its rr_ms."
        )
    return messages


def _checked_limit(longest_ms: float | None) -> float | None:
    if longest_ms is not None and (
        isinstance(longest_ms, bool) or not isinstance(longest_ms, Real) or not longest_ms > 0
    ):
        raise InputError(f"longest_ms must be a positive number, not {longest_ms!r}.")
    return longest_ms


def _warn(messages: list[str], category: type[Warning]) -> None:
    for message in messages:
        warnings.warn(message, category, stacklevel=3)


def read_recording(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    unit: str | None = None,
    holds: str | None = None,
    rate_hz: float | None = None,
    longest_ms: float | None = None,
) -> Recording:
    """Read a file of beat intervals or beat times, or find the beats in an ECG, in any supported format.

    Annotations in or beside an ECG win over the detector. An ECG is read in pieces, and only its beats are kept.

    The keyword arguments overrule what is otherwise found out from the file. A doubtful reading gives a warning, and
    so do gaps, and a file of several recordings, of which this returns the first.

    Args:
        path: The file. A WFDB record is named by any of its files, or with no extension. It needs its .hea header,
            though for annotations `rate_hz` will do.
        column: A table's heading or an ECG's channel, or its position counted from "1".
        unit: "ms", "s", "min", "us", "ns" or "samples".
        holds: "intervals", "times", "lists" for several intervals in a cell, or "ecg" to find the beats in the signal
            although the file has its own.
        rate_hz: The sampling rate, of an ECG or of a file that counts in samples.
        longest_ms: Drop longer intervals, which are gaps. By default none is dropped.

    Returns:
        A recording with `name`, `group`, and `rr_ms`: every interval in the file, in ms, nothing cleaned. It knows
        where its gaps are, so give `entropy` the recording itself.

    Raises:
        InputError: The file cannot be read. The message names the file, the cause and what to do.
    """
    longest_ms = _checked_limit(longest_ms)
    recordings, errors = read_path(path, Reading(column, unit, holds, rate_hz))
    if len(recordings) > 1:
        names = listed([recording.name for recording in recordings])
        errors.append(f"There are several recordings: {names}. This is the first; read_recordings gives all.")
    first = recordings[0]
    _warn(errors + named_remarks([first]), ReadingWarning)
    _warn(_on_gaps([first], longest_ms), SeriesWarning)
    return handed_out(first, longest_ms)


def read_recordings(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    unit: str | None = None,
    holds: str | None = None,
    rate_hz: float | None = None,
    longest_ms: float | None = None,
) -> list[Recording]:
    """Every recording in a file, a folder or a ZIP archive. Arguments are as in `read_recording`.

    A sheet or column per subject gives a recording each, and a sub-folder gives its recordings their `group`. A file
    that cannot be read is named in a warning, and `InputError` is raised only if none can.
    """
    longest_ms = _checked_limit(longest_ms)
    recordings, errors = read_path(path, Reading(column, unit, holds, rate_hz))
    _warn(errors + named_remarks(recordings), ReadingWarning)
    _warn(_on_gaps(recordings, longest_ms), SeriesWarning)
    return [handed_out(each, longest_ms) for each in recordings]
