"""ApEn, CApEn and SampEn, from one count of matches."""

import math

import numpy as np

from hrv_core._base import Floats, run_all
from hrv_core._measures import count_kernels as kernels
from hrv_core._measures.cells import Cells, Values
from hrv_core._measures.short_counts import count_pairs
from hrv_core._measures.tolerance import TIE_MS
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

_TEMPLATES_PER_TASK = 8192
# Tolerances × intervals in one task, which bounds its memory at about 16 bytes each.
_COUNTS_PER_TASK = 1_000_000
_LOGS = np.log(np.arange(1.0, 5001))


def match_sums(x: Floats, m: int, limits: Floats) -> Floats:
    levels, columns, first, heads = kernels.sort_templates(x, x.argsort(), m)
    logs = _LOGS if x.size <= _LOGS.size else np.log(np.arange(1.0, x.size + 1))
    batch = max(1, _COUNTS_PER_TASK // x.size)
    if limits.size <= batch and heads.size <= _TEMPLATES_PER_TASK:
        return kernels.match_sums(levels, columns, first, heads, limits, logs)

    def count(task: tuple[int, int]) -> Floats:
        t, q = task
        some = heads[q : q + _TEMPLATES_PER_TASK + 1]
        return kernels.match_sums(levels, columns, first, some, limits[t : t + batch], logs)

    tasks = [(t, q) for t in range(0, limits.size, batch) for q in range(0, heads.size - 1, _TEMPLATES_PER_TASK)]
    sums = np.zeros((limits.size, 5))
    for (t, _), part in zip(tasks, run_all(count, tasks), strict=True):
        sums[t : t + batch] += part
    return sums


def _sums(window: Window, m: int, unit: float, cells: Cells) -> Floats:
    distinct = cells.tolerances
    key = ("matches", m, unit, distinct.key)
    sums = window.shared(key, lambda: match_sums(window.x, m, distinct.rows[:, 0] * unit + TIE_MS), is_quick=True)
    return sums[distinct.of_cell]


def apen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    sums, count = _sums(window, m, unit, cells), window.x.size - m
    shorter = sums[:, kernels.LOG_B] / (count + 1) - math.log(count + 1)
    longer = sums[:, kernels.LOG_A] / count - math.log(count)
    return shorter - longer, Reason.DEFINED


def capen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    return _sums(window, m, unit, cells)[:, kernels.LOG_Q] / (window.x.size - m), Reason.DEFINED


def pair_counts(sums: Floats) -> tuple[Floats, Floats]:
    """SampEn's B and A: the ordered pairs that match at lengths m and m + 1."""
    return sums[:, kernels.PAIRS_B], sums[:, kernels.PAIRS_A]


def _one_sampen(x: Floats, m: int, limit: float) -> Values:
    b, a = count_pairs(x, x.argsort(), m, limit)
    if a:
        return np.log([b / a]), Reason.DEFINED  # NumPy's, to equal a sweep's value in its last bit
    return np.array([np.nan]), Reason.NO_LONGER_MATCH if b else Reason.NO_MATCH


def sampen(window: Window, m: int, unit: float, cells: Cells) -> Values:
    if cells.r.size == 1 and window.is_short and not window.has_cache:  # quicker without sorting the templates
        return _one_sampen(window.x, m, cells.r.item() * unit + TIE_MS)
    b, a = pair_counts(_sums(window, m, unit, cells))
    if a.all():
        return np.log(b / a), Reason.DEFINED
    reasons = np.where(b == 0, Reason.NO_MATCH, np.where(a == 0, Reason.NO_LONGER_MATCH, Reason.DEFINED))
    return np.log(np.divide(b, a, out=np.full(a.size, np.nan), where=a > 0)), reasons
