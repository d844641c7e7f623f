"""What a signal's reader hands over. The samples stay in the file until a piece of them is asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import Floats, Ints

_LARGEST = 1e30  # beyond it, a number is a program's mark for a missing one


@dataclass(frozen=True, eq=False)
class Lead:
    """One channel. A sample's *place* is its time from the first sample, counted in samples, gaps included."""

    name: str
    rate_hz: float
    size: int  # of the samples that are stored
    # Gives those from a start to a stop within `size`, with NaN for any that is invalid. Several threads may call it.
    read: Callable[[int, int], Floats]
    unit: str = ""
    # After each gap: the stored sample with which the recording goes on, and its place. Both rise.
    resumes: tuple[tuple[int, int], ...] = ()

    @classmethod
    def of(cls, name: str, rate_hz: float, samples: NDArray[Any], **more: Any) -> Self:
        return cls(name, rate_hz, samples.size, lambda start, stop: samples[start:stop].astype(np.float64), **more)

    @cached_property
    def _stored_starts(self) -> Ints:
        return np.array([0, *(stored for stored, _ in self.resumes), self.size])

    @cached_property
    def stretches(self) -> Ints:
        """The places at which each unbroken run of samples starts and stops, as (run, 2)."""
        starts = np.array([0, *(place for _, place in self.resumes)])
        return np.column_stack([starts, starts + np.diff(self._stored_starts)])

    @property
    def end(self) -> int:
        return int(self.stretches[-1, 1])

    @property
    def duration_s(self) -> float:
        return self.end / self.rate_hz

    def between(self, start: int, stop: int) -> Floats:
        """The samples at these places, with NaN where there are none."""
        samples = np.full(stop - start, np.nan)
        starts, stops = self.stretches.T
        for run in range(stops.searchsorted(start, "right"), starts.searchsorted(stop)):
            first, last = max(start, int(starts[run])), min(stop, int(stops[run]))
            shift = int(self._stored_starts[run] - starts[run])
            if first < last:
                samples[first - start : last - start] = self.read(first + shift, last + shift)
        samples[np.abs(samples) > _LARGEST] = np.nan
        return samples


@dataclass(frozen=True, eq=False)
class Signal:
    """A file's channels, ECG or not. It holds nothing that identifies the patient."""

    format: str
    leads: tuple[Lead, ...]
    clock_s: float | None = None  # seconds from midnight to the first sample
    details: Mapping[str, str] = field(default_factory=dict)  # such as age and sex
    doubts: tuple[str, ...] = ()
