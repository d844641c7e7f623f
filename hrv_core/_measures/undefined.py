"""Why a value can be undefined."""

from enum import IntEnum
from typing import Self


class Reason(IntEnum):
    DEFINED = 0
    SHORTER_THAN_N = 1
    TOO_SHORT = 2
    CONSTANT = 3
    CHON_M = 4
    CHON_NOT_POSITIVE = 5
    NO_MATCH = 6
    NO_LONGER_MATCH = 7
    NO_SIMILARITY = 8
    NO_CLOCK = 9
    CLOCK_NOT_COVERED = 10

    @property
    def text(self) -> str:
        return _TEXTS[self]


_TEXTS = {
    Reason.DEFINED: "",
    Reason.SHORTER_THAN_N: "the recording is shorter than the window of N intervals",
    Reason.TOO_SHORT: "the series is too short: it needs at least m + 2 intervals",
    Reason.CONSTANT: "the series is constant",
    Reason.CHON_M: "r_Chon is defined only for m from 2 to 7",
    Reason.CHON_NOT_POSITIVE: "r_Chon is not positive, because the series is too smooth",
    Reason.NO_MATCH: "no two templates of length m match within r",
    Reason.NO_LONGER_MATCH: "no two templates of length m + 1 match within r",
    Reason.NO_SIMILARITY: "no two templates match: every fuzzy membership is 0 at this r",
    Reason.NO_CLOCK: "the recording has no clock time",
    Reason.CLOCK_NOT_COVERED: "the recording does not cover that time of day",
}


class Undefined(float):
    """NaN that says why, in `reason`."""

    reason: str

    def __new__(cls, reason: str) -> Self:
        value = super().__new__(cls, "nan")
        value.reason = reason
        return value

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.reason,)
