"""FuzzyEn and FuzzyMEn, from the distribution of distances between templates."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hrv_core._base import Floats, run_all
from hrv_core._measures import fuzzy_kernels as kernels
from hrv_core._measures.cells import Cells, Distinct, Values
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

# FuzzyMEn adds the logarithms of four sums, and must stay within 1e-7.
_MAX_ERROR = 2e-8
_PAIRS_PER_TASK = 4_000_000
_MAX_TASKS = 32
_LOG_SMALLEST_FLOAT = math.log(5e-324)


@dataclass(frozen=True, eq=False)
class _Distances:
    """The distribution of distances at one template length. It depends on none of r, n and c."""

    nodes: Floats
    ties: float
    tie_size: float
    moved: float

    @property
    def nbytes(self) -> int:
        return self.nodes.nbytes


def _over_pairs(function: Callable[[int, int], Floats], count: int) -> Floats:
    """Add `function(start, stop)` over ranges of rows that hold equally many of the pairs i < j."""
    tasks = min(_MAX_TASKS, count * count // (2 * _PAIRS_PER_TASK))
    if tasks < 2:
        return function(0, count)
    edges = [round(count * (1 - math.sqrt(1 - task / tasks))) for task in range(tasks + 1)]
    total, *others = run_all(lambda rows: function(*rows), list(pairwise(edges)))
    for part in others:
        total += part
    return total


def _equal_pairs(copies: Floats, count: int) -> float:
    return (float(np.square(copies).sum()) - count) / 2


def _collect(window: Window, count: int, length: int, centred: bool) -> _Distances:
    # Far above the rounding noise that splits equal templates, and far below any usable tolerance.
    grain = math.ldexp(1.0, math.frexp(window.sd)[1] - 37)
    floor = 8 * grain
    templates, copies, moved = kernels.distinct_templates(window.x, count, length, centred, grain)
    moments = _over_pairs(lambda a, b: kernels.bin_distances(templates, copies, floor, a, b), copies.size)
    near_ties = float(moments[0, 0])
    tie_size = 2 * moved + (floor if near_ties else 0.0)
    return _Distances(kernels.gauss_nodes(moments, floor), _equal_pairs(copies, count) + near_ties, tie_size, moved)


def _log_phi(window: Window, m: int, length: int, centred: bool, unit: float, rows: Floats) -> Floats:
    """ln φ per row of (n, c, r), NaN where φ is too small for a float."""
    count = window.x.size - m
    found = window.shared(("distances", count, length, centred), lambda: _collect(window, count, length, centred))
    in_sd = rows * np.array([1.0, 1.0, unit / window.sd])  # keeps the kernel's powers in range at any scale
    sums, errors = kernels.node_sums(found.nodes, found.ties, found.tie_size, found.moved, in_sd, window.sd)
    if not errors.max() <= _MAX_ERROR:
        rough = ~(errors <= _MAX_ERROR)
        templates, copies, _ = kernels.distinct_templates(window.x, count, length, centred, 0.0)
        cells = rows[rough]
        sums[rough] = _over_pairs(lambda a, b: kernels.direct_sums(templates, copies, cells, unit, a, b), copies.size)
        sums[rough] += _equal_pairs(copies, count) * math.exp(kernels.LOG_SCALE)
    log_phi: Floats = np.log(sums) - (kernels.LOG_SCALE + math.log(count * (count - 1) / 2))
    log_phi[log_phi < _LOG_SMALLEST_FLOAT] = np.nan
    return log_phi


def _term(window: Window, m: int, unit: float, distinct: Distinct, centred: bool) -> Floats:
    def compute() -> Floats:
        shorter, longer = (_log_phi(window, m, length, centred, unit, distinct.rows) for length in (m, m + 1))
        return shorter - longer

    return window.shared(("fuzzy", m, unit, centred, distinct.key), compute)[distinct.of_cell]


def _with_reasons(values: Floats) -> Values:
    return values, np.where(np.isnan(values), int(Reason.NO_SIMILARITY), 0)


def fuzzyen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    return _with_reasons(_term(window, m, unit, cells.local_term, centred=True))


def fuzzymen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    local = _term(window, m, unit, cells.local_term, centred=True)
    return _with_reasons(local + _term(window, m, unit, cells.global_term, centred=False))
