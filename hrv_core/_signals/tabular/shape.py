"""Whether numbers with no rate are an ECG: narrow spikes, alike and evenly spaced, with little between them.

A list of intervals has spikes too, but an odd beat reverses the next step, while a sampled spike keeps its direction
for a few. This decides only how a file is read, so it would rather miss an ECG than take intervals for one.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import Floats, Ints

FEWEST_SAMPLES = 190  # three seconds at the lowest rate
_LOOKED_AT = 2048
_TOGETHER = (1, 3, 9, 27)  # samples that are averaged, so that one of these suits the rate
STRETCH = _LOOKED_AT * _TOGETHER[-1]
_REACH = 10  # of a spike, in samples
_AROUND = np.arange(-_REACH, _REACH + 1)
_FEWEST_SPIKES = 5


def _middle(values: Floats, share: float = 0.5) -> float:
    place = int(share * values.size)
    return float(np.partition(values, place)[place])


def _spikes(steps: Floats) -> Ints:
    """The steepest step of each, in the direction in which most are steepest."""
    sizes = np.abs(steps)
    steep = _middle(sizes, 0.995)
    if steep <= 5 * _middle(sizes):
        return np.zeros(0, np.intp)
    marked = np.flatnonzero(sizes[_REACH : -2 * _REACH] > 0.4 * steep) + _REACH
    firsts = marked[np.diff(marked, prepend=-_REACH) > _REACH]
    if firsts.size < _FEWEST_SPIKES:
        return firsts
    following = steps[firsts[:, None] + np.arange(_REACH)]
    sign = 1 if _middle(following.max(axis=1) + following.min(axis=1)) > 0 else -1
    return firsts + (sign * following).argmax(axis=1)


def _spacing(values: Floats, likeness: float) -> float | None:
    steps = np.diff(values)
    spikes = _spikes(steps)
    if spikes.size < _FEWEST_SPIKES:
        return None
    apart = np.diff(spikes)
    usual = _middle(apart)
    if usual < 2 * _REACH or np.mean(np.abs(apart / usual - 1) < 0.4) < 0.7 or usual * spikes.size < 0.6 * steps.size:
        return None
    around = steps[spikes[:, None] + _AROUND]
    typical = np.median(around, axis=0)
    power = typical @ typical
    keeps_direction = typical[1:] @ typical[:-1] > 0.2 * power
    returns = min(typical.max(), -typical.min()) > 0.25 * np.abs(typical).max()
    are_alike = np.mean(around @ typical > likeness * np.sqrt(power * (around**2).sum(axis=1))) > 0.55
    # A few spikes can be evenly spaced by chance.
    stands_out = np.abs(typical).max() > max(5, 80 / spikes.size) * _middle(np.abs(steps))
    return usual if keeps_direction and returns and are_alike and stands_out else None


def beat_spacing(values: Floats, beyond_doubt: bool = False) -> float | None:
    """The usual number of samples from beat to beat, if these open as an ECG does.

    One stretch of real intervals in ten thousand passes, unless it must be `beyond_doubt`.
    """
    values = values[:STRETCH]
    values = values[np.abs(values) < 1e19]
    for together in _TOGETHER:
        count = min(values.size // together, _LOOKED_AT)
        if count < FEWEST_SAMPLES:
            break
        sums = values[: count * together].reshape(count, together) @ np.ones(together)
        if spacing := _spacing(sums, 0.9 if beyond_doubt else 0.8):
            return spacing * together
    return None


def is_curve(values: Floats) -> bool:
    """Whether each value follows on from the last, as in any sampled signal."""
    values = values[np.abs(values) < 1e19]
    return values.size >= FEWEST_SAMPLES and bool(np.std(np.diff(values)) < np.std(values))


def stretches_of(values: NDArray[Any], count: int = 6) -> list[NDArray[Any]]:
    """Unbroken runs from all over, since a recording often opens with noise."""
    last = max(0, values.size - 4 * _LOOKED_AT)
    starts = np.linspace(0, last, min(count, last // _LOOKED_AT + 1)).astype(int)
    return [values[start : start + STRETCH] for start in starts]
