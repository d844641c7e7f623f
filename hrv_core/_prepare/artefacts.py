"""Finds ectopic, missed and extra beats where a file has no labels, and replaces artefacts."""

from enum import IntEnum

import numpy as np

from hrv_core._base import Bools, Floats, Ints, one_at_a_time

_ALPHA, _C1, _C2 = 5.2, 0.13, 0.17
_QUARTILE_BEATS, _MEDIAN_BEATS = 91, 11
_MOST = 0.3  # the highest threshold, as a share of the local median interval
_NEIGHBOURS = 20  # good intervals that give a replacement its mean and SD


class Artefact(IntEnum):
    NONE = 0
    ECTOPIC = 1
    MISSED = 2
    EXTRA = 3
    LONG_OR_SHORT = 4


def _threshold(series: Floats, least: float, most: Floats) -> Floats:
    with one_at_a_time:
        from scipy.ndimage import percentile_filter

    low, high = (percentile_filter(np.abs(series), level, _QUARTILE_BEATS) for level in (25, 75))
    return np.minimum(_ALPHA * np.maximum(high - low, least) / 2, most)


def detect(rr_ms: Floats, resolution_ms: float) -> Ints:
    """The `Artefact` of each interval, by the method of Lipponen and Tarvainen (2019).

    Its thresholds follow the local quartile range. Two departures bound them: that range is at least one sample,
    since on a quiet heart it can be 0, and a threshold is at most 30% of the interval, or bigeminy hides itself.
    """
    with one_at_a_time:
        from scipy.ndimage import median_filter

    kinds = np.zeros(rr_ms.size, np.uint8)
    if rr_ms.size < _MEDIAN_BEATS:
        return kinds
    least = max(resolution_ms, 1e-3)
    steps = np.diff(rr_ms, prepend=rr_ms[0])
    median = median_filter(rr_ms, _MEDIAN_BEATS)
    step = steps / _threshold(steps, least, _MOST * median)
    deviation = np.where(rr_ms < median, 2, 1) * (rr_ms - median)
    tolerance = _threshold(deviation, least, _MOST * median)

    padded = np.pad(step, (1, 2))
    before, after, later = padded[:-3], padded[2:-1], padded[3:]
    # A premature beat makes the steps go down, up and down again; j is the pause after it.
    ectopic = (step > 1) & (np.maximum(before, after) < -_C1 * step - _C2)
    ectopic |= (step < -1) & (np.minimum(before, after) > -_C1 * step + _C2)
    long, short = (step > 1) & (np.minimum(after, later) < -1), (step < -1) & (np.maximum(after, later) > 1)
    odd = long | short | (np.abs(deviation / tolerance) > 3)
    extra = short & (np.abs(rr_ms + np.roll(rr_ms, -1) - median) < tolerance)

    def shifted(flags: Bools, by: int) -> Bools:
        return np.r_[False, flags[:-1]] if by > 0 else np.r_[flags[1:], False]

    kinds[odd | shifted((long | short) & (np.abs(after) < np.abs(later)), 1)] = Artefact.LONG_OR_SHORT
    kinds[ectopic | shifted(ectopic, -1)] = Artefact.ECTOPIC
    kinds[long & (np.abs(rr_ms / 2 - median) < tolerance)] = Artefact.MISSED
    kinds[extra | shifted(extra, 1)] = Artefact.EXTRA
    return kinds


def interpolated(ends_s: Floats, rr_ms: Floats, good: Bools, bad: Bools) -> Floats:
    """Values for the bad intervals, on a straight line in time between the good ones around them."""
    return np.interp(ends_s[bad], ends_s[good], rr_ms[good])


def drawn_at_random(rr_ms: Floats, good: Bools, bad: Bools, rng: np.random.Generator) -> Floats:
    """Values for the bad intervals, from a normal distribution with the nearest good ones' mean and SD (Lau 2006)."""
    values = rr_ms[good]
    width = min(_NEIGHBOURS, values.size)
    first = np.clip(np.cumsum(good)[bad] - width // 2, 0, values.size - width)
    centred = values - values.mean()
    total, squares = (np.r_[0, np.cumsum(terms)] for terms in (centred, centred**2))
    mean = (total[first + width] - total[first]) / width
    variance = (squares[first + width] - squares[first] - width * mean**2) / (width - 1)
    sd = np.sqrt(np.maximum(variance, 0))
    return np.maximum(rng.normal(values.mean() + mean, sd), values.min())
