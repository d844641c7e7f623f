"""How well a measurement repeats: the one-way intraclass correlation."""

import math
from typing import NamedTuple

import numpy as np

from hrv_core._base import Floats
from hrv_core._stats import special


class Intraclass(NamedTuple):
    """Of one measurement, with its 95% interval."""

    value: float
    low: float
    high: float


def intraclass(values: Floats) -> Intraclass:
    """Shrout and Fleiss's ICC(1,1), for finite values as (subject, repeat). NaN if they are all equal."""
    subjects, repeats = values.shape
    between = repeats * values.mean(axis=1).var(ddof=1)
    within = values.var(axis=1, ddof=1).mean()
    if between + within <= 1e-24 * np.square(values).mean():
        return Intraclass(math.nan, math.nan, math.nan)
    freedom = subjects - 1, subjects * (repeats - 1)
    shrunk = between / np.array([1, special.fdtri(*freedom, 0.975), special.fdtri(*freedom, 0.025)])
    return Intraclass(*map(float, (shrunk - within) / (shrunk + (repeats - 1) * within)))


def of_a_mean(single: float, repeats: int) -> float:
    """The reliability of the mean of so many repeats (Spearman and Brown)."""
    return repeats * single / (1 + (repeats - 1) * single)
