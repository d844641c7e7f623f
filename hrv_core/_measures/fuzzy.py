"""FuzzyEn and FuzzyMEn, from the distribution of distances between templates, or for a few cells pair by pair."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from hrv_core._base import Floats
from hrv_core._measures import fuzzy_kernels as kernels
from hrv_core._measures import sampled
from hrv_core._measures.cells import Cells, Distinct, Values
from hrv_core._measures.merging import distinct_templates
from hrv_core._measures.pairs import Pairs, collecting_cost, equal_pairs, over_pairs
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


def _counted(templates: Floats, copies: Floats, step: float, grain: float) -> tuple[Floats, float, float] | None:
    """Nodes, the pairs at distance 0 and the most that a value moved, if every distance is a whole number of steps."""
    steps, highest, moved = sampled.in_steps(templates, step)
    if moved > 2 * grain or highest > sampled.MOST_STEPS:
        return None
    counts = over_pairs(partial(sampled.count_distances, steps, copies.astype(np.int64), int(highest)), copies.size)
    found = counts[1:].nonzero()[0] + 1
    nodes = np.zeros((3, found.size))
    nodes[0], nodes[1] = found * step, counts[found]
    return nodes, float(counts[0]), moved


def _binned(templates: Floats, copies: Floats, floor: float) -> tuple[Floats, float, float]:
    """Like `_counted`, for any distances."""
    moments = over_pairs(partial(kernels.bin_distances, templates, copies, floor), copies.size)
    return kernels.gauss_nodes(moments, floor), float(moments[0, 0]), 0.0


def _collect(window: Window, count: int, length: int, centred: bool) -> _Distances:
    floor = 8 * window.grain
    templates, copies, merged = distinct_templates(window.x, count, length, centred, window.grain)
    # A template's mean falls between the samples.
    counted = window.step and _counted(templates, copies, window.step / (length if centred else 1), window.grain)
    nodes, near_ties, moved = counted or _binned(templates, copies, floor)
    tie_size = 2 * merged + (floor if near_ties else 0.0)
    return _Distances(nodes, equal_pairs(copies, count) + near_ties, tie_size, merged + moved)


def _direct_sums(pairs: Pairs, unit: float, rows: Floats) -> Floats:
    return np.array([pairs.sum(n, c, r * unit) for n, c, r in rows.tolist()])


def _collected_sums(window: Window, count: int, length: int, centred: bool, unit: float, rows: Floats) -> Floats:
    found = window.shared(("distances", count, length, centred), lambda: _collect(window, count, length, centred))
    sums, errors = kernels.node_sums(found.nodes, found.ties, found.tie_size, found.moved, rows, unit, window.sd)
    if not errors[errors.argmax()] <= _MAX_ERROR:
        rough = ~(errors <= _MAX_ERROR)
        sums[rough] = _direct_sums(Pairs(window.x, count, length, centred), unit, rows[rough])
    return sums


def _sums(window: Window, count: int, length: int, centred: bool, unit: float, rows: Floats) -> Floats:
    """By the cheaper method. In a cache the distribution also serves later cells, so it is worth a short wait."""
    fewest = _FEWEST_IF_CACHED if window.has_cache else _FEWEST
    if count >= fewest and len(rows) <= _MOST_DIRECT and not window.holds(("distances", count, length, centred)):
        distinct = distinct_templates(window.x, count, length, centred, window.grain)[1].size
        if distinct >= fewest:
            pairs = Pairs(window.x, count, length, centred)
            direct = sum(pairs.cost(n, c, r * unit) for n, c, r in rows.tolist())
            if direct < collecting_cost(distinct, length, window.step is not None):
                return _direct_sums(pairs, unit, rows)
    return _collected_sums(window, count, length, centred, unit, rows)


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

    return window.shared(("fuzzy", m, unit, centred, distinct.key), compute, is_quick=True)[distinct.of_cell]


def _with_reasons(values: Floats) -> Values:
    return values, np.where(np.isnan(values), int(Reason.NO_SIMILARITY), 0)


def fuzzyen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    return _with_reasons(_term(window, m, unit, cells.local_term, centred=True))


def fuzzymen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    local = _term(window, m, unit, cells.local_term, centred=True)
    return _with_reasons(local + _term(window, m, unit, cells.global_term, centred=False))
