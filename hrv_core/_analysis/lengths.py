"""The N that a cohort's recordings allow."""

from typing import Any

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._base import Ints, run_all
from hrv_core._data import Entry
from hrv_core._measures import Reason
from hrv_core._settings import LENGTHS, scale_of

_STOPS = np.array([length for length in LENGTHS if length])
_FEWEST = 10  # a shorter window is not worth offering


def available(analysis: Analysis) -> Ints:
    """For each recording, the longest window that the beat rule and the window's place leave it."""

    def room(entry: Entry) -> int:
        span = analysis.windows(entry).series().span
        return 0 if isinstance(span, Reason) else span[1] - span[0]

    def compute() -> Ints:
        return np.array(run_all(room, [member.recording for member in analysis.cohort.members], analysis.progress))

    return analysis.cache.get(("available", analysis.key), compute)


def stop_for(length: int) -> int | None:
    """The slider's highest stop that a recording of this length reaches, or below those the length itself."""
    if length < _FEWEST:
        return None
    reached = _STOPS[length >= _STOPS]
    return int(reached[-1]) if reached.size else length


def usual_length(analysis: Analysis) -> int | None:
    """The N that all reach but those under half the median, since one stray file should not shorten everyone."""
    lengths = available(analysis)
    lengths = lengths[lengths > 0]
    if not lengths.size:
        return None
    return stop_for(int(lengths[lengths >= np.median(lengths) / 2].min()))


def range_up_to(length: int) -> dict[str, Any]:
    """The setting that keeps an axis of N within this length."""
    low, high = scale_of("N", "sd").shown
    if length >= high:
        return dict(N_range=None)
    if length < 5 * low:
        low = min(_STOPS[0], length // 2)
    return dict(N_range=(int(low), length))
