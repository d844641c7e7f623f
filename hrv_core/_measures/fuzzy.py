"""FuzzyEn and FuzzyMEn, from the distribution of distances between templates, or for a few cells pair by pair."""

import math
from dataclasses import dataclass

import numpy as np

from hrv_core._base import Floats
from hrv_core._measures import fuzzy_kernels as kernels
from hrv_core._measures.cells import Cells, Distinct, Values
from hrv_core._measures.merging import distinct_templates
from hrv_core._measures.pairs import Pairs, binned_cost, equal_pairs, over_pairs
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

# FuzzyMEn adds the logarithms of four sums, and must stay within 1e-7.
_MAX_ERROR = 2e-8
# Direct sums are considered from so many distinct templates, and for up to so many cells.
_FEWEST, _FEWEST_IF_CACHED, _MOST_DIRECT = 2000, 30_000, 16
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


def _grain(window: Window) -> float:
    """Far above the rounding noise that splits equal templates, and far below any usable tolerance."""
    return math.ldexp(1.0, math.frexp(window.sd)[1] - 37)


def _collect(window: Window, count: int, length: int, centred: bool) -> _Distances:
    grain = _grain(window)
    floor = 8 * grain
    templates, copies, moved = distinct_templates(window.x, count, length, centred, grain)
    moments = over_pairs(lambda a, b: kernels.bin_distances(templates, copies, floor, a, b), copies.size)
    near_ties = float(moments[0, 0])
    tie_size = 2 * moved + (floor if near_ties else 0.0)
    return _Distances(kernels.gauss_nodes(moments, floor), equal_pairs(copies, count) + near_ties, tie_size, moved)


def _direct_sums(pairs: Pairs, unit: float, rows: Floats) -> Floats:
    return np.array([pairs.sum(n, c, r * unit) for n, c, r in rows.tolist()])


def _binned_sums(window: Window, count: int, length: int, centred: bool, unit: float, rows: Floats) -> Floats:
    found = window.shared(("distances", count, length, centred), lambda: _collect(window, count, length, centred))
    sums, errors = kernels.node_sums(found.nodes, found.ties, found.tie_size, found.moved, rows, unit, window.sd)
    if not errors.max() <= _MAX_ERROR:
        rough = ~(errors <= _MAX_ERROR)
        sums[rough] = _direct_sums(Pairs(window.x, count, length, centred), unit, rows[rough])
    return sums


def _sums(window: Window, count: int, length: int, centred: bool, unit: float, rows: Floats) -> Floats:
    """By the cheaper method. In a cache the distribution also serves later cells, so it is worth a short wait."""
    fewest = _FEWEST_IF_CACHED if window.has_cache else _FEWEST
    if count >= fewest and len(rows) <= _MOST_DIRECT and not window.holds(("distances", count, length, centred)):
        distinct = distinct_templates(window.x, count, length, centred, _grain(window))[1].size
        if distinct >= fewest:
            pairs = Pairs(window.x, count, length, centred)
            if sum(pairs.cost(n, c, r * unit) for n, c, r in rows.tolist()) < binned_cost(distinct, length):
                return _direct_sums(pairs, unit, rows)
    return _binned_sums(window, count, length, centred, unit, rows)


def _log_phi(window: Window, m: int, length: int, centred: bool, unit: float, rows: Floats) -> Floats:
    """ln φ per row of (n, c, r), NaN where φ is too small for a float."""
    count = window.x.size - m
    sums = _sums(window, count, length, centred, unit, rows)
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
