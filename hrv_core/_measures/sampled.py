"""The distances between templates of sampled intervals, which are whole multiples of one step.

Counting each multiple is exact, and over twice as quick as keeping moments in bins.
"""

import numpy as np

from hrv_core._base import Floats, Ints, kernel

MOST_STEPS = 8192  # in the longest distance. More would make each cell's sum longer than the bins do.
_TILE = 2048
_PADDING = 64  # loops run on to a multiple of this, since their last few turns would not be vectorised


def step_of(x: Floats, noise: float) -> float | None:
    """The smallest difference between values, if it is not too small. `in_steps` tells whether they all fit it."""
    values = np.sort(x)
    gaps, span = np.diff(values), values.item(-1) - values.item(0)
    steps = round(span / gaps.min(where=gaps > noise, initial=span))
    return span / steps if steps <= MOST_STEPS else None


@kernel
def in_steps(templates: Floats, step: float) -> tuple[Ints, float, float]:
    """The templates as whole steps from the lowest at each position, their highest, and the most that a value moved."""
    length, size = templates.shape
    steps = np.empty((length, size + _PADDING), np.int32)
    highest = moved = 0.0
    for k in range(length):
        lowest = templates[k, 0]
        for j in range(size):
            lowest = min(lowest, templates[k, j])
        for j in range(size):
            whole = np.rint((templates[k, j] - lowest) / step)
            moved = max(moved, abs(templates[k, j] - lowest - whole * step))
            steps[k, j], highest = whole, max(highest, whole)
        for j in range(size, size + _PADDING):
            steps[k, j] = 0
    return steps, highest, moved


@kernel
def count_distances(steps: Ints, copies: Ints, highest: int, start: int, stop: int) -> Ints:
    """How many of the pairs i < j with i from `start` to `stop` are each number of steps apart."""
    u, narrow = np.uint64, np.int32  # unsigned indices and narrow sums, or Numba's loops would not vectorise
    counts, buffer = np.empty(highest + 1, np.int64), np.empty(_TILE, np.uint32)
    for d in range(highest + 1):
        counts[d] = 0
    last = steps.shape[0] - 1
    for i in range(start, stop):
        for begin in range(i + 1, copies.size, _TILE):
            size = min(_TILE, copies.size - begin)
            for k in range(0, last + 1, 3):  # three positions a pass; one taken twice does no harm
                k1, k2 = min(k + 1, last), min(k + 2, last)
                own0, own1, own2 = steps[k, i], steps[k1, i], steps[k2, i]
                for j in range(u((size + _PADDING - 1) & -_PADDING)):
                    at = u(begin) + u(j)
                    far = max(abs(narrow(steps[k, at] - own0)), abs(narrow(steps[k1, at] - own1)))
                    far = max(far, abs(narrow(steps[k2, at] - own2)))
                    buffer[u(j)] = max(far, narrow(buffer[u(j)])) if k else far
            own = copies[i]
            for j in range(u(size)):
                counts[buffer[u(j)]] += own * copies[u(begin) + u(j)]
    return counts
