"""A recording after the beat rule and the range of intervals, and the windows cut from it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hrv_core._measures.undefined import Reason
from hrv_core._recording import Recording
from hrv_core._settings.settings import Settings
from hrv_core._types import Floats, Ints

_DAY_S = 86_400


@dataclass(frozen=True)
class Preparation:
    """The settings that decide which intervals are kept and where a window lies."""

    beats: str
    longest_ms: int
    window: str
    offset: int
    clock_h: float

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(**{name: getattr(settings, name) for name in cls.__dataclass_fields__})


@dataclass(frozen=True, eq=False)
class Series:
    """Says which intervals of a recording are kept. It holds no copy of them, so a day costs a few kilobytes."""

    size: int
    # For each dropped interval, the number kept before it.
    kept_before: Ints
    # Where a window starts among the kept intervals: None for the centre.
    start: int | Reason | None

    @property
    def nbytes(self) -> int:
        return self.kept_before.nbytes

    def positions(self, length: int | None) -> Ints | Reason:
        """Where the window of `length` intervals lies in the recording. None takes all from the start on."""
        if isinstance(self.start, Reason):
            return self.start
        if length is None:
            start, stop = self.start or 0, self.size
        else:
            start = (self.size - length) // 2 if self.start is None else self.start
            stop = start + length
        if start < 0 or stop > self.size or start > stop:
            return Reason.SHORTER_THAN_N
        low, high = self.kept_before.searchsorted(np.array([start, stop - 1], np.int32), "right")
        positions = np.arange(start + low, stop + high)
        if low < high:
            positions = np.delete(positions, self.kept_before[low:high] - start + np.arange(high - low))
        return positions

    def window(self, recording: Recording, length: int | None) -> Floats | Reason:
        positions = self.positions(length)
        return positions if isinstance(positions, Reason) else recording.rr_ms[positions]


def _first_at_clock(recording: Recording, clock_h: float) -> int | Reason:
    """The first interval that begins at or after the next such time of day."""
    if recording._clock_s is None:
        return Reason.NO_CLOCK
    elapsed_s = (clock_h * 3600 - recording._clock_s) % _DAY_S
    begins_s = recording._ends_s() - recording.rr_ms / 1000
    first = int(begins_s.searchsorted(elapsed_s - 1e-6))
    return first if first < begins_s.size else Reason.CLOCK_NOT_COVERED


def prepare(recording: Recording, preparation: Preparation) -> Series:
    rr_ms = recording.rr_ms
    keep = (rr_ms > 0) & (rr_ms <= preparation.longest_ms + 1e-6)
    if preparation.beats == "nn" and recording._normal is not None:
        keep &= recording._normal
    dropped = np.flatnonzero(~keep)

    start: int | Reason | None = {"start": 0, "offset": preparation.offset}.get(preparation.window)
    if preparation.window == "clock":
        start = _first_at_clock(recording, preparation.clock_h)
        if not isinstance(start, Reason):
            start -= int(dropped.searchsorted(start))
    return Series(rr_ms.size - dropped.size, (dropped - np.arange(dropped.size)).astype(np.int32), start)
