"""Beats that a file of a signal's format has marked already."""

from collections.abc import Mapping
from typing import NamedTuple

from hrv_core._base import Bools, Floats


class Marks(NamedTuple):
    format: str
    times_s: Floats  # from the signal's first sample, rising
    normal: Bools | None  # of each beat, where they have labels
    follows: Bools  # of each beat but the first: whether nothing is missing since the one before
    clock_s: float | None  # of the first sample
    details: Mapping[str, str]
    rate_hz: float | None = None  # where they lie on a grid of samples
    doubts: tuple[str, ...] = ()
