"""Sums of fuzzy memberships over all pairs of templates, one cell at a time, and what they cost."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from hrv_core._base import Floats, run_all
from hrv_core._measures import fuzzy_kernels as kernels
from hrv_core._measures.merging import distinct_templates

_PAIRS_PER_TASK = 4_000_000
_MAX_TASKS = 32
# Pairs whose membership is below e^-u are left out, if all of them together cannot change the sum by this share.
_LEFT_OUT = 5e-9
_USUAL_U, _LARGEST_U = 32.0, 770.0  # enough for a φ of 3e-6, and for the smallest float
# Nanoseconds a pair, of which only the ratios matter.
_BINNED_NS, _COUNTED_NS, _WHOLE_POWER_NS, _ANY_POWER_NS, _POSITION_NS = 0.95, 0.3, 0.25, 1.1, 0.07


def over_pairs(function: Callable[[int, int], Any], count: int) -> Any:
    """Add `function(start, stop)` over ranges of rows that hold equally many of the pairs i < j."""
    tasks = min(_MAX_TASKS, count * count // (2 * _PAIRS_PER_TASK))
    if tasks < 2:
        return function(0, count)
    edges = [round(count * (1 - math.sqrt(1 - task / tasks))) for task in range(tasks + 1)]
    total, *others = run_all(lambda rows: function(*rows), list(pairwise(edges)))
    for part in others:
        total += part
    return total


def equal_pairs(copies: Floats, count: int) -> float:
    return (float(copies @ copies) - count) / 2


def collecting_cost(distinct: int, length: int, is_sampled: bool) -> float:
    """Of the distribution of distances, beside `Pairs.cost`."""
    return distinct * distinct / 2 * ((_COUNTED_NS if is_sampled else _BINNED_NS) + length * _POSITION_NS)


def _reach(u: float, n: float, c: float, r: float) -> float:
    """The distance at which the membership is e^-u."""
    return r * math.exp(min((math.log(u) - math.log(c)) / n, 700))


def _condensed(values: Floats, copies: Floats, width: float) -> tuple[Floats, Floats]:
    """For the sorted values in each stretch of this width, two weighted points with the same moments 0 to 3."""
    with np.errstate(all="ignore"):
        opens = np.diff(np.floor(values / width), prepend=-np.inf) != 0
    starts, stretch = np.flatnonzero(opens), np.cumsum(opens) - 1
    if 4 * starts.size > values.size:
        return values, copies
    weight = np.add.reduceat(copies, starts)
    offsets = (values - values[starts][stretch]) / width
    mean = np.add.reduceat(copies * offsets, starts) / weight
    offsets -= mean[stretch]
    variance = np.add.reduceat(copies * offsets**2, starts) / weight + 1e-30
    skew = np.add.reduceat(copies * offsets**3, starts) / weight / (2 * variance)
    sides = np.sqrt(skew**2 + variance)[:, None] * [-1, 1]
    points = values[starts, None] + ((mean + skew)[:, None] + sides) * width
    return points.ravel(), (weight[:, None] * (1 - skew[:, None] / sides) / 2).ravel()


class Pairs:
    """The distinct templates of one length, sorted by their first value, so that those near each are one run."""

    def __init__(self, x: Floats, count: int, length: int, centred: bool) -> None:
        templates, copies, _ = distinct_templates(x, count, length, centred, 0.0)
        order = templates[0].argsort()
        self._templates, self._copies = np.ascontiguousarray(templates[:, order]), copies[order]
        self._count = count
        self._on_a_line = length - centred == 1  # a centred pair is one number and its negative

    def _weighted(self, n: float, c: float, r: float) -> tuple[Floats, Floats]:
        """On a line a Gaussian membership has no corner, so far fewer points give the same sum, to 1e-9."""
        if not (self._on_a_line and n == 2):
            return self._templates, self._copies
        points, weights = _condensed(self._templates[0], self._copies, r / math.sqrt(c) / 128)
        return (self._templates, self._copies) if weights is self._copies else (points[None], weights)

    def cost(self, n: float, c: float, r: float) -> float:
        templates, _ = self._weighted(n, c, r)
        first = templates[0]
        near = np.sum(first.searchsorted(first + _reach(_USUAL_U, n, c, r)) - np.arange(first.size))
        power_ns = _WHOLE_POWER_NS if n in (1, 2, 3, 4) else _ANY_POWER_NS
        return float(near) * (power_ns + len(templates) * _POSITION_NS)

    def _sum_within(self, u: float, n: float, c: float, r: float) -> float:
        templates, copies = self._weighted(n, c, r)
        add = partial(kernels.direct_sum, templates, copies, n, c, r, _reach(u, n, c, r))
        total = float(over_pairs(add, copies.size)) + equal_pairs(copies, self._count) * math.exp(kernels.LOG_SCALE)
        return max(total, 1e-300)  # far below the smallest float, once the scale is taken out

    def sum(self, n: float, c: float, r: float) -> float:
        """Scaled as the kernels' sums are. The first result is a lower bound, which tells how far to look."""
        total = self._sum_within(_USUAL_U, n, c, r)
        needed = math.log(self._count**2 / 2 / _LEFT_OUT) + kernels.LOG_SCALE - math.log(total)
        if needed <= _USUAL_U:
            return total
        return self._sum_within(min(needed, _LARGEST_U), n, c, r)
