"""One recording, as it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hrv_core._base import Bools, Floats, digest

_DETECTED_STEP_MS = 0.001  # beats are placed between the samples, and rounded to this


@dataclass(frozen=True)
class Detection:
    """How beats were found in an ECG."""

    detector: str  # its version
    lead: str
    rate_hz: float
    inverted: bool  # most beats are timed by their deepest point
    duration_s: float  # of the signal
    unusable_s: float  # of that: missing, flat or too noisy


@dataclass(frozen=True)
class Understanding:
    """How a file was understood, and what is doubtful about that."""

    format: str
    column: str = ""
    unit: str = "ms"
    from_times: bool = False
    zeros: int = 0  # placeholders that were dropped
    unreadable: tuple[int, ...] = ()  # rows inside the data
    other_columns: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    detection: Detection | None = None


@dataclass(frozen=True, eq=False)
class Recording:
    """`rr_ms` is every interval in the file, in ms, nothing cleaned. The library hands out only a part of this."""

    name: str
    rr_ms: Floats
    group: str = ""
    read_as: Understanding = field(default=Understanding("intervals"), repr=False)
    # Whether each interval joins two normal beats, where the file has labels.
    normal: Bools | None = field(default=None, repr=False)
    rate_hz: float | None = field(default=None, repr=False)
    # Seconds from midnight to the first beat, where the file says.
    clock_s: float | None = field(default=None, repr=False)
    # The time that the device skipped before each interval, where it skipped any.
    skipped_ms: Floats | None = field(default=None, repr=False)
    # Whether beats were lost before each interval, for a time that the file does not give.
    after_dropout: Bools | None = field(default=None, repr=False)
    # About the subject, such as age and sex.
    details: Mapping[str, str] = field(default_factory=dict, repr=False)
    # Seconds from the first sample of its ECG to the first beat, where the beats are known to belong to one.
    first_beat_s: float | None = field(default=None, repr=False)

    @cached_property
    def seed(self) -> bytes:
        """For its own random numbers. What goes into it is fixed for good, or saved analyses would change."""
        parts = (np.array([]) if part is None else part for part in (self.normal, self.skipped_ms))
        return digest(self.rr_ms, *parts, np.array([self.clock_s], float))

    @cached_property
    def digest(self) -> bytes:
        marks = [] if self.after_dropout is None else [self.after_dropout]
        if self.read_as.detection:  # the beat rule treats these otherwise than the same intervals from a file
            marks.append(np.array([]))
        return digest(np.frombuffer(self.seed, np.uint8), *marks) if marks else self.seed

    def after_gap(self) -> Bools:
        """Whether the file lacks beats before each interval."""
        lacks = np.zeros(self.rr_ms.size, bool)
        if self.skipped_ms is not None:
            lacks |= self.skipped_ms > self.rr_ms / 2  # less holds no beat: an editor has moved one
        if self.after_dropout is not None:
            lacks |= self.after_dropout
        return lacks

    def ends_s(self) -> Floats:
        """The time at which each interval ends, from the first beat."""
        return np.cumsum(self.rr_ms if self.skipped_ms is None else self.rr_ms + self.skipped_ms) / 1000

    @cached_property
    def resolution_ms(self) -> float:
        """One sample, or failing a rate, the usual step between the distinct values in the middle of their range."""
        if self.rate_hz:
            return 1000 / self.rate_hz
        if self.read_as.detection:  # its steps would only tell how many beats there are
            return _DETECTED_STEP_MS
        levels = np.unique(self.rr_ms.round(6))
        steps = np.diff(levels[len(levels) // 4 : len(levels) - len(levels) // 4])
        if not steps.size:
            return 0.0
        # 128 Hz rounded to whole ms steps by 7 or 8. Longer steps are values that happen not to occur.
        return float(steps[steps < 1.5 * np.quantile(steps, 0.2)].mean())

    @cached_property
    def duration_s(self) -> float:
        return float(self.ends_s()[-1])

    @cached_property
    def heart_rate(self) -> float:
        """Beats a minute, without the intervals that are gaps in the signal."""
        mean = float(self.rr_ms[self.rr_ms <= 4 * np.median(self.rr_ms)].mean())
        return 60_000 / mean if mean > 0 else np.nan
