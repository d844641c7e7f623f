"""What a format's reader hands over, and what the user says about it."""

import math
from dataclasses import dataclass, field

from hrv_core._base import Bools, Floats, InputError, Ints
from hrv_core._data import Understanding

MS_PER_UNIT = {"ms": 1.0, "s": 1000.0, "min": 60_000.0, "us": 0.001, "ns": 1e-6}
UNITS = (*MS_PER_UNIT, "samples")
HOLDS = ("intervals", "times", "lists", "ecg")


@dataclass(frozen=True)
class Reading:
    """What the user says about a file. None leaves it to the reader."""

    column: str | None = None
    unit: str | None = None
    holds: str | None = None
    rate_hz: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.column, str | None):
            raise InputError(f'column must be a heading, or a position as text such as "2", not {self.column!r}.')
        for name, value, choices in (("unit", self.unit, UNITS), ("holds", self.holds, HOLDS)):
            if value is not None and value not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
        if self.rate_hz is not None and not (isinstance(self.rate_hz, int | float) and 0 < self.rate_hz < math.inf):
            raise InputError(f"The sampling rate must be a positive number, not {self.rate_hz!r}.")


@dataclass(frozen=True)
class Found:
    """What a format's reader found. Arrays have an entry for each value."""

    values: Floats
    read_as: Understanding
    unit: str | None = None
    holds: str | None = None
    rate_hz: float | None = None
    normal: Bools | None = None
    labels_beats: bool = False  # `normal` is of the beat that ends the interval, and not of the interval
    times: list[Floats] = field(default_factory=list)  # columns that may tell when each interval was
    clock_s: float | None = None  # of the first value
    part: str = ""  # the sheet or column, where a file holds several recordings
    trusted: bool = False  # the format vouches for the unit, and for a heart that is not human
    lost: Ints | None = None  # how many unreadable entries and pauses come before each value
    left_out: dict[str, float] = field(default_factory=dict)  # a "first" or "last" number, unlike the others
